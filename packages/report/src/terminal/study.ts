import type { Comparison, Interval, Metrics, Performance, Repeat, StudyResult } from "@tailfolio/backtest";
import { coverageTable } from "./coverage.js";
import { formatEvaluation } from "./evaluation.js";
import { fixed, pValue, paragraphs, percent, printable, table } from "./table.js";

type Column = readonly [title: string, key: keyof Metrics & string, show: (value: number | null | undefined) => string];

const COLUMNS: readonly Column[] = [
  ["return", "annualReturn", percent],
  ["volatility", "volatility", percent],
  ["Sharpe", "sharpe", fixed],
  ["Sortino", "sortino", fixed],
  ["drawdown", "maxDrawdown", (value) => percent(value, 1)],
  ["turnover", "turnover", (value) => percent(value, 1)],
  ["wealth", "finalWealth", fixed],
];
const NOT_SHOWN = ["cagr", "downsideRisk", "annualTurnover"];

export function formatStudy(result: StudyResult): string {
  const { strategies, benchmark, comparison, evaluation, repeats } = result;
  const tested = strategies.flatMap(({ name, risk }) => (risk?.coverage ? [{ name, coverage: risk.coverage }] : []));
  return paragraphs(
    heading(result),
    metricsTable([...strategies, benchmark]),
    repeats.length > 0 && repeatsTable(repeats),
    tested.length > 0 && coverageTable(tested),
    evaluation && formatEvaluation(evaluation),
    comparison && formatComparison(comparison),
  );
}

function heading({ assets, benchmark: { dates, rebalances }, provenance: { study } }: StudyResult): string {
  const window = `${study.expanding ? "an expanding window from" : "a window of"} ${study.window}`;
  const cost = study.cost > 0 ? `a cost of ${percent(study.cost)}` : "no costs";
  return `${assets.length} assets, held from ${dates[0]} to ${dates.at(-1)}: ${rebalances.length} rebalances on ${window}, with ${cost}.`;
}

function metricsTable(strategies: readonly Performance[]): string {
  const known = [...COLUMNS.map(([, key]) => key), ...NOT_SHOWN];
  const extra = Object.keys(strategies[0].metrics).filter((key) => !known.includes(key));
  const columns = [...COLUMNS, ...extra.map((key): Column => [key, key, (value) => fixed(value, 3)])];
  const count = ({ rebalances }: Performance, status: string): number =>
    rebalances.filter((rebalance) => rebalance.status === status).length;
  const statuses = ["no-trade", "fallback"].filter((status) =>
    strategies.some((strategy) => count(strategy, status) > 0),
  );
  return table(
    ["strategy", ...columns.map(([title]) => title), ...statuses],
    strategies.map((strategy) => [
      strategy.name,
      ...columns.map(([, key, show]) => show(strategy.metrics[key])),
      ...statuses.map((status) => String(count(strategy, status))),
    ]),
  );
}

function repeatsTable(repeats: readonly Repeat[]): string {
  const rows = repeats.map(({ name, seeds, metrics }) => [
    name,
    String(seeds.length),
    ...COLUMNS.map(([, key, show]) => `${show(metrics[key]?.mean)} ± ${show(metrics[key]?.standardDeviation)}`),
  ]);
  return `Mean and standard deviation over seeds\n${table(["", "seeds", ...COLUMNS.map(([title]) => title)], rows)}`;
}

function formatComparison({ verdict, strategies, overfittingProbability, confidenceSets }: Comparison): string {
  const range = (interval: Interval | null): string =>
    interval ? `${fixed(interval.estimate)} [${fixed(interval.low)}, ${fixed(interval.high)}]` : "-";
  const rows = strategies.map((row) => [
    row.name,
    range(row.sharpe),
    range(row.difference),
    pValue(row.pValue),
    fixed(row.deflatedSharpe),
  ]);
  const sets = Object.entries({ variance: confidenceSets.variance, VaR: confidenceSets.valueAtRisk })
    .filter(([, ranked]) => ranked.length > 0)
    .map(
      ([what, ranked]) =>
        `Best ${what} forecasts (90% confidence set): ${ranked.flatMap(({ estimator, included }) => (included ? estimator : [])).join("; ")}`,
    );
  const overfitting =
    overfittingProbability === null
      ? []
      : [`Probability of backtest overfitting: ${percent(overfittingProbability, 0)}`];
  return paragraphs(
    rows.length > 0 &&
      `Skill or luck (95% intervals; the p-value allows for every strategy tried)\n${table(["", "Sharpe", "less 1/N's", "p", "deflated"], rows)}`,
    [...overfitting, ...sets].map(printable).join("\n"),
    printable(verdict),
  );
}
