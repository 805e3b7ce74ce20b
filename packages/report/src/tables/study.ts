import type { Comparison, Interval, Performance, Repeat, StrategyResult, StudyResult } from "@tailfolio/backtest";
import { coverageTable } from "./coverage.js";
import { fixed, pValue, percent } from "./figures.js";
import type { Table } from "./table.js";

type Column = readonly [title: string, key: string, show: (value: number | null | undefined) => string];

export const METRIC_COLUMNS: readonly Column[] = [
  ["CAGR", "cagr", percent],
  ["mean return", "annualReturn", percent],
  ["volatility", "volatility", percent],
  ["Sharpe", "sharpe", fixed],
  ["Sortino", "sortino", fixed],
  ["drawdown", "maxDrawdown", (value) => percent(value, 1)],
  ["turnover/rebalance", "turnover", (value) => percent(value, 1)],
  ["wealth", "finalWealth", fixed],
];
const RELATIVE_COLUMNS: readonly Column[] = [
  ["beta", "beta", fixed],
  ["alpha", "alpha", percent],
  ["tracking error", "trackingError", percent],
  ["information ratio", "informationRatio", fixed],
  ["up capture", "upCapture", (value) => percent(value, 0)],
  ["down capture", "downCapture", (value) => percent(value, 0)],
];
const NOT_SHOWN = ["downsideRisk", "annualTurnover"];
const MOST_NAMED = 8;

/** Whether the benchmark is a series that pays no costs, and not a portfolio of the assets. */
export function isIndex({ provenance: { study } }: StudyResult): boolean {
  return study.benchmark !== undefined && (typeof study.benchmark === "string" || "series" in study.benchmark);
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function describeStudy(result: StudyResult): string {
  const { assets, benchmark, strategies } = result;
  const { study } = result.provenance;
  const { dates, rebalances } = strategies.length === 1 ? strategies[0] : benchmark;
  const trading =
    study.step === "never" && rebalances.length === 1 ? "bought once" : counted(rebalances.length, "rebalance");
  const window =
    study.window > 0 ? ` on ${study.expanding ? "an expanding window from" : "a window of"} ${study.window}` : "";
  const costs = [
    study.costByAsset ? "costs by asset" : study.cost > 0 && `a cost of ${percent(study.cost)}`,
    study.borrowFee && `a borrowing fee of ${percent(study.borrowFee)} a year`,
    study.cashSpread && `a spread of ${percent(study.cashSpread)} a year on borrowed cash`,
    study.portfolioSize && "market impact",
    ...(study.costModels ?? []).map((model) => `the cost model ${model}`),
  ].filter(Boolean);
  const terms = [
    ...(costs.length > 0 ? costs : ["no costs"]),
    study.delay && `a delay of ${counted(study.delay, "period")}`,
    study.band && `a band of ${percent(study.band, 1)}`,
    study.horizon && `a horizon of ${counted(study.horizon, "period")}`,
  ].filter(Boolean);
  const listed = terms.length > 1 ? `${terms.slice(0, -1).join(", ")} and ${terms.at(-1)}` : terms[0];
  const index = isIndex(result) ? ` The benchmark, ${benchmark.name}, pays no costs.` : "";
  return `${counted(assets.length, "asset")}, held from ${dates[0]} to ${dates.at(-1)}: ${trading}${window}, with ${listed}.${index}`;
}

/** One sentence on the assets that some windows could not use, if there are any. */
export function describeLeftOut({ leftOut }: StudyResult): string | undefined {
  if (leftOut.length === 0) return undefined;
  const named = leftOut
    .slice(0, MOST_NAMED)
    .map(({ asset, reason, first, last }) => `${asset} (${reason}, ${first === last ? first : `${first} to ${last}`})`);
  const rest = leftOut.length > MOST_NAMED ? `, and ${leftOut.length - MOST_NAMED} more` : "";
  return `Left out of some windows, and so given no weight there: ${named.join(", ")}${rest}.`;
}

const COUNTS: Readonly<Record<string, (rebalance: Performance["rebalances"][number]) => boolean>> = {
  "no-trade": ({ status }) => status === "no-trade",
  fallback: ({ status }) => status === "fallback",
  breach: ({ breaches }) => breaches !== undefined,
};

export function metricsTable(strategies: readonly Performance[]): Table {
  const known = [...[...METRIC_COLUMNS, ...RELATIVE_COLUMNS].map(([, key]) => key), ...NOT_SHOWN];
  const extra = Object.keys(strategies[0].metrics).filter((key) => !known.includes(key));
  const columns = [...METRIC_COLUMNS, ...extra.map((key): Column => [key, key, (value) => fixed(value, 3)])];
  const counts = Object.entries(COUNTS).filter(([, test]) =>
    strategies.some(({ rebalances }) => rebalances.some(test)),
  );
  const ruined = strategies.filter(({ metrics }) => metrics.finalWealth === 0).length;
  return {
    header: ["strategy", ...columns.map(([title]) => title), ...counts.map(([title]) => title)],
    rows: strategies.map(({ name, metrics, rebalances }) => [
      name,
      ...columns.map(([, key, show]) => show(metrics[key])),
      ...counts.map(([, test]) => String(rebalances.filter(test).length)),
    ]),
    footer:
      "After costs. CAGR compounds; the mean return is multiplied up to a year. Volatility and the ratios are annualised." +
      (ruined > 0 ? " Where wealth is 0, everything was lost, whatever the mean and the ratios say." : ""),
  };
}

/** Absent for a result that was saved without these figures. */
export function relativeTable(strategies: readonly Performance[], benchmark: Performance): Table | undefined {
  if (!Object.hasOwn(benchmark.metrics, "trackingError")) return undefined;
  return {
    title: `Against ${benchmark.name} (alpha and tracking error a year, not compounded)`,
    header: ["strategy", ...RELATIVE_COLUMNS.map(([title]) => title)],
    rows: strategies.map(({ name, metrics }) => [name, ...RELATIVE_COLUMNS.map(([, key, show]) => show(metrics[key]))]),
  };
}

export function repeatsTable(repeats: readonly Repeat[]): Table {
  return {
    title: "Mean and standard deviation over seeds",
    header: ["", "seeds", ...METRIC_COLUMNS.map(([title]) => title)],
    rows: repeats.map(({ name, seeds, metrics }) => [
      name,
      String(seeds.length),
      ...METRIC_COLUMNS.map(
        ([, key, show]) => `${show(metrics[key]?.mean)} ± ${show(metrics[key]?.standardDeviation)}`,
      ),
    ]),
  };
}

export function strategyCoverageTable(strategies: readonly StrategyResult[]): Table | undefined {
  const tested = strategies.flatMap(({ name, risk }) => (risk?.coverage ? [{ name, coverage: risk.coverage }] : []));
  return tested.length > 0 ? coverageTable(tested) : undefined;
}

export function skillTable({ strategies }: Comparison, benchmark: string): Table {
  const range = (interval: Interval | null): string =>
    interval ? `${fixed(interval.estimate)} [${fixed(interval.low)}, ${fixed(interval.high)}]` : "-";
  return {
    title: "Skill or luck (95% intervals; the p-value allows for every strategy tried)",
    header: ["", "Sharpe", `less ${benchmark}'s`, "p", "deflated"],
    rows: strategies.map((row) => [
      row.name,
      range(row.sharpe),
      range(row.difference),
      pValue(row.pValue),
      fixed(row.deflatedSharpe),
    ]),
  };
}

/** The probability of overfitting and the model confidence sets, a line each. */
export function describeSearch({ overfittingProbability, confidenceSets }: Comparison): string[] {
  const sets = Object.entries({ variance: confidenceSets.variance, VaR: confidenceSets.valueAtRisk })
    .filter(([, ranked]) => ranked.length > 0)
    .map(
      ([what, ranked]) =>
        `Best ${what} forecasts (90% confidence set): ${ranked.flatMap(({ estimator, included }) => (included ? estimator : [])).join("; ")}`,
    );
  if (overfittingProbability === null) return sets;
  return [`Probability of backtest overfitting: ${percent(overfittingProbability, 0)}`, ...sets];
}
