import {
  type Matrix,
  type Vector,
  dot,
  matrix,
  multiplyTransposedVector,
  row,
  sum,
  transpose,
} from "@tailfolio/core-linalg";
import { columnMeans, demean } from "@tailfolio/core-stats";
import { type Recursion, type Variance, filter, meanSquare } from "./recursion.js";

/** A window's errors as the market's move, times each asset's beta, plus residuals. */
export interface Decomposition {
  readonly mean: Vector;
  /** Periods by assets. */
  readonly errors: Matrix;
  /** From 0 to 1: how much each asset counts in what the assets share. */
  readonly relevance: Vector;
  /** The market's move in a period with these errors. */
  moveOf(errors: Vector): number;
  readonly market: Vector;
  readonly betas: Vector;
  /** Assets by periods. A row is zero if the market explains its asset wholly, as when it is the only one. */
  readonly residuals: Matrix;
}

/** A share of a variance below this is rounding. */
const ROUNDING = 1e-20;
/** In standard deviations. An asset that moves this much more than any other has news of its own, and at twice this it is sure. */
const MOST_LEAD = 3;

export function decompose(values: Matrix, relevance: Vector): Decomposition {
  const { rows, columns: n } = values;
  const mean = columnMeans(values);
  const errors = demean(values, mean);
  const residuals = transpose(errors);
  const variances = mean.map((_, j) => meanSquare(row(residuals, j)));
  const units = variances.map((variance, j) => (variance > 0 ? relevance[j] / Math.sqrt(variance) : 0));
  const total = sum(relevance);
  const moveOf = (period: Vector): number => marketMove(period, units, relevance, total);
  const market = new Float64Array(rows).map((_, t) => moveOf(row(errors, t)));
  if (meanSquare(market) < ROUNDING) for (const part of [market, units]) part.fill(0);
  const squares = dot(market, market) || 1;
  const betas = multiplyTransposedVector(errors, market).map((product) => product / squares);
  for (let j = 0; j < n; j++) {
    const own = row(residuals, j);
    for (let t = 0; t < rows; t++) own[t] -= betas[j] * market[t];
    if (meanSquare(own) < ROUNDING * variances[j]) own.fill(0);
  }
  return { mean, errors, relevance, moveOf, market, betas, residuals };
}

/** The return of the portfolio with the same volatility in each asset, less a crash that is one asset's alone. */
function marketMove(errors: Vector, units: Vector, relevance: Vector, total: number): number {
  let move = 0;
  let largest = 0;
  let second = 0;
  let leader = 0;
  for (let j = 0; j < errors.length; j++) {
    const own = errors[j] * units[j];
    const size = Math.abs(own);
    move += own;
    if (size <= second) continue;
    second = Math.min(size, largest);
    if (size <= largest) continue;
    largest = size;
    leader = j;
  }
  // An asset with no others beside it is the market.
  const others = Math.min(total - relevance[leader], 1);
  const lead = largest - second;
  const own = lead * Math.min(Math.max(lead / MOST_LEAD - 1, 0), 1);
  return (move - Math.sign(errors[leader]) * others * own) / total;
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
