// The covariance as an operator, so that a factor model costs assets times factors and is never laid out in full.
import {
  type Vector,
  diagonal,
  dot,
  multiplyTransposedVector,
  multiplyVector,
  quadraticForm,
  row,
} from "@tailfolio/core-linalg";
import type { Forecast } from "../contract/forecast.js";
import { momentsOf } from "./derived.js";

/** The covariance times the weights: each asset's covariance with that portfolio. */
export function covarianceTimes(forecast: Forecast, weights: Vector, out?: Vector): Vector {
  if (!forecast.factors) return multiplyTransposedVector(momentsOf(forecast).covariance, weights, out);
  const { loadings, covariance, specific } = forecast.factors();
  const product = multiplyVector(
    loadings,
    multiplyVector(covariance, multiplyTransposedVector(loadings, weights)),
    out,
  );
  for (let i = 0; i < product.length; i++) product[i] += specific[i] * weights[i];
  return product;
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
