// The sentences and tables of a risk desk's routine. Each is absent where it was not asked for.
import type { Compliance } from "@tailfolio/core-plugin/engine";
import type { RiskResult } from "../results.js";
import { fixed, percent } from "./figures.js";
import { money } from "./money.js";
import { confidenceLevel, tradesTable } from "./portfolio.js";
import type { Table } from "./table.js";

const MOST_NAMED = 3;

/** In money, or as a share of wealth where no value is known. */
const amount = (result: RiskResult, size: number, signed = false): string =>
  result.value === undefined ? `${signed && size > 0 ? "+" : ""}${percent(size, 3)}` : money(result, size, signed);

const listOf = (items: readonly string[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");

export function levelsTable(result: RiskResult): Table {
  const rows = (result.levels ?? []).map(({ alpha, valueAtRisk, expectedShortfall, money: sums }) => [
    confidenceLevel(alpha),
    ...[valueAtRisk, expectedShortfall].map((loss) => percent(loss, 3)),
    ...(sums ? [money(result, sums.valueAtRisk), money(result, sums.expectedShortfall)] : []),
  ]);
  const inMoney = result.value === undefined ? [] : ["VaR in money", "shortfall in money"];
  return { header: ["confidence", "VaR", "shortfall", ...inMoney], rows };
}

export function breakdownTables(result: RiskResult): Table[] {
  return Object.entries(result.breakdown ?? {}).map(([label, parts]) => {
    const saved = result.diversification?.[label];
    return {
      header: [label, "value", "VaR alone", "shortfall alone", "share of shortfall"],
      rows: parts.map(({ name, value, valueAtRisk, expectedShortfall, contribution }) => [
        name,
        ...[value, valueAtRisk, expectedShortfall].map((size) => amount(result, size)),
        percent(contribution, 1),
      ]),
      footer:
        saved && parts.length > 1
          ? `Holding them together saves ${amount(result, saved.valueAtRisk)} of VaR and ${amount(result, saved.expectedShortfall)} of shortfall.`
          : undefined,
    };
  });
}

/** Under each label, and otherwise among the positions. */
export function describeSources({ breakdown = {}, contributions }: RiskResult): string | undefined {
  const largest = (shares: readonly (readonly [string, number])[]): string =>
    listOf(
      shares
        .filter(([, share]) => share >= 0.005)
        .sort(([, a], [, b]) => b - a)
        .slice(0, MOST_NAMED)
        .map(([name, share]) => `${name} (${percent(share, 0)})`),
    );
  const ofPositions = largest(Object.entries(contributions?.expectedShortfall ?? {}));
  const byLabel = Object.entries(breakdown).map(
    ([label, parts]) =>
      ` By ${label}, they are ${largest(parts.map(({ name, contribution }) => [name, contribution]))}.`,
  );
  return ofPositions === "" ? undefined : `The largest sources of shortfall are ${ofPositions}.${byLabel.join("")}`;
}

type Check = Compliance["checks"][number];

const figureOf = (result: RiskResult, { unit }: Check, size: number): string =>
  unit === "money" ? money(result, size) : unit === "share" ? percent(size) : String(Number(size?.toPrecision(4)));

export function describeCompliance(result: RiskResult, compliance: Compliance | undefined): string | undefined {
  if (!compliance) return undefined;
  const { checks, breaches } = compliance;
  const phrase = (check: Check): string =>
    `${check.name} is ${figureOf(result, check, check.value)}, against a ${check.side === "max" ? "cap" : "floor"} of ${figureOf(result, check, check.limit)}`;
  const ranked = byUse(checks);
  if (breaches === 0)
    return `No limit is breached.${ranked[0]?.used ? ` The nearest is ${percent(ranked[0].used, 0)} used: ${phrase(ranked[0])}.` : ""}`;
  const more = breaches > MOST_NAMED ? [`${breaches - MOST_NAMED} more`] : [];
  const named = [...ranked.slice(0, Math.min(breaches, MOST_NAMED)).map(phrase), ...more];
  return `${breaches === 1 ? "One limit is" : `${breaches} limits are`} breached: ${named.join("; ")}.`;
}

const byUse = (checks: readonly Check[]): Check[] =>
  checks.toSorted((a, b) => Number(b.breached) - Number(a.breached) || (b.used ?? 0) - (a.used ?? 0));

/** Every breach, and of the other checks the `most` that are nearest to theirs. */
export function complianceTable(result: RiskResult, compliance: Compliance | undefined, most: number): Table {
  const { checks = [], breaches = 0 } = compliance ?? {};
  const shown = byUse(checks).slice(0, breaches + most);
  const rest = checks.length - shown.length;
  return {
    header: ["limit on", "now", "limit", "used", "status"],
    rows: shown.map((check) => [
      check.name,
      figureOf(result, check, check.value),
      `${check.side === "max" ? "≤" : "≥"} ${figureOf(result, check, check.limit)}`,
      percent(check.used, 0),
      check.breached ? "BREACH" : "within",
    ]),
    footer: rest > 0 ? `${rest} more ${rest === 1 ? "check is" : "checks are"} within the limits.` : undefined,
  };
}

export function describeChange(result: RiskResult): string | undefined {
  if (!result.change) return undefined;
  const { since, periods, valueAtRisk: steps, gain, positions } = result.change;
  const [size, signed] = [false, true].map((sign) => (figure: number) => amount(result, figure, sign));
  const move =
    size(steps.after) === size(steps.before)
      ? "stayed at"
      : `${steps.after > steps.before ? "rose" : "fell"} from ${size(steps.before)} to`;
  const movers = positions
    .filter(({ before, after }) => size(Math.abs(after - before)) !== size(0))
    .slice(0, MOST_NAMED)
    .map(({ name, before, after }) => `${name} (${signed(after - before)})`);
  const outcome = `The holdings of ${since} have since ${gain < 0 ? "lost" : "gained"} ${size(Math.abs(gain))}`;
  const against =
    periods === result.horizon
      ? `, which is ${-gain > steps.before ? "beyond" : "within"} that day's VaR of ${size(steps.before)}`
      : "";
  return (
    `Since ${since}, VaR ${move} ${size(steps.after)}: ${signed(steps.prices)} from prices, ${signed(steps.forecast)} from the forecast and ${signed(steps.trades)} from trades. ` +
    `${movers.length > 0 ? `In shortfall, the largest change came from ${listOf(movers)}. ` : ""}${outcome}${against}.`
  );
}

export function changeTable(result: RiskResult): Table {
  const { change, asOf } = result;
  const rows = (["valueAtRisk", "expectedShortfall"] as const).flatMap((key) => {
    if (!change) return [];
    const { before, prices, forecast, trades, after } = change[key];
    const steps = [prices, forecast, trades].map((step) => amount(result, step, true));
    return [[key === "valueAtRisk" ? "VaR" : "shortfall", amount(result, before), ...steps, amount(result, after)]];
  });
  return { header: ["", change?.since ?? "", "prices", "forecast", "trades", asOf], rows };
}

export function describeRelative(result: RiskResult): string | undefined {
  if (!result.relative) return undefined;
  const { name, trackingError, beta, valueAtRisk, valueAtRiskRatio, money: sums } = result.relative;
  const behind = sums ? `${money(result, sums.valueAtRisk)} (${percent(valueAtRisk)})` : percent(valueAtRisk);
  return `Against ${name}, the tracking error is ${percent(trackingError)} a year and the beta ${fixed(beta)}. The VaR of falling behind it is ${behind}, and the portfolio's own VaR is ${fixed(valueAtRiskRatio)} times the benchmark's.`;
}

export function relativeTable({ relative }: RiskResult, most: number): Table {
  const shares = Object.entries(relative?.contributions ?? {})
    .filter(([, share]) => Math.abs(share) >= 5e-4)
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  const rows = shares.slice(0, most).map(([asset, share]) => [asset, percent(share, 1)]);
  if (relative?.unexplained) rows.push(["the index's own moves", percent(relative.unexplained, 1)]);
  return { header: ["asset", "share of tracking variance"], rows };
}

const quantitiesOf = (quantities: Readonly<Record<string, number>>, write: (size: number) => string): string =>
  listOf(
    Object.entries(quantities).map(([name, size]) => `${size < 0 ? "sell" : "buy"} ${write(Math.abs(size))} ${name}`),
  );

export function describeWhatIf(result: RiskResult): string[] {
  const { afterTrade, hedge } = result;
  const count = (size: number): string => size.toLocaleString("en", { maximumFractionDigits: size < 100 ? 2 : 0 });
  const limits = describeCompliance(result, afterTrade?.compliance);
  return [
    afterTrade &&
      `The trade is to ${quantitiesOf(afterTrade.quantities, count)}.${limits ? ` After it: ${limits.replace(/^./, (letter) => letter.toLowerCase())}` : ""}`,
    hedge &&
      `The hedge of least variance is to ${hedge.quantities ? quantitiesOf(hedge.quantities, count) : quantitiesOf(hedge.amounts, (size) => `${amount(result, size)} in`)}.`,
  ].filter((sentence) => sentence !== undefined);
}

/** Today's risk beside that of each thing that is being considered. */
export function whatIfTable(result: RiskResult): Table {
  const { afterTrade, hedge, rebalance, alpha } = result;
  const others = Object.entries({ "after the trade": afterTrade, hedged: hedge, rebalanced: rebalance });
  const cases = others.flatMap(([name, outcome]) => (outcome ? [[name, outcome] as const] : []));
  const rows = (cases.length > 0 ? [["now", result] as const, ...cases] : []).map(
    ([name, { money: sums, forecast }]) => {
      const { volatility, valueAtRisk, expectedShortfall } = sums ?? forecast;
      return [
        name,
        ...[volatility, valueAtRisk, expectedShortfall].map((size) => (size === null ? "-" : amount(result, size))),
      ];
    },
  );
  return { header: ["", "volatility", `${confidenceLevel(alpha)} VaR`, "shortfall"], rows };
}

export const rebalanceTable = ({ rebalance }: RiskResult): Table | undefined =>
  rebalance && { ...tradesTable(rebalance), title: "The orders that restore the mix" };
