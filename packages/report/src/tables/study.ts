import type { Comparison, Interval, Performance, Repeat, StrategyResult, StudyResult } from "@tailfolio/backtest";
import { coverageTable } from "./coverage.js";
import { fixed, pValue, percent } from "./figures.js";
import type { Table } from "./table.js";

type Column = readonly [title: string, key: string, show: (value: number | null | undefined) => string];

export const METRIC_COLUMNS: readonly Column[] = [
  ["return", "annualReturn", percent],
  ["volatility", "volatility", percent],
  ["Sharpe", "sharpe", fixed],
  ["Sortino", "sortino", fixed],
  ["drawdown", "maxDrawdown", (value) => percent(value, 1)],
  ["turnover", "turnover", (value) => percent(value, 1)],
  ["wealth", "finalWealth", fixed],
];
const NOT_SHOWN = ["cagr", "downsideRisk", "annualTurnover"];

export function describeStudy({
  assets,
  benchmark: { dates, rebalances },
  provenance: { study },
}: StudyResult): string {
  const window = `${study.expanding ? "an expanding window from" : "a window of"} ${study.window}`;
  const cost = study.cost > 0 ? `a cost of ${percent(study.cost)}` : "no costs";
  return `${assets.length} assets, held from ${dates[0]} to ${dates.at(-1)}: ${rebalances.length} rebalances on ${window}, with ${cost}.`;
}

export function metricsTable(strategies: readonly Performance[]): Table {
  const known = [...METRIC_COLUMNS.map(([, key]) => key), ...NOT_SHOWN];
  const extra = Object.keys(strategies[0].metrics).filter((key) => !known.includes(key));
  const columns = [...METRIC_COLUMNS, ...extra.map((key): Column => [key, key, (value) => fixed(value, 3)])];
  const count = ({ rebalances }: Performance, status: string): number =>
    rebalances.filter((rebalance) => rebalance.status === status).length;
  const statuses = ["no-trade", "fallback"].filter((status) =>
    strategies.some((strategy) => count(strategy, status) > 0),
  );
  return {
    header: ["strategy", ...columns.map(([title]) => title), ...statuses],
    rows: strategies.map((strategy) => [
      strategy.name,
      ...columns.map(([, key, show]) => show(strategy.metrics[key])),
      ...statuses.map((status) => String(count(strategy, status))),
    ]),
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

export function skillTable({ strategies }: Comparison): Table {
  const range = (interval: Interval | null): string =>
    interval ? `${fixed(interval.estimate)} [${fixed(interval.low)}, ${fixed(interval.high)}]` : "-";
  return {
    title: "Skill or luck (95% intervals; the p-value allows for every strategy tried)",
    header: ["", "Sharpe", "less 1/N's", "p", "deflated"],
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
