import { type Vector, sum } from "@tailfolio/core-linalg";
import { type Metric, type TrackRecord, blaming } from "@tailfolio/core-plugin";
import { empirical, mean, standardDeviation } from "@tailfolio/core-stats";

export interface Metrics {
  /** The mean return times the periods in a year. */
  readonly annualReturn: number;
  readonly cagr: number;
  readonly volatility: number | null;
  readonly sharpe: number | null;
  /** The annual excess return over the annualised root mean square of the excess returns below zero. */
  readonly sortino: number | null;
  /** The annualised standard deviation of the negative returns. */
  readonly downsideRisk: number | null;
  readonly maxDrawdown: number;
  /** The sum of the absolute changes in weight, averaged over the rebalances, the first included. */
  readonly turnover: number;
  readonly annualTurnover: number;
  readonly finalWealth: number;
  /** Plugins' metrics, by name. */
  readonly [name: string]: number | null;
}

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
    ...Object.fromEntries([...extra].map(([name, metric]) => [name, finiteOrNull(blaming(metric, () => own(metric)))])),
  };
}
