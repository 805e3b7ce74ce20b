import {
  type Vector,
  cholesky,
  choleskySolve,
  gram,
  matrix,
  multiplyTransposedVector,
  multiplyVector,
} from "@tailfolio/core-linalg";

/** The coefficients, constant first, of the order with the least AIC. Orders are compared on the same periods. */
export function selectAutoregression(series: Vector, maxOrder: number): Vector {
  const periods = series.length - maxOrder;
  let best = { order: 0, criterion: Infinity };
  for (let order = 0; order <= maxOrder; order++) {
    const fit = regress(series, order, maxOrder);
    if (!fit) break;
    const criterion = periods * Math.log(fit.squaredError / periods) + 2 * (order + 1);
    if (criterion < best.criterion) best = { order, criterion };
  }
  for (let { order } = best; ; order--) {
    const fit = regress(series, order, order);
    if (fit) return fit.coefficients;
  }
}

export function nextValue(coefficients: Vector, series: Vector): number {
  return coefficients.reduce(
    (total, coefficient, lag) => total + coefficient * (lag === 0 ? 1 : series[series.length - lag]),
    0,
  );
}

/** Least squares on the periods from `first`, or `undefined` if a lag repeats the others, as in a series of nearly all zeros. */
function regress(
  series: Vector,
  order: number,
  first: number,
): { coefficients: Vector; squaredError: number } | undefined {
  const size = order + 1;
  const outcomes = series.subarray(first);
  const lags = matrix(outcomes.length, size);
  for (let t = 0; t < outcomes.length; t++)
    for (let lag = 0; lag < size; lag++) lags.data[t * size + lag] = lag === 0 ? 1 : series[first + t - lag];
  const products = gram(lags);
  const factor = cholesky(products);
  const last = size * size - 1;
  if (!factor || factor.data[last] ** 2 < 1e-10 * products.data[last]) return undefined;
  const coefficients = choleskySolve(factor, multiplyTransposedVector(lags, outcomes));
  const squaredError = multiplyVector(lags, coefficients).reduce(
    (total, fitted, t) => total + (outcomes[t] - fitted) ** 2,
    0,
  );
  return { coefficients, squaredError };
}
