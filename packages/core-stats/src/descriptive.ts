import {
  type Matrix,
  type Vector,
  copyMatrix,
  diagonal,
  divideBy,
  gram,
  scaleSymmetric,
  sum,
} from "@tailfolio/core-linalg";

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** The second, third and fourth moments about the mean, divided by T. */
export function centralMoments(values: ArrayLike<number>): { second: number; third: number; fourth: number } {
  const centre = mean(values);
  let second = 0,
    third = 0,
    fourth = 0;
  for (let t = 0; t < values.length; t++) {
    const deviation = values[t] - centre;
    const square = deviation * deviation;
    second += square;
    third += square * deviation;
    fourth += square * square;
  }
  return { second: second / values.length, third: third / values.length, fourth: fourth / values.length };
}

/** Divides by T - 1. */
export function variance(values: ArrayLike<number>): number {
  return (centralMoments(values).second * values.length) / (values.length - 1);
}

export function standardDeviation(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values));
}

export function skewness(values: ArrayLike<number>): number {
  const { second, third } = centralMoments(values);
  return third / second ** 1.5;
}

/** Not in excess: 3 for the normal distribution. */
export function kurtosis(values: ArrayLike<number>): number {
  const { second, fourth } = centralMoments(values);
  return fourth / second ** 2;
}

/** Interpolates between order statistics, as R and NumPy do by default. */
export function sampleQuantile(values: ArrayLike<number>, p: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = p * (sorted.length - 1);
  const below = Math.floor(position);
  return position === below ? sorted[below] : sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

export function columnMeans(observations: Matrix): Vector {
  const { rows, columns, data } = observations;
  const totals = new Float64Array(columns);
  for (let k = 0; k < rows * columns; k += columns) for (let j = 0; j < columns; j++) totals[j] += data[k + j];
  return divideBy(totals, rows);
}

/** A copy with `means` taken from every row. */
export function demean(observations: Matrix, means: Vector = columnMeans(observations)): Matrix {
  const centred = copyMatrix(observations);
  const { rows, columns, data } = centred;
  for (let k = 0; k < rows * columns; k += columns) for (let j = 0; j < columns; j++) data[k + j] -= means[j];
  return centred;
}

/** The covariance of the columns; divides by T - 1. */
export function covariance(observations: Matrix, means?: Vector): Matrix {
  const result = gram(demean(observations, means));
  divideBy(result.data, observations.rows - 1);
  return result;
}

/** A column with no variance is uncorrelated with the others. */
export function correlationOf(covariances: Matrix): Matrix {
  const reciprocals = diagonal(covariances).map((value) => (value > 0 ? 1 / Math.sqrt(value) : 0));
  const result = scaleSymmetric(covariances, reciprocals);
  for (let i = 0; i < result.rows; i++) result.data[i * result.rows + i] = 1;
  return result;
}
