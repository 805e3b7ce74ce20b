import {
  type Matrix,
  type Vector,
  cholesky,
  column,
  diagonal,
  dot,
  fromRows,
  row,
  solveLower,
  sum,
} from "@tailfolio/core-linalg";
import { type Moments, NotConvergedError } from "@tailfolio/core-plugin";
import { columnMeans, correlationOf, covariance, sampleQuantile } from "@tailfolio/core-stats";

const MAX_STEPS = 50;
/** Of an asset's variance over the window: the least that it may have in some rows, as where its price was stale. */
const LEAST_SHARE = 1e-4;

export interface Split {
  /** The rows of each part. */
  readonly calm: readonly number[];
  readonly turbulent: readonly number[];
}

/**
 * The mean and the covariance of some rows, with the correlations shrunk toward their average by n / (n + rows) for n
 * assets, so that fewer rows than assets still give a regular matrix.
 */
export function shrunkMoments(values: Matrix, chosen: readonly number[], variances: Vector): Moments {
  const rows = fromRows(chosen.map((t) => row(values, t)));
  const n = rows.columns;
  const mean = columnMeans(rows);
  const products = covariance(rows, mean);
  for (let i = 0; i < n; i++) products.data[i * n + i] = Math.max(products.data[i * n + i], LEAST_SHARE * variances[i]);
  const deviations = diagonal(products).map(Math.sqrt);
  // Held within (0, 0.99), since the target must be regular whatever the signs of the correlations.
  const average = n > 1 ? Math.min(Math.max((sum(correlationOf(products).data) - n) / (n * (n - 1)), 0), 0.99) : 0;
  const intensity = n / (n + rows.rows);
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++)
      if (i !== j)
        products.data[i * n + j] += intensity * (average * deviations[i] * deviations[j] - products.data[i * n + j]);
  return { mean, covariance: products };
}

/**
 * The `size` rows whose shrunk covariance has the least determinant that Rousseeuw and Van Driessen's (1999) concentration
 * steps reach. The two starts are not random: the rows nearest the medians, and those nearest the mean by Mahalanobis.
 */
export function minimumDeterminant(values: Matrix, size: number, variances: Vector): Split {
  const all = Array.from({ length: values.rows }, (_, t) => t);
  const nearest = (distances: readonly number[]): number[] =>
    all
      .toSorted((a, b) => distances[a] - distances[b])
      .slice(0, size)
      .sort((a, b) => a - b);
  const measure = (chosen: readonly number[]): { logDeterminant: number; next: number[] } => {
    const { mean, covariance: products } = shrunkMoments(values, chosen, variances);
    const root = cholesky(products);
    if (!root)
      throw new NotConvergedError(
        "The calm returns have no regular covariance. Leave out an asset that copies another.",
      );
    const white = mean.slice();
    const distances = all.map((t) => {
      for (let i = 0; i < white.length; i++) white[i] = values.data[t * white.length + i] - mean[i];
      return dot(solveLower(root, white, white), white);
    });
    return { logDeterminant: sum(diagonal(root).map(Math.log)), next: nearest(distances) };
  };
  const medians = variances.map((_, i) => sampleQuantile(column(values, i), 0.5));
  const fromMedians = all.map((t) =>
    row(values, t).reduce((total, value, i) => total + (value - medians[i]) ** 2 / variances[i], 0),
  );
  let best = { calm: all, logDeterminant: Infinity };
  for (let calm of [nearest(fromMedians), measure(all).next]) {
    // With shrinkage a step need not lower the determinant, so the steps end at the first that does not.
    for (let step = 0, last = Infinity; step < MAX_STEPS; step++) {
      const { logDeterminant, next } = measure(calm);
      if (!(logDeterminant < last)) break;
      if (logDeterminant < best.logDeterminant - 1e-10) best = { calm, logDeterminant };
      [calm, last] = [next, logDeterminant];
    }
  }
  const kept = new Set(best.calm);
  return { calm: best.calm, turbulent: all.filter((t) => !kept.has(t)) };
}
