import { dot, quadraticForm } from "@tailfolio/core-linalg";
import { type Distribution, locationScale, standardNormal } from "@tailfolio/core-stats";
import type { Forecast, Moments } from "../contract/forecast.js";
import { lazy } from "../lazy.js";

/**
 * The forecast in which every portfolio has the same shape, normal by default, about its own mean and variance.
 * `shape` has mean 0 and variance 1. `moments` is called once, when first needed.
 */
export function ellipticalForecast(
  assets: readonly string[],
  moments: () => Moments,
  shape: Distribution = standardNormal,
): Forecast {
  const kept = lazy(moments);
  return {
    assets,
    horizon: 1,
    portfolio(weights) {
      const { mean, covariance } = kept();
      return locationScale(shape, dot(mean, weights), Math.sqrt(Math.max(quadraticForm(covariance, weights), 0)));
    },
    moments: kept,
    standardised: () => shape,
  };
}
