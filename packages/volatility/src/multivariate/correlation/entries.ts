import type { Matrix, Vector } from "@tailfolio/core-linalg";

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
  const pairs: [number, number][] = [];
  for (let i = 1; i < size; i++) for (let j = 0; j < i; j++) pairs.push([i, j]);
  return entriesOf(size, pairs);
}

export function pick({ size, rows, columns }: Entries, { data }: Matrix): Vector {
  return Float64Array.from(rows, (i, k) => data[i * size + columns[k]]);
}
