import { type Vector, multiplyTransposedVector, multiplyVector } from "@tailfolio/core-linalg";
import type { FactorView } from "../contract/forecast.js";

/** A covariance that is low rank plus diagonal, times the weights. */
export function factorsTimes(
  { loadings, covariance, specific }: Pick<FactorView, "loadings" | "covariance" | "specific">,
  weights: Vector,
  out?: Vector,
): Vector {
  const product = multiplyVector(
    loadings,
    multiplyVector(covariance, multiplyTransposedVector(loadings, weights)),
    out,
  );
  for (let i = 0; i < product.length; i++) product[i] += specific[i] * weights[i];
  return product;
}
