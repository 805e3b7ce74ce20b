import type { OptimizeResult, PortfolioResult, RiskResult } from "../results.js";
import { fixed, percent, significant } from "./figures.js";
import { money } from "./money.js";
import type { Table } from "./table.js";

/** The least weight that shows as 0.01%. */
export const VISIBLE = 5e-5;

export function basis({ estimator, observations, from, asOf }: PortfolioResult): string {
  return `${estimator} on ${observations} returns from ${from} to ${asOf}`;
}

export function describeChoice(result: OptimizeResult): string {
  const { objective, policy, solver, frontierPoint } = result;
  const chosen = policy && (objective === "none" ? policy : `${objective}, by the policy ${policy}`);
  const what =
    frontierPoint === undefined
      ? (chosen ?? `${objective}, solved by ${solver}`)
      : `Point ${frontierPoint} on the frontier of ${objective}`;
  return `${what}, under ${basis(result)}.`;
}

/** A key of `contributions`, in words. */
export const riskName = ({ measure }: OptimizeResult, key: string): string =>
  key === "measure" ? (measure?.name ?? key) : key;

/** A sentence each for the objective's own risk, the benchmark and the search for holdings, where there are such. */
export function describeStanding({ turnover, measure, benchmark, holdingsSearch: search }: OptimizeResult): string[] {
  const share =
    benchmark?.activeShare === undefined ? "" : `, and the active share ${percent(benchmark.activeShare, 1)}`;
  return [
    turnover !== undefined && `The changes in weight add up to ${percent(turnover, 1)}.`,
    measure && `The portfolio's ${measure.name} is ${percent(measure.value, 3)}.`,
    benchmark &&
      `Against ${benchmark.name}, the forecast tracking error is ${percent(benchmark.trackingError)} a year, the beta ${fixed(benchmark.beta)}${share}.`,
    search &&
      (search.proven
        ? "No other choice of holdings is better."
        : `After ${search.nodes} nodes, no other choice of holdings can be better by more than ${percent(search.gap)}.`),
  ].filter((sentence) => typeof sentence === "string");
}

export function describeWeights({ weights, cash }: PortfolioResult): string {
  const held = Object.entries(weights).filter(([, weight]) => weight !== 0);
  if (held.length > 1 && cash === 0 && held.every(([, weight]) => weight === held[0][1]))
    return `Equal weights in ${held.length} assets.`;
  const parts = [...held, ...(cash === 0 ? [] : [["cash", cash] as const])];
  return `Weights: ${parts.map(([asset, weight]) => `${asset} ${percent(weight)}`).join(", ")}.`;
}

/** "95%" for a tail probability of 0.05. */
export const confidenceLevel = (alpha: number): string => `${Number((100 * (1 - alpha)).toFixed(4))}%`;

const MOST_NAMED = 12;

/** Stands beside the weights, where an asset that quietly left would mislead most. */
export function describeLeftOut({ leftOut = [] }: PortfolioResult): string | undefined {
  if (leftOut.length === 0) return undefined;
  const named = leftOut.slice(0, MOST_NAMED).map(({ asset, reason }) => `${asset} (${reason})`);
  const more = leftOut.length > MOST_NAMED ? `, and ${leftOut.length - MOST_NAMED} more` : "";
  return `Left out of the problem: ${named.join(", ")}${more}.`;
}

export function forecastTable(
  result: PortfolioResult &
    Pick<RiskResult, "squareRootOfTime" | "money" | "value"> &
    Pick<OptimizeResult, "uncorrected">,
): Table {
  const { horizon, asOf, alpha, forecast, squareRootOfTime: scaled, money: amounts, simulation, uncorrected } = result;
  const labels = {
    mean: "mean",
    volatility: "volatility",
    valueAtRisk: `${confidenceLevel(alpha)} VaR`,
    expectedShortfall: `${confidenceLevel(alpha)} expected shortfall`,
  };
  // The rule of the root of time does not know that owned shares can only lose what they are worth.
  const worth = Object.values(result.weights).reduce((total, weight) => total + (weight < 0 ? Infinity : weight), 0);
  const rows = (Object.keys(labels) as (keyof typeof labels)[]).map((key) => {
    const isLoss = key === "valueAtRisk" || key === "expectedShortfall";
    const cell = (value: number | null, format: (size: number | undefined) => string): string =>
      value !== null && value < 0 && isLoss ? `a gain of ${format(-value)}` : format(value ?? undefined);
    const share = (value: number | null): string => cell(value, (size) => percent(size, 3));
    return [
      labels[key],
      share(forecast[key]),
      ...(amounts ? [cell(amounts[key], (size) => money(result, size))] : []),
      ...(uncorrected ? [share(uncorrected[key])] : []),
      ...(scaled ? [isLoss && scaled[key] > worth ? "more than all" : share(scaled[key])] : []),
    ];
  });
  const period = `${horizon === 1 ? "the period" : `the ${horizon} periods`} after ${asOf}`;
  const errors = simulation?.standardErrors;
  const footer = [
    simulation &&
      `From ${simulation.paths.toLocaleString("en")} simulated paths. The sampling error is ${percent(errors?.valueAtRisk, 3)} in VaR and ${percent(errors?.expectedShortfall, 3)} in shortfall.`,
    // A warning is shown anyway.
    result.findings?.find(({ code, level }) => code === "assumed-return" && level === "info")?.message,
    uncorrected && "The forecast allows for the optimiser's luck in the window, and the uncorrected figures do not.",
    result.findings?.find(({ code }) => code === "asymmetry")?.message,
  ];
  return {
    header: [
      period,
      "forecast",
      ...(amounts ? ["money"] : []),
      ...(uncorrected ? ["uncorrected"] : []),
      ...(scaled ? ["square root of time"] : []),
    ],
    rows,
    footer: footer.filter(Boolean).join(" ") || undefined,
  };
}

export function estimatorTable({ fit }: RiskResult): Table {
  const errors = new Map(Object.entries(fit?.standardErrors ?? {}));
  const rows = Object.entries(fit?.parameters ?? {}).map(([name, value]) => [
    name,
    significant(value),
    significant(errors.get(name), 3),
  ]);
  return { header: ["parameter", "estimate", "std. error"], rows };
}

/** The visible weights, largest first. */
export function holdingsOf({ weights }: Pick<PortfolioResult, "weights">): [asset: string, weight: number][] {
  return Object.entries(weights)
    .filter(([, weight]) => Math.abs(weight) >= VISIBLE)
    .sort(([, a], [, b]) => b - a);
}

const HIGHER_MOMENTS = ["skewness", "kurtosis"];

/** The contributions worth showing. Where all portfolios have one shape, the higher moments' repeat the variance's. */
export function distinctShares(
  { contributions }: OptimizeResult,
  withHigherMoments = false,
): [string, Readonly<Record<string, number>>][] {
  const { variance } = contributions;
  const repeats = (shares: Readonly<Record<string, number>>): boolean =>
    variance !== undefined &&
    Object.entries(shares).every(([asset, share]) => Math.abs(share - variance[asset]) < 1e-9);
  return Object.entries(contributions).flatMap(([risk, shares]) =>
    shares && (withHigherMoments || !HIGHER_MOMENTS.includes(risk)) && (risk === "variance" || !repeats(shares))
      ? [[risk, shares]]
      : [],
  );
}

export function weightsTable(result: OptimizeResult, withHigherMoments = false): Table {
  const moments = distinctShares(result, withHigherMoments);
  const held = holdingsOf(result);
  const rows = held.map(([asset, weight]) => [
    asset,
    percent(weight),
    ...moments.map(([, shares]) => percent(shares?.[asset], 1)),
  ]);
  if (Math.abs(result.cash) >= VISIBLE) rows.push(["cash", percent(result.cash), ...moments.map(() => "")]);
  const all = Object.keys(result.weights).length - (result.leftOut?.length ?? 0);
  return {
    header: ["asset", "weight", ...moments.map(([moment]) => `share of ${riskName(result, moment)}`)],
    rows,
    footer: all > held.length ? `Not held: ${all - held.length} of ${all} assets.` : undefined,
  };
}

export function frontierTable(
  frontier: NonNullable<OptimizeResult["frontier"]>,
  { periodsPerYear, horizon, measure }: Pick<OptimizeResult, "periodsPerYear" | "horizon" | "measure">,
): Table {
  const perYear = periodsPerYear / horizon;
  const rows = frontier.map(({ forecast: { mean, volatility, expectedShortfall }, measure: own }, k) => [
    String(k + 1),
    percent(mean * perYear),
    percent(volatility && volatility * Math.sqrt(perYear)),
    ...[expectedShortfall, ...(measure ? [own] : [])].map((value) => percent(value, 3)),
  ]);
  return {
    header: ["frontier", "mean a year", "volatility a year", "shortfall", ...(measure ? [measure.name] : [])],
    rows,
    footer: `The yearly mean is not compounded. Shortfall is over ${horizon === 1 ? "one period" : `${horizon} periods`}.`,
  };
}

/** Without the binary noise that a sum of fractional lots has. */
const shares = (count: number): string => String(Number(count.toFixed(8)));

export function tradesTable({ orders, cost, cashLeft }: NonNullable<OptimizeResult["trades"]>): Table {
  const rows = orders.map(({ asset, price, held, target, trade }) => [
    asset,
    fixed(price),
    shares(held),
    shares(target),
    trade > 0 ? `+${shares(trade)}` : shares(trade),
  ]);
  return {
    header: ["asset", "price", "shares held", "target", "trade"],
    rows,
    footer: `Cost ${fixed(cost)}, cash left ${fixed(cashLeft)}.`,
  };
}
