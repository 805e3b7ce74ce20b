import {
  type Matrix,
  type Vector,
  dot,
  matrix,
  multiplyTransposedVector,
  multiplyVector,
  row,
  transpose,
} from "@tailfolio/core-linalg";
import { columnMeans, demean } from "@tailfolio/core-stats";
import { type Recursion, type Variance, filter, meanSquare } from "./recursion.js";

/** A window's errors as the market's move, times each asset's beta, plus residuals. */
export interface Decomposition {
  readonly mean: Vector;
  /** Periods by assets. */
  readonly errors: Matrix;
  /** The portfolio with the same volatility in each asset. */
  readonly marketWeights: Vector;
  readonly market: Vector;
  readonly betas: Vector;
  /** Assets by periods. A row is zero if the market explains its asset wholly, as when it is the only one. */
  readonly residuals: Matrix;
}

/** A share of a variance below this is rounding. */
const ROUNDING = 1e-20;

export function decompose(values: Matrix): Decomposition {
  const { rows, columns: n } = values;
  const mean = columnMeans(values);
  const errors = demean(values, mean);
  const residuals = transpose(errors);
  const variances = mean.map((_, j) => meanSquare(row(residuals, j)));
  const marketWeights = variances.map((variance) => (variance > 0 ? 1 / (n * Math.sqrt(variance)) : 0));
  const market = multiplyVector(errors, marketWeights);
  if (meanSquare(market) < ROUNDING) for (const part of [market, marketWeights]) part.fill(0);
  const squares = dot(market, market) || 1;
  const betas = multiplyTransposedVector(errors, market).map((product) => product / squares);
  for (let j = 0; j < n; j++) {
    const own = row(residuals, j);
    for (let t = 0; t < rows; t++) own[t] -= betas[j] * market[t];
    if (meanSquare(own) < ROUNDING * variances[j]) own.fill(0);
  }
  return { mean, errors, marketWeights, market, betas, residuals };
}

export interface FilteredResiduals {
  /** Assets by periods, each with a mean square of 1, or 0. */
  readonly standardised: Matrix;
  readonly next: readonly Variance[];
  /** What each row was divided by to get that mean square. */
  readonly sizes: Vector;
}

export function filterResiduals({ residuals, market }: Decomposition, recursion: Recursion): FilteredResiduals {
  const standardised = matrix(residuals.rows, residuals.columns);
  const sizes = new Float64Array(residuals.rows);
  const next = Array.from(sizes, (_, j) => {
    const [own, out] = [row(residuals, j), row(standardised, j)];
    const { before, next: variance } = filter(recursion, own, market);
    if (variance.level === 0) return variance;
    for (let t = 0; t < own.length; t++) out[t] = own[t] / Math.sqrt(before[t]);
    const size = Math.sqrt(meanSquare(out));
    for (let t = 0; t < own.length; t++) out[t] /= size;
    sizes[j] = size;
    return variance;
  });
  return { standardised, next, sizes };
}
