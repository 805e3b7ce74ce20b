import {
  type Eigenpairs,
  type Matrix,
  type Vector,
  dot,
  gram,
  leadingEigenpairs,
  matrix,
  multiplyTransposedVector,
  multiplyVector,
  row,
  sum,
  transpose,
} from "@tailfolio/core-linalg";
import { InputError, type Returns } from "@tailfolio/core-plugin";
import { columnMeans, demean } from "@tailfolio/core-stats";
import type { Structure } from "./structure.js";

const MOST_CHOSEN = 20;
/** Up to this size, forming the matrix of products once is faster than passing over the returns at every step. */
const MOST_FORMED = 600;
/** An eigenvalue below this share of the largest is zero. */
const NULL = 1e-12;

/** The leading principal components of the sample covariance: `count` of them, or as many as the data supports. */
export function principalComponents({ values }: Returns, count: number | undefined): Structure {
  const { rows, columns: n } = values;
  const mean = columnMeans(values);
  const errors = demean(values, mean);
  const most = count ?? Math.min(MOST_CHOSEN, Math.max(1, Math.floor(Math.sqrt(Math.min(n, rows)) - 0.5)));
  const { values: sizes, vectors } = leadingDirections(errors, most);
  const rank = sizes.filter((size) => size > NULL * sizes[0]).length;
  if (count !== undefined && rank < count)
    throw new InputError(
      `The returns vary in only ${rank} independent ways, so they have no ${count} factors. Ask for fewer.`,
      { code: "too-many-factors", options: ["estimator"] },
    );
  const kept = count ?? chooseCount(sizes.subarray(0, rank), errors);
  const directions = matrix(kept, n, vectors.data.slice(0, kept * n));
  for (let k = 0; k < kept; k++) {
    // The first factor then rises with the market, which a model of asymmetric volatility relies on.
    const direction = row(directions, k);
    const scale = (sum(direction) < 0 ? -1 : 1) / Math.sqrt(dot(direction, direction));
    for (let j = 0; j < n; j++) direction[j] *= scale;
  }
  const factorsOf = (later: Matrix): Matrix => {
    const factors = matrix(later.rows, kept);
    for (let t = 0; t < later.rows; t++) multiplyVector(directions, row(later, t), row(factors, t));
    return factors;
  };
  // Scaled so that equal weights have an exposure of about 1 to a factor that moves all assets alike.
  const root = Math.sqrt(n);
  const loadings = transpose(directions);
  for (let k = 0; k < loadings.data.length; k++) {
    loadings.data[k] *= root;
    directions.data[k] /= root;
  }
  return {
    names: Array.from({ length: kept }, (_, k) => `PC${k + 1}`),
    mean,
    loadings,
    errors,
    factors: factorsOf(errors),
    factorsOf: (_, later) => factorsOf(later),
  };
}

/** The leading eigenvalues of X' X, with vectors of any length. It works on X X' where that is smaller. */
function leadingDirections(errors: Matrix, count: number): Eigenpairs {
  const { rows, columns: n } = errors;
  const size = Math.min(rows, n);
  const products = size <= MOST_FORMED ? gram(n <= rows ? errors : transpose(errors)) : undefined;
  const times = (x: Vector): Vector => (products ? multiplyVector(products, x) : timesProducts(errors, x));
  const { values, vectors } = leadingEigenpairs(times, products ? size : n, count);
  if (vectors.columns === n) return { values, vectors };
  const directions = matrix(count, n);
  for (let k = 0; k < count; k++) multiplyTransposedVector(errors, row(vectors, k), row(directions, k));
  return { values, vectors: directions };
}

/** X' X x in one pass over X, four rows at a time while they are in the cache. */
function timesProducts({ rows, columns: n, data }: Matrix, x: Vector): Vector {
  const [out, sums] = [new Float64Array(n), new Float64Array(4)];
  let t = 0;
  for (; t + 4 <= rows; t += 4) {
    multiplyVector(matrix(4, n, data.subarray(t * n, (t + 4) * n)), x, sums);
    const [a, b, c, d] = sums;
    for (let j = 0, k = t * n; j < n; j++, k++)
      out[j] += a * data[k] + b * data[k + n] + c * data[k + 2 * n] + d * data[k + 3 * n];
  }
  for (; t < rows; t++) {
    const total = dot(data.subarray(t * n, (t + 1) * n), x);
    for (let j = 0; j < n; j++) out[j] += total * data[t * n + j];
  }
  return out;
}

/** Sampling noise carries the largest eigenvalue of pure noise a little past its limit. */
const MARGIN = 1.1;

/** The components above Marchenko and Pastur's edge for the variance that they leave, and at least one. */
function chooseCount(sizes: Vector, { rows, columns: n, data }: Matrix): number {
  let unexplained = dot(data, data) - sizes[0];
  let count = 1;
  for (; count < sizes.length; unexplained -= sizes[count++]) {
    const [assets, periods] = [n - count, rows - 1 - count];
    const edge = (unexplained * (Math.sqrt(assets) + Math.sqrt(periods)) ** 2) / (assets * periods);
    if (sizes[count] <= MARGIN * edge) break;
  }
  return count;
}
