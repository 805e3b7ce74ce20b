import {
  type Matrix,
  type Vector,
  dot,
  fromRows,
  gram,
  leadingEigenpairs,
  matrix,
  multiplyTransposedVector,
  multiplyVector,
  row,
  sum,
  transpose,
} from "@tailfolio/core-linalg";
import { meanSquare } from "./recursion.js";

/** A correlation matrix that need not be laid out: the mean products of the rows of `shared`, plus the diagonal `own`. */
export interface Correlations {
  /** Assets by periods. */
  readonly shared: Matrix;
  readonly own: Vector;
  readonly shrinkage: number;
  /** How many principal components were not shrunk. */
  readonly components: number;
}

const MOST_COMPONENTS = 20;
/** Up to this many assets, laying out their products costs less than the passes over the window that it saves. */
const MOST_LAID_OUT = 250;

/**
 * The residuals' correlations. Components above Marchenko and Pastur's edge, such as sectors, are real and stay whole.
 * The others hold the chance hedges that an optimiser would find, and shrink as under a prior worth a period an asset.
 * @param standardised Assets by periods, each with a mean square of 1, or 0.
 * @param relevance How much each asset counts in finding the components, and in the number of assets.
 */
export function shrinkCorrelations(standardised: Matrix, relevance: Vector): Correlations {
  const { rows: n, columns: periods } = standardised;
  const count = sum(relevance);
  const counted = relevantRows(standardised, relevance);
  const shrinkage = count / (count + periods);
  const kept = Math.sqrt(1 - shrinkage);
  const inAssets = counted.rows < periods;
  const products = inAssets && counted.rows <= MOST_LAID_OUT ? gram(transpose(counted)) : undefined;
  const times = (x: Vector): Vector =>
    products
      ? multiplyVector(products, x)
      : inAssets
        ? multiplyVector(counted, multiplyTransposedVector(counted, x))
        : multiplyTransposedVector(counted, multiplyVector(counted, x));
  const size = Math.min(counted.rows, periods);
  const { values, vectors } = leadingEigenpairs(times, size, Math.min(size, MOST_COMPONENTS));
  const components = values.filter((value) => value > (Math.sqrt(count) + Math.sqrt(periods)) ** 2).length;
  const shared = matrix(n, periods);
  for (let k = 0; k < shared.data.length; k++) shared.data[k] = kept * standardised.data[k];
  for (let k = 0; k < components; k++) {
    const series = inAssets ? multiplyTransposedVector(counted, row(vectors, k)) : row(vectors, k);
    const loadings = multiplyVector(standardised, series);
    const scale = (1 - kept) / dot(series, series);
    for (let j = 0, at = 0; j < n; j++)
      for (let t = 0; t < periods; t++, at++) shared.data[at] += scale * loadings[j] * series[t];
  }
  const own = new Float64Array(n).map((_, j) =>
    Math.max(meanSquare(row(standardised, j)) - meanSquare(row(shared, j)), 0),
  );
  return { shared, own, shrinkage, components };
}

function relevantRows(standardised: Matrix, relevance: Vector): Matrix {
  if (relevance.every((share) => share === 1)) return standardised;
  return fromRows(
    Array.from(relevance).flatMap((share, j) =>
      share > 0 ? [row(standardised, j).map((value) => value * Math.sqrt(share))] : [],
    ),
  );
}
