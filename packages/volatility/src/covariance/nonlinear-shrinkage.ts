// Ledoit and Wolf (2022), "Quadratic shrinkage for large covariance matrices": quadratic-inverse shrinkage.
import {
  type Matrix,
  type Vector,
  dot,
  eigenpairs,
  gram,
  matrix,
  multiply,
  row,
  rowRange,
  sum,
  transpose,
} from "@tailfolio/core-linalg";
import {
  type Estimator,
  type Fit,
  InputError,
  defineEstimator,
  ellipticalForecast,
  independentPaths,
} from "@tailfolio/core-plugin";
import { columnMeans, demean, mean } from "@tailfolio/core-stats";

/** An eigenvalue below this share of the largest is zero, as for two assets that are the same. */
const NULL = 1e-13;
/** The eigenproblem has as many rows as the fewer of assets and periods, and its time grows with their cube. */
const MOST_EIGENVALUES = 2500;

/**
 * Moves each eigenvalue of the sample covariance toward its neighbours. Between refits the covariance stays as it is.
 * @throws InputError for more than 2,500 of both assets and returns.
 */
export const nonlinearShrinkage = defineEstimator({
  name: "nonlinear-shrinkage",
  description: "The sample covariance with each eigenvalue shrunk by its own amount, with normal returns",
  create: (): Estimator => ({
    check(periods, assets) {
      if (Math.min(periods, assets) > MOST_EIGENVALUES)
        throw new InputError(
          `nonlinear-shrinkage takes at most ${MOST_EIGENVALUES} assets or at most as many returns, not ${assets} by ${periods}. Shorten the window, or use factor.`,
        );
    },
    fit({ assets, values }) {
      const means = columnMeans(values);
      const forecast = ellipticalForecast(assets, () => ({
        mean: means,
        covariance: shrunkCovariance(demean(values, means)),
      }));
      const fit: Fit = {
        forecast: () => forecast,
        paths: (horizon, count, random) => independentPaths(forecast, horizon, count, random),
        advance: () => fit,
        summary: () => ({ converged: true, parameters: {} }),
        inSample: (weights, periods) => new Array(periods).fill(forecast.portfolio(weights)),
      };
      return fit;
    },
  }),
});

function shrunkCovariance(centred: Matrix): Matrix {
  const { rows, columns } = centred;
  const perPeriod = (products: Matrix): Matrix =>
    matrix(
      products.rows,
      products.columns,
      products.data.map((value) => value / (rows - 1)),
    );
  if (columns < rows) return shrinkNonlinearly(perPeriod(gram(centred)), rows - 1);
  // The products of the periods have the same eigenvalues, and are the smaller matrix.
  const { values, vectors } = eigenpairs(perPeriod(gram(transpose(centred))));
  const positive = positivePart(values, rows - 1);
  const directions = multiply(rowRange(vectors, 0, positive.length), centred);
  for (let k = 0; k < positive.length; k++)
    scale(row(directions, k), 1 / Math.sqrt(dot(row(directions, k), row(directions, k))));
  return recompose(positive, directions, rows - 1);
}

/**
 * A sample covariance or correlation matrix with its eigenvalues shrunk and its trace kept.
 * @param degreesOfFreedom The periods behind it, less 1 if their mean was taken off.
 */
export function shrinkNonlinearly(sample: Matrix, degreesOfFreedom: number): Matrix {
  const { values, vectors } = eigenpairs(sample);
  const positive = positivePart(values, degreesOfFreedom);
  return recompose(positive, rowRange(vectors, 0, positive.length), degreesOfFreedom);
}

const positivePart = (values: Vector, most: number): Vector =>
  values.filter((value, k) => k < most && value > NULL * values[0]);

function scale(values: Vector, factor: number): void {
  for (let j = 0; j < values.length; j++) values[j] *= factor;
}

/** The directions orthogonal to all rows of `directions` share one eigenvalue. */
function recompose(values: Vector, directions: Matrix, degreesOfFreedom: number): Matrix {
  const n = directions.columns;
  // With too few periods the other directions are unseen. With enough, they are combinations that truly have no risk.
  const isUnseen = n > degreesOfFreedom && values.length === degreesOfFreedom;
  const { shrunk, rest } = shrinkEigenvalues(values, isUnseen ? n : values.length, degreesOfFreedom);
  const weighted = matrix(directions.rows, n, directions.data.slice());
  shrunk.forEach((value, k) => scale(row(weighted, k), Math.sqrt(value)));
  const covariance = gram(weighted);
  if (rest === 0) return covariance;
  const seen = gram(directions).data;
  for (let k = 0; k < seen.length; k++) covariance.data[k] += rest * (Number(k % (n + 1) === 0) - seen[k]);
  return covariance;
}

function shrinkEigenvalues(values: Vector, size: number, degreesOfFreedom: number): { shrunk: Vector; rest: number } {
  const c = size / degreesOfFreedom;
  const bandwidth = (Math.min(c * c, 1 / (c * c)) / size) ** 0.35;
  const inverses = values.map((value) => 1 / value);
  const shrunk = inverses.map((own) => {
    // The smoothed Stein shrinker and its conjugate.
    let theta = 0;
    let conjugate = 0;
    for (const other of inverses) {
      const weight = other / (((other - own) ** 2 + (bandwidth * other) ** 2) * inverses.length);
      theta += weight * (other - own);
      conjugate += weight * bandwidth * other;
    }
    const amplitude = theta * theta + conjugate * conjugate;
    return 1 / (own * (c > 1 ? amplitude : (1 - c) ** 2 + 2 * c * (1 - c) * theta + c * c * amplitude));
  });
  const rest = c > 1 ? 1 / ((c - 1) * mean(inverses)) : 0;
  const factor = sum(values) / (sum(shrunk) + rest * (size - values.length));
  return { shrunk: shrunk.map((value) => factor * value), rest: factor * rest };
}
