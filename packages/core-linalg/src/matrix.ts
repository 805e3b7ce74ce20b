import type { Vector } from "./vector.js";

/** A dense matrix in row-major order: entry (i, j) is `data[i * columns + j]`. Plain data, so it crosses threads. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

/** Wraps `data` without copying it; zeros by default. */
export function matrix(rows: number, columns: number, data: Float64Array = new Float64Array(rows * columns)): Matrix {
  if (data.length !== rows * columns)
    throw new RangeError(`A ${rows} by ${columns} matrix cannot hold ${data.length} values.`);
  return { rows, columns, data };
}

export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const result = matrix(rows.length, rows[0]?.length ?? 0);
  rows.forEach((values, i) => {
    if (values.length !== result.columns)
      throw new RangeError(`Row ${i + 1} has ${values.length} values, but row 1 has ${result.columns}.`);
    result.data.set(values, i * result.columns);
  });
  return result;
}

export function fromColumns(columns: readonly ArrayLike<number>[]): Matrix {
  return transpose(fromRows(columns));
}

export function toRows(a: Matrix): number[][] {
  return Array.from({ length: a.rows }, (_, i) => Array.from(row(a, i)));
}

export function identity(size: number): Matrix {
  const result = matrix(size, size);
  for (let i = 0; i < size; i++) result.data[i * size + i] = 1;
  return result;
}

export function copyMatrix(a: Matrix): Matrix {
  return matrix(a.rows, a.columns, a.data.slice());
}

/** A view of row `i`: writing to it writes to the matrix. */
export function row(a: Matrix, i: number): Vector {
  return a.data.subarray(i * a.columns, (i + 1) * a.columns);
}

/** A view of rows `start` up to, but not including, `end`. */
export function rowRange(a: Matrix, start: number, end: number): Matrix {
  return matrix(end - start, a.columns, a.data.subarray(start * a.columns, end * a.columns));
}

/** A copy of column `j`. */
export function column(a: Matrix, j: number): Vector {
  const result = new Float64Array(a.rows);
  for (let i = 0; i < a.rows; i++) result[i] = a.data[i * a.columns + j];
  return result;
}

export function selectColumns(a: Matrix, columns: readonly number[]): Matrix {
  const result = matrix(a.rows, columns.length);
  for (let i = 0, k = 0; i < a.rows; i++) {
    for (let j = 0; j < columns.length; j++) result.data[k++] = a.data[i * a.columns + columns[j]];
  }
  return result;
}

export function diagonal(a: Matrix): Vector {
  return new Float64Array(a.rows).map((_, i) => a.data[i * a.columns + i]);
}

export function transpose(a: Matrix): Matrix {
  const result = matrix(a.columns, a.rows);
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.columns; j++) result.data[j * a.rows + i] = a.data[i * a.columns + j];
  }
  return result;
}

/** D A D for the diagonal matrix D of `scales`: takes correlations to covariances, and back with reciprocals. */
export function scaleSymmetric(a: Matrix, scales: Vector): Matrix {
  const n = a.rows;
  const result = matrix(n, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) result.data[i * n + j] = a.data[i * n + j] * (scales[i] * scales[j]);
  }
  return result;
}

/** Copies the lower triangle of a square matrix over the upper one, in place. */
export function mirrorLower(a: Matrix): Matrix {
  const { rows: n, data } = a;
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) data[j * n + i] = data[i * n + j];
  return a;
}
