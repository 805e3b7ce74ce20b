import type { Distribution } from "@tailfolio/core-stats";
import { InputError } from "../errors.js";
import type { ResultOf, riskSummarySchema } from "../results/parts.js";

/** A return's distribution in a few figures, not annualised. A moment that does not exist is null. */
export type RiskSummary = ResultOf<typeof riskSummarySchema>;

const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

export function checkAlpha(alpha: number): void {
  if (!(alpha > 0 && alpha < 1))
    throw new InputError(`alpha cannot be ${alpha}. It is the tail probability: give 0.01 for a 99% VaR.`, {
      code: "bad-option",
      options: ["alpha"],
    });
}

export function summariseRisk(outcome: Distribution, alpha: number): RiskSummary {
  checkAlpha(alpha);
  const summary = {
    mean: outcome.mean,
    volatility: finiteOrNull(Math.sqrt(outcome.variance)),
    skewness: finiteOrNull(outcome.skewness),
    kurtosis: finiteOrNull(outcome.kurtosis),
    valueAtRisk: -outcome.quantile(alpha),
    expectedShortfall: -outcome.tailMean("lower", alpha),
  };
  if (Number.isFinite(summary.mean + summary.valueAtRisk + summary.expectedShortfall)) return summary;
  throw new RangeError("the forecast's mean, VaR or shortfall is not a finite number.");
}

/** The textbook rule for a longer horizon: risk grows with the square root of time, and the mean with time. */
export function squareRootOfTime(onePeriod: RiskSummary, horizon: number): Omit<RiskSummary, "skewness" | "kurtosis"> {
  const root = Math.sqrt(horizon);
  return {
    mean: onePeriod.mean * horizon,
    volatility: onePeriod.volatility && onePeriod.volatility * root,
    valueAtRisk: onePeriod.valueAtRisk * root,
    expectedShortfall: onePeriod.expectedShortfall * root,
  };
}
