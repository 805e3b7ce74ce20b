import { cholesky, choleskySolve, dot, fromRows, matrix, multiplyVector, unitVector } from "@tailfolio/core-linalg";
import { type Forecast, InputError, type Vector } from "@tailfolio/core-plugin";
import { portfoliosOf } from "@tailfolio/core-plugin/engine";

/** A share of a shocked asset's variance that the other shocked ones leave, below which it is their twin. */
const LEAST_OWN_VARIANCE = 1e-8;

/**
 * The portfolio's return if the assets in `columns` move by `moves`, and the others by their conditional expectation
 * under the forecast covariance, with the means left out.
 */
export function shockedReturn(forecast: Forecast, weights: Vector, columns: readonly number[], moves: Vector): number {
  const direct = columns.reduce((total, j, k) => total + weights[j] * moves[k], 0);
  const others = weights.map((weight, j) => (columns.includes(j) ? 0 : weight));
  if (others.every((weight) => weight === 0)) return direct;
  const covarianceOf = covariances(forecast);
  const shocked = columns.map((j) => unitVector(weights.length, j));
  const among = matrix(
    columns.length,
    columns.length,
    Float64Array.from(shocked.flatMap((a) => shocked.map((b) => covarianceOf(a, b)))),
  );
  const factor = cholesky(among);
  const isTwin = (k: number): boolean =>
    !factor || factor.data[k * columns.length + k] ** 2 < LEAST_OWN_VARIANCE * among.data[k * columns.length + k];
  if (!factor || columns.some((_, k) => isTwin(k))) {
    throw new InputError(
      `Under this forecast ${columns.map((j) => forecast.assets[j]).join(", ")} cannot move independently, or have no finite variance. Shock fewer of them.`,
    );
  }
  return (
    direct +
    dot(
      Float64Array.from(shocked, (asset) => covarianceOf(others, asset)),
      choleskySolve(factor, moves),
    )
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
