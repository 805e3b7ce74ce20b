import { leastSquares, matrix, multiplyVector } from "@tailfolio/core-linalg";
import { centralMoments, kurtosis, mean, skewness } from "./descriptive.js";
import { type TestResult, UNDEFINED_TEST, chiSquaredTest } from "./test-result.js";

function checkLags(lags: number): void {
  if (!Number.isInteger(lags) || lags < 1)
    throw new RangeError(`The number of lags must be a whole number from 1, not ${lags}.`);
}

/** Ljung and Box's (1978) test that the first `lags` autocorrelations are zero. NaN with `lags` values or fewer. */
export function ljungBoxTest(values: ArrayLike<number>, lags: number): TestResult {
  checkLags(lags);
  const count = values.length;
  if (count <= lags) return UNDEFINED_TEST;
  const centre = mean(values);
  const squares = centralMoments(values).second * count;
  let total = 0;
  for (let lag = 1; lag <= lags; lag++) {
    let products = 0;
    for (let t = lag; t < count; t++) products += (values[t] - centre) * (values[t - lag] - centre);
    total += (products / squares) ** 2 / (count - lag);
  }
  return chiSquaredTest(count * (count + 2) * total, lags);
}

/**
 * Engle's (1982) test that `lags` past squared deviations from the mean do not predict the next: the regression's
 * R² times its length. NaN with 2 `lags` + 1 values or fewer.
 */
export function archLmTest(values: ArrayLike<number>, lags: number): TestResult {
  checkLags(lags);
  const count = values.length - lags;
  const centre = mean(values);
  const scale = centralMoments(values).second;
  if (count <= lags + 1 || !(scale > 0 && scale < Infinity)) return UNDEFINED_TEST;
  const squares = Float64Array.from(values, (value) => (value - centre) ** 2 / scale);
  const design = matrix(count, lags + 1);
  for (let t = 0; t < count; t++) {
    design.data.set(squares.subarray(t, t + lags), t * (lags + 1));
    design.data[t * (lags + 1) + lags] = 1;
  }
  const observed = squares.subarray(lags);
  const coefficients = leastSquares(design, matrix(count, 1, observed));
  if (!coefficients) return UNDEFINED_TEST;
  const explained = centralMoments(multiplyVector(design, coefficients.data)).second;
  return chiSquaredTest((count * explained) / centralMoments(observed).second, lags);
}

/** Jarque and Bera's (1980) test that the skewness and kurtosis are those of a normal distribution. */
export function jarqueBeraTest(values: ArrayLike<number>): TestResult {
  return chiSquaredTest((values.length / 6) * (skewness(values) ** 2 + (kurtosis(values) - 3) ** 2 / 4), 2);
}
