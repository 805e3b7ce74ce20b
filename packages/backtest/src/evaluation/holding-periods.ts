import { annualise, semideviation } from "../accounting/metrics.js";
import type { Performance, StudyResult } from "../result.js";

/** From one rebalance to the next: rows `start` up to `end` of a strategy's returns. */
export interface HoldingPeriod {
  readonly start: number;
  readonly end: number;
  readonly first: string;
  readonly last: string;
}

/** All annualised. Null where the holding period is too short, or has no loss, to give one. */
export interface PeriodFigures {
  readonly annualReturn: number;
  readonly volatility: number | null;
  readonly sharpe: number | null;
  /** The excess return over its semideviation below zero. */
  readonly rewardToSemivariability: number | null;
  /** Of the returns below zero. */
  readonly semideviation: number;
  readonly holdings: number;
}

/** A weight below one basis point is a solver's rounding, not a holding. */
export const DUST = 1e-4;

export function listHoldingPeriods({ rebalances, dates }: Performance): HoldingPeriod[] {
  return rebalances.map(({ period: start }, k) => {
    const end = rebalances[k + 1]?.period ?? dates.length;
    return { start, end, first: dates[start], last: dates[end - 1] };
  });
}

export function figuresByPeriod(strategy: Performance, { riskFree, periodsPerYear }: StudyResult): PeriodFigures[] {
  return listHoldingPeriods(strategy).map(({ start, end }, k) => {
    const returns = Float64Array.from(strategy.returns.slice(start, end));
    const { sortino, ...figures } = annualise({
      returns,
      riskFree: Float64Array.from(riskFree.slice(start, end)),
      periodsPerYear,
    });
    return {
      ...figures,
      rewardToSemivariability: sortino,
      semideviation: semideviation(returns) * Math.sqrt(periodsPerYear),
      holdings: Object.values(strategy.rebalances[k].weights).filter((weight) => Math.abs(weight) > DUST).length,
    };
  });
}
