// The covariance as an operator, so that a factor model costs assets times factors and is never laid out in full.
import { type Vector, diagonal, dot, multiplyTransposedVector, quadraticForm, row } from "@tailfolio/core-linalg";
import type { Forecast } from "../contract/forecast.js";
import { momentsOf } from "./derived.js";
import { factorsTimes } from "./factors.js";

/** The covariance times the weights: each asset's covariance with that portfolio. */
export function covarianceTimes(forecast: Forecast, weights: Vector, out?: Vector): Vector {
  if (!forecast.factors) return multiplyTransposedVector(momentsOf(forecast).covariance, weights, out);
  return factorsTimes(forecast.factors(), weights, out);
}

/** w' covariance w. */
export function varianceOf(forecast: Forecast, weights: Vector): number {
  return forecast.factors
    ? dot(weights, covarianceTimes(forecast, weights))
    : quadraticForm(momentsOf(forecast).covariance, weights);
}

/** Each asset's own variance. */
export function variancesOf(forecast: Forecast): Vector {
  if (!forecast.factors) return diagonal(momentsOf(forecast).covariance);
  const { loadings, covariance, specific } = forecast.factors();
  return specific.map((own, i) => own + quadraticForm(covariance, row(loadings, i)));
}
