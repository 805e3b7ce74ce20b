import { type Matrix, type Vector, column, dot, matrix, multiply, selectColumns, sum } from "@tailfolio/core-linalg";
import { seededRandom } from "@tailfolio/core-stats";
import { fastIca } from "./fast-ica.js";
import { principalComponents, scaleColumns } from "./principal-components.js";

export interface ComponentOptions {
  /** How many of the largest principal components are rotated. All by default. */
  readonly factors?: number;
  readonly seed?: number;
  readonly maxIterations?: number;
}

/** Uncorrelated components with mean square 1: the factors, then the principal components that were left over. */
export interface IndependentComponents {
  readonly factors: number;
  /** Assets by components: a row is `mixing` times its components. Collinear assets give fewer components than assets. */
  readonly mixing: Matrix;
  /** Assets by factors: the factors are the rows times this. */
  readonly unmixing: Matrix;
  readonly converged: boolean;
}

export const ICA_ITERATIONS = 1000;

/**
 * FastICA of rows with mean zero. Factors come in order of the variance that they explain, and each is signed so that its
 * loadings sum to zero or more: a fall in a factor is bad news for the equal-weight portfolio, as a leverage term assumes.
 */
export function independentComponents(centred: Matrix, options: ComponentOptions = {}): IndependentComponents {
  const { factors: wanted = Infinity, seed = 1, maxIterations = ICA_ITERATIONS } = options;
  const { scores, whitening, loadings } = principalComponents(centred);
  const factors = Math.min(wanted, scores.columns);
  const leading = Array.from({ length: factors }, (_, k) => k);
  // Rounding can send the search to another optimum, so it runs on a copy that is the same in any unit and order of assets.
  const white = matrix(scores.rows, factors, selectColumns(scores, leading).data.map(Math.fround));
  const { rotation, converged } = fastIca(white, seededRandom(seed), maxIterations);

  const unsorted = multiply(selectColumns(loadings, leading), rotation);
  const summaries = leading.map((k) => describe(column(unsorted, k)));
  const order = leading.slice().sort((a, b) => summaries[b].variance - summaries[a].variance);
  const signs = Float64Array.from(order, (k) => (summaries[k].total < 0 ? -1 : 1));
  const arranged = (byFactor: Matrix): Matrix => scaleColumns(selectColumns(byFactor, order), signs);

  const mixing = matrix(loadings.rows, loadings.columns, loadings.data.slice());
  arranged(unsorted).data.forEach(
    (loading, at) => (mixing.data[Math.floor(at / factors) * mixing.columns + (at % factors)] = loading),
  );
  return { factors, mixing, unmixing: multiply(selectColumns(whitening, leading), arranged(rotation)), converged };
}

function describe(loadings: Vector): { variance: number; total: number } {
  return { variance: dot(loadings, loadings), total: sum(loadings) };
}
