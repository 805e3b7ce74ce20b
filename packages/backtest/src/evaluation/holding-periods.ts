import { annualise, semideviation } from "../accounting/metrics.js";
import type { HoldingPeriod, Performance, PeriodFigures, StudyResult } from "../result/index.js";

/** A weight below one basis point is a solver's rounding, not a holding. */
export const DUST = 1e-4;

export function listHoldingPeriods({ rebalances, dates }: Performance): HoldingPeriod[] {
  return rebalances.map(({ period: start }, k) => {
    const end = rebalances[k + 1]?.period ?? dates.length;
    return { start, end, first: dates[start], last: dates[end - 1] };
  });
}

/** Over the benchmark's holding periods, which all strategies share. */
export function figuresByPeriod(
  strategy: Performance,
  { benchmark, riskFree, periodsPerYear }: StudyResult,
): PeriodFigures[] {
  let last = -1;
  return listHoldingPeriods(benchmark).map(({ start, end }) => {
    while (strategy.rebalances[last + 1]?.period <= start) last++;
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
      holdings: Object.values(strategy.rebalances[last]?.weights ?? {}).filter((weight) => Math.abs(weight) > DUST)
        .length,
    };
  });
}
