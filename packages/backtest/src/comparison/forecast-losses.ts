import { type Random, mean } from "@tailfolio/core-stats";
import type { RiskPoint } from "../blocks/job.js";
import type { ConfidenceSets, RankedEstimator } from "../result/index.js";
import { modelConfidenceSet } from "./confidence-set.js";

export const MIN_PERIODS = 30;
const SET_LEVEL = 0.1;

/** One estimator's forecasts for equal weights. Only forecasts of one and the same portfolio can be ranked. */
export interface ReferenceForecasts {
  readonly estimator: string;
  readonly points: readonly RiskPoint[];
}

type Loss = (point: NonNullable<RiskPoint>) => number;

export function rankForecasts(
  forecasts: readonly ReferenceForecasts[],
  alpha: number,
  random: Random,
  horizon = 1,
): ConfidenceSets {
  const qlike: Loss = ([, , volatility, realised]) =>
    volatility ? 2 * Math.log(volatility) + (realised / volatility) ** 2 : NaN;
  const quantileLoss: Loss = ([valueAtRisk, , , realised]) =>
    (alpha - Number(realised < -valueAtRisk)) * (realised + valueAtRisk);
  // The losses of forecasts that overlap depend on each other for longer than the bootstrap's blocks last.
  const apart = forecasts.map((each) => ({ ...each, points: each.points.filter((_, t) => t % horizon === 0) }));
  return { variance: rank(apart, qlike, random), valueAtRisk: rank(apart, quantileLoss, random) };
}

/** Ranks on the periods that all have a forecast for, leaving out an estimator that has none for half of them. */
function rank(forecasts: readonly ReferenceForecasts[], loss: Loss, random: Random): RankedEstimator[] {
  const rivals = forecasts
    .map(({ estimator, points }) => ({
      estimator,
      losses: Float64Array.from(points, (point) => (point ? loss(point) : NaN)),
    }))
    .filter(({ losses }) => 2 * losses.filter(Number.isFinite).length > losses.length);
  const common = rivals.map(({ losses }) =>
    losses.filter((_, t) => rivals.every((rival) => Number.isFinite(rival.losses[t]))),
  );
  if (rivals.length < 2 || common[0].length < MIN_PERIODS) return [];
  return modelConfidenceSet(common, random).map((pValue, k) => ({
    estimator: rivals[k].estimator,
    meanLoss: mean(common[k]),
    pValue,
    included: pValue >= SET_LEVEL,
  }));
}
