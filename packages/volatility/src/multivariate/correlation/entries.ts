import { type Matrix, type Vector, matrix } from "@tailfolio/core-linalg";

/** Some entries of a symmetric matrix, as a list: the whole diagonal, then pairs below it. */
export interface Entries {
  readonly size: number;
  readonly count: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

export function entriesOf(size: number, pairs: readonly (readonly [number, number])[]): Entries {
  const count = size + pairs.length;
  const [rows, columns] = [0, 1].map((side) =>
    new Int32Array(count).map((_, k) => (k < size ? k : pairs[k - size][side])),
  );
  return { size, count, rows, columns };
}

/** Row by row. */
export function allEntries(size: number): Entries {
  const count = (size * (size + 1)) / 2;
  const [rows, columns] = [new Int32Array(count), new Int32Array(count)];
  for (let i = 0, k = size; i < size; i++) {
    rows[i] = columns[i] = i;
    rows.fill(i, k, k + i);
    for (let j = 0; j < i; j++) columns[k++] = j;
  }
  return { size, count, rows, columns };
}

export function pick({ size, rows, columns }: Entries, { data }: Matrix): Vector {
  const picked = new Float64Array(rows.length);
  for (let k = 0; k < picked.length; k++) picked[k] = data[rows[k] * size + columns[k]];
  return picked;
}

/** The inverse of `pick`. */
export function spread({ size, rows, columns }: Entries, values: Vector): Matrix {
  const whole = matrix(size, size);
  for (let k = 0; k < values.length; k++)
    whole.data[rows[k] * size + columns[k]] = whole.data[columns[k] * size + rows[k]] = values[k];
  return whole;
}
