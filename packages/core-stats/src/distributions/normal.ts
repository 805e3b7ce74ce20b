import { normalCdf, normalDensity, normalQuantile } from "../normal-functions.js";
import { partialMomentByQuadrature } from "./continuous.js";
import type { ContinuousDistribution, Distribution } from "./distribution.js";
import { locationScale } from "./location-scale.js";

let [lastLevel, lastQuantile] = [0.5, 0];

/** A backtest asks for the same one in every period. */
function keptQuantile(p: number): number {
  if (p !== lastLevel) [lastQuantile, lastLevel] = [normalQuantile(p), p];
  return lastQuantile;
}

export const standardNormal: ContinuousDistribution = {
  mean: 0,
  variance: 1,
  skewness: 0,
  kurtosis: 3,
  density: normalDensity,
  cdf: normalCdf,
  quantile: keptQuantile,
  tailMean: (side, alpha) => ((side === "lower" ? -1 : 1) * normalDensity(keptQuantile(alpha))) / alpha,
  lowerPartialMoment(degree, target) {
    if (degree === 1) return target * normalCdf(target) + normalDensity(target);
    if (degree === 2) return (target * target + 1) * normalCdf(target) + target * normalDensity(target);
    return partialMomentByQuadrature(standardNormal, degree, target);
  },
};

export function normal(mean: number, standardDeviation: number): Distribution {
  return locationScale(standardNormal, mean, standardDeviation);
}
