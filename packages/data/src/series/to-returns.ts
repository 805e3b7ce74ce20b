import { type Matrix, matrix } from "@tailfolio/core-linalg";
import { InputError, type Returns, convertReturns, selectAssets } from "@tailfolio/core-plugin";
import { dayOf, monthEnd } from "../calendar.js";
import { type Converted, inBaseCurrency } from "../currency/convert.js";
import type { RateSeries } from "../currency/rates.js";
import { type Note, type Refuse, listOf } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { align } from "./align.js";
import { startOfPeriod } from "./as-of.js";
import type { Contents } from "./contents.js";
import { dropPadding } from "./dead.js";
import { bridgeGaps, noteCoverage } from "./gaps.js";
import { type Panel, aboutFlaw, labelOf, spansOf } from "./panel.js";
import { withDelisting, withDividends } from "./payouts.js";
import { periodsPerYearOf } from "./periods.js";
import { quoteRatios } from "./quotes.js";
import { warnOfAverages, warnOfOddities } from "./warnings.js";

/** The assets' values as the files have them, and what each asset's values are. */
export interface Dataset {
  readonly panel: Panel;
  readonly contents: readonly Contents[];
}

export interface Conversion extends Converted {
  /** The days of the first and the last value that the returns rest on. */
  readonly span: readonly [number, number];
  readonly quoteRatios?: Matrix;
}

export function toReturns(
  { panel: raw, contents }: Dataset,
  options: ReadOptions,
  note: Note,
  refuse: Refuse,
  rates: readonly RateSeries[] = [],
): Conversion {
  const holdsPrices = contents[0].input === "prices";
  const [from, to] = [boundOf(raw, options, "from"), boundOf(raw, options, "to")];
  const allLog = contents.every(({ input }) => input === "log-returns");
  const kind = allLog ? "log" : "simple";
  const quantity = holdsPrices ? "prices" : kind;
  const adjusted = holdsPrices
    ? withDividends(raw, options.dividends, note)
    : decimalReturns({ panel: raw, contents }, allLog, [from, to], note, refuse);
  const panel = align(adjusted, quantity, options, note, refuse);

  const { days } = panel;
  const inRange = (day: number, t: number): boolean => day >= from && day <= to && (t > 0 || !holdsPrices);
  const range = { start: days.findIndex(inRange), end: days.findLastIndex(inRange) + 1 };
  if (range.start < 0) {
    if (days.length < 2)
      throw new InputError("There are too few rows: a return needs at least two prices. Give a longer history.", {
        code: "dates-not-covered",
      });
    const covered = `${labelOf(panel, days[0])} to ${labelOf(panel, days[days.length - 1])}`;
    throw new InputError(
      `No returns lie between the first and the last date that were asked for. The data runs from ${covered}.`,
      { code: "dates-not-covered", options: ["from", "to"] },
    );
  }
  const span = [
    holdsPrices ? days[range.start - 1] : (days[range.start - 1] ?? -Infinity) + 1,
    days[range.end - 1],
  ] as const;
  const flawed = new Set<string>();
  for (const flaw of panel.flaws) {
    const { asset, day = span[1] } = flaw;
    if (day < span[0] || day > span[1] || flawed.has(asset)) continue;
    flawed.add(asset);
    refuse(flaw.message, aboutFlaw(flaw));
  }

  const values = bridgeGaps(panel, quantity, range, options, note, refuse);
  const dead = dropPadding(values, panel, holdsPrices, range, options.maxStale, note);
  // Without dates, periods are numbered by the returns, not by the prices.
  const dates = days
    .slice(range.start, range.end)
    .map((day) => labelOf(panel, panel.dated || !holdsPrices ? day : day - 1));
  noteCoverage(panel.assets, dates, values, dead, note);
  warnOfOddities(panel, quantity, range, dead, note);
  if (holdsPrices) warnOfAverages(panel, note);
  const periodsPerYear = options.periodsPerYear ?? periodsPerYearOf(panel, range, note);
  const returns = withoutEmptyAssets({ assets: panel.assets, dates, values, kind, periodsPerYear }, note, refuse);
  const start = days[range.start - 1] ?? startOfPeriod(days[0], periodsPerYear);
  const bounds = panel.dated ? [start, ...days.slice(range.start, range.end)] : undefined;
  const converted = inBaseCurrency(returns, bounds, panel.facts, rates, options, note);
  if (options.returns === "log" && kind === "simple") refuseTotalLoss(returns, refuse);
  // Prices in which dividends were reinvested are adjusted ones too.
  const quoted = holdsPrices && (raw.quoted ?? (adjusted !== raw && raw));
  return {
    ...converted,
    returns: convertReturns(converted.returns, options.returns ?? kind),
    span,
    ...(quoted && { quoteRatios: quoteRatios(adjusted, quoted, returns.assets, days.slice(range.start, range.end)) }),
  };
}

/** The first day of `from` or the last of `to`, which may name a month or a year. */
function boundOf(panel: Panel, options: ReadOptions, which: "from" | "to"): number {
  const text = options[which];
  if (text === undefined) return which === "from" ? -Infinity : Infinity;
  if (!panel.dated)
    throw new InputError(`The data has no dates, so it cannot be cut at one.`, { code: "no-dates", options: [which] });
  const [year, month = which === "from" ? 1 : 12, day] = text.split("-").map(Number);
  const first = dayOf(year, month, day ?? 1);
  if (Number.isNaN(first))
    throw new InputError(`${text} is not a date. Write it as YYYY-MM-DD.`, { code: "bad-option", options: [which] });
  return which === "to" && day === undefined ? monthEnd(year, month) : first;
}

function decimalReturns(
  { panel, contents }: Dataset,
  asLog: boolean,
  [from, to]: readonly number[],
  note: Note,
  refuse: Refuse,
): Panel {
  const { rows, columns, data } = panel.values;
  const values = matrix(rows, columns);
  const delisted: string[] = [];
  contents.forEach(({ input, unit }, j) => {
    let refused = false;
    const { delistings } = panel.facts.get(panel.assets[j]) ?? {};
    const scale = unit === "percent" ? 100 : 1;
    for (let t = 0, k = j; t < rows; t++, k += columns) {
      let value = data[k] / scale;
      const delisting = delistings?.get(panel.days[t]);
      if (delisting !== undefined) {
        value = withDelisting(value, delisting / scale);
        delisted.push(
          `${panel.assets[j]} (${Number(((100 * delisting) / scale).toFixed(1))}% on ${labelOf(panel, panel.days[t])})`,
        );
      }
      const isImpossible = input === "returns" && value < -1;
      values.data[k] = isImpossible ? NaN : input === "log-returns" && !asLog ? Math.expm1(value) : value;
      if (!isImpossible || refused || panel.days[t] < from || panel.days[t] > to) continue;
      refused = true;
      refuse(
        `${panel.assets[j]} has a return of ${data[k]} on ${labelOf(panel, panel.days[t])}, which leaves a price below zero. Correct it, or have it read in per cent, as a log return or as no value.`,
        {
          code: "bad-value",
          options: ["unit", "input", "missing"],
          values: { unit: "percent", input: "log-returns" },
          assets: [panel.assets[j]],
        },
      );
    }
  });
  if (delisted.length > 0)
    note(`Delisting returns were compounded with their periods' returns: ${listOf(delisted)}.`, {
      code: "delisting",
      level: "info",
      assets: panel.assets.filter((asset) => panel.facts.get(asset)?.delistings),
    });
  return { ...panel, values };
}

function refuseTotalLoss({ assets, dates, values: { columns, data } }: Returns, refuse: Refuse): void {
  const k = data.indexOf(-1);
  if (k < 0) return;
  refuse(
    `${assets[k % columns]} lost everything on ${dates[Math.floor(k / columns)]}, which has no log return. Use simple returns, or leave it out.`,
    {
      code: "total-loss",
      options: ["returns", "assets"],
      values: { returns: "simple" },
      assets: [assets[k % columns]],
    },
  );
}

function withoutEmptyAssets(returns: Returns, note: Note, refuse: Refuse): Returns {
  const { count } = spansOf(returns.values);
  const empty = returns.assets.filter((_, j) => count[j] === 0);
  if (empty.length === returns.assets.length)
    refuse("No asset has a return in these dates. Choose others.", {
      code: "dates-not-covered",
      options: ["from", "to"],
    });
  else if (empty.length > 0)
    note(`Left out ${listOf(empty)}, with no returns in these dates.`, { code: "no-returns", assets: empty });
  return selectAssets(
    returns,
    returns.assets.flatMap((_, j) => (count[j] > 0 ? [j] : [])),
  );
}
