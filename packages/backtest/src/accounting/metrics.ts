import { type Vector, sum } from "@tailfolio/core-linalg";
import type { Metric, Registry, TrackRecord } from "@tailfolio/core-plugin";
import { blaming } from "@tailfolio/core-plugin/engine";
import { empirical, mean, standardDeviation } from "@tailfolio/core-stats";
import type { Metrics } from "../result/index.js";
import { relativeFigures } from "./relative.js";

/** The metrics of which less is better. More is better of all others, plugins' included. */
export const LOWER_IS_BETTER: readonly string[] = [
  "volatility",
  "downsideRisk",
  "maxDrawdown",
  "turnover",
  "annualTurnover",
  "beta",
  "trackingError",
  "downCapture",
];
export const METRIC_NAMES: readonly string[] = [
  ...["annualReturn", "cagr", "sharpe", "sortino", "finalWealth", "alpha", "informationRatio", "upCapture"],
  ...LOWER_IS_BETTER,
];

export const pluginMetrics = (registry: Registry): Map<string, Metric> =>
  new Map(registry.definitions("metrics").map((definition) => [definition.name, definition()]));

export const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

export const excessReturns = ({ returns, riskFree }: TrackRecord): Vector =>
  returns.map((value, t) => value - riskFree[t]);

export const semideviation = (returns: Vector): number => Math.sqrt(empirical(returns).lowerPartialMoment(2, 0));

/** Return and risk, annualised, of any stretch of a track record. */
export function annualise(record: TrackRecord): Pick<Metrics, "annualReturn" | "volatility" | "sharpe" | "sortino"> {
  const { returns, periodsPerYear } = record;
  const root = Math.sqrt(periodsPerYear);
  const excess = excessReturns(record);
  return {
    annualReturn: mean(returns) * periodsPerYear,
    volatility: finiteOrNull(standardDeviation(returns) * root),
    sharpe: finiteOrNull((mean(excess) / standardDeviation(excess)) * root),
    sortino: finiteOrNull((mean(excess) / semideviation(excess)) * root),
  };
}

export function measure(
  record: TrackRecord,
  turnovers: readonly number[],
  extra: ReadonlyMap<string, Metric>,
  benchmark: ArrayLike<number>,
): Metrics {
  const { returns, periodsPerYear } = record;
  const years = returns.length / periodsPerYear;
  const losses = returns.filter((value) => value < 0);
  let wealth = 1,
    peak = 1,
    maxDrawdown = 0;
  for (const value of returns) {
    wealth *= 1 + value;
    peak = Math.max(peak, wealth);
    maxDrawdown = Math.max(maxDrawdown, 1 - wealth / peak);
  }
  const own = (metric: Metric): number =>
    metric.measure({ returns: returns.slice(), riskFree: record.riskFree.slice(), periodsPerYear });
  return {
    ...annualise(record),
    cagr: wealth ** (1 / years) - 1,
    downsideRisk: finiteOrNull(standardDeviation(losses) * Math.sqrt(periodsPerYear)),
    maxDrawdown,
    turnover: mean(turnovers),
    annualTurnover: sum(turnovers) / years,
    finalWealth: wealth,
    ...Object.fromEntries(
      Object.entries(relativeFigures(record, benchmark)).map(([name, value]) => [name, finiteOrNull(value)]),
    ),
    ...Object.fromEntries([...extra].map(([name, metric]) => [name, finiteOrNull(blaming(metric, () => own(metric)))])),
  };
}
