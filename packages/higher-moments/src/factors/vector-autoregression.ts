import {
  type Matrix,
  type Vector,
  matrix,
  multiply,
  multiplyTransposedVector,
  rowRange,
  transpose,
} from "@tailfolio/core-linalg";
import { columnMeans, demean } from "@tailfolio/core-stats";
import { principalComponents } from "./principal-components.js";

/** The expected returns of a period, given those of the period before. */
export type ConditionalMean = (previous: Vector) => Vector;

export function constantMean(rows: Matrix): ConditionalMean {
  const means = columnMeans(rows);
  return () => means;
}

/** VAR(1) by least squares. It regresses on the principal components of the lagged returns, so collinear assets do no harm. */
export function vectorAutoregression(rows: Matrix): ConditionalMean {
  const [earlier, later] = [rowRange(rows, 0, rows.rows - 1), rowRange(rows, 1, rows.rows)];
  const [earlierMeans, laterMeans] = [columnMeans(earlier), columnMeans(later)];
  const { scores, whitening } = principalComponents(demean(earlier, earlierMeans));
  const sums = multiply(whitening, multiply(transpose(scores), later));
  const slopes = matrix(
    sums.rows,
    sums.columns,
    sums.data.map((total) => total / later.rows),
  );
  return (previous) =>
    multiplyTransposedVector(
      slopes,
      previous.map((value, i) => value - earlierMeans[i]),
    ).map((value, i) => value + laterMeans[i]);
}
