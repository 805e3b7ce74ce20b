import { cholesky, choleskySolve, dot, fromRows, matrix, multiplyVector } from "@tailfolio/core-linalg";
import type { Forecast, Vector } from "@tailfolio/core-plugin";
import { portfoliosOf } from "@tailfolio/core-plugin/engine";

/** A share of a regressor's variance that the other regressors leave, below which it is their twin. */
const LEAST_OWN_VARIANCE = 1e-8;

/**
 * The slopes of one portfolio's return on some others', under the forecast covariance. `undefined` if those cannot
 * move independently, or have no finite variance.
 */
export function slopesOn(forecast: Forecast, weights: Vector, regressors: readonly Vector[]): Vector | undefined {
  const covarianceOf = covariances(forecast);
  const n = regressors.length;
  const among = matrix(n, n, Float64Array.from(regressors.flatMap((a) => regressors.map((b) => covarianceOf(a, b)))));
  const factor = cholesky(among);
  const diagonal = regressors.map((_, k) => k * n + k);
  if (!factor || diagonal.some((at) => factor.data[at] ** 2 < LEAST_OWN_VARIANCE * among.data[at])) return undefined;
  return choleskySolve(
    factor,
    Float64Array.from(regressors, (each) => covarianceOf(weights, each)),
  );
}

/** Beyond this many assets a matrix of all pairs costs more than the few portfolios that are needed. */
const MOST_DENSE = 500;

/** The covariance of two portfolios. Without a matrix it comes from the variances of their sum and their difference. */
function covariances(forecast: Forecast): (a: Vector, b: Vector) => number {
  const moments = forecast.assets.length <= MOST_DENSE ? forecast.moments?.() : undefined;
  if (moments) return (a, b) => dot(a, multiplyVector(moments.covariance, b));
  const variances = (...portfolios: Vector[]): number[] =>
    portfoliosOf(forecast, fromRows(portfolios)).map(({ variance }) => variance);
  return (a, b) => {
    const [first, second] = variances(a, b);
    if (a === b) return first;
    // At equal volatility neither drowns the other.
    const scale = Math.sqrt(second / first);
    const [plus, minus] = variances(...[1, -1].map((sign) => b.map((weight, j) => (weight + sign * scale * a[j]) / 2)));
    return (plus - minus) / scale;
  };
}
