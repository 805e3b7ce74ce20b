import { type Matrix, type Vector, gram, multiply, quadraticForm, row, transpose } from "@tailfolio/core-linalg";
import type { FactorView, Returns } from "@tailfolio/core-plugin";

/** A window's returns as means, plus loadings times factors, plus residuals. */
export interface Structure {
  readonly names: readonly string[];
  readonly mean: Vector;
  /** Assets by factors. */
  readonly loadings: Matrix;
  /** The window's returns less their means, and its factors less theirs. Periods are rows. */
  readonly errors: Matrix;
  readonly factors: Matrix;
  /** The factors of later periods, less the window's means. `errors` are those periods' returns less theirs. */
  factorsOf(rows: Returns, errors: Matrix): Matrix;
}

/** Each column's sum of squares. */
export function columnSquares({ rows, columns, data }: Matrix): Vector {
  const squares = new Float64Array(columns);
  for (let t = 0, k = 0; t < rows; t++) for (let j = 0; j < columns; j++, k++) squares[j] += data[k] * data[k];
  return squares;
}

/** A share of an asset's variance below this is rounding: the factors explain it wholly. */
const EXPLAINED = 1e-12;

/** The factors' sample covariance, and the diagonal that restores each asset's sample variance. */
export function sampleView({ names, mean, loadings, errors, factors }: Structure): FactorView {
  const covariance = gram(factors);
  for (let k = 0; k < covariance.data.length; k++) covariance.data[k] /= errors.rows - 1;
  const specific = columnSquares(errors).map((squares, j) => {
    const variance = squares / (errors.rows - 1);
    const rest = variance - quadraticForm(covariance, row(loadings, j));
    return rest > EXPLAINED * variance ? rest : 0;
  });
  return { names, mean, loadings, covariance, specific };
}

/** Assets by periods. */
export function residualsOf(loadings: Matrix, errors: Matrix, factors: Matrix): Matrix {
  const residuals = multiply(loadings, transpose(factors));
  const { rows: n, columns: periods, data } = residuals;
  for (let j = 0, k = 0; j < n; j++) for (let t = 0; t < periods; t++, k++) data[k] = errors.data[t * n + j] - data[k];
  return residuals;
}
