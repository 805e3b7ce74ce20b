export type Vector = Float64Array;

export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Adds `multiple` times `vector` to `to`, in place. */
export function addMultiple(to: Vector, multiple: number, vector: Vector): void {
  for (let k = 0; k < to.length; k++) to[k] += multiple * vector[k];
}

/** Divides every entry, in place. */
export function divideBy(values: Vector, divisor: number): Vector {
  for (let k = 0; k < values.length; k++) values[k] /= divisor;
  return values;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The largest absolute value; 0 if there are none. */
export function largestSize(values: Vector): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}

export function filled(length: number, value: number): Vector {
  return new Float64Array(length).fill(value);
}

export function unitVector(length: number, index: number): Vector {
  const result = new Float64Array(length);
  result[index] = 1;
  return result;
}

export function allFinite(values: ArrayLike<number>): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}
