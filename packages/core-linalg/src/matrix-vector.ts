import type { Matrix } from "./matrix.js";
import type { Vector } from "./vector.js";

/** A x. Four rows at a time, since one running sum leaves the processor waiting on each addition. */
export function multiplyVector(a: Matrix, x: Vector, out: Vector = new Float64Array(a.rows)): Vector {
  const { rows, columns: n, data } = a;
  let i = 0;
  for (; i + 4 <= rows; i += 4) {
    let s0 = 0,
      s1 = 0,
      s2 = 0,
      s3 = 0;
    for (let j = 0, k = i * n; j < n; j++, k++) {
      const value = x[j];
      s0 += data[k] * value;
      s1 += data[k + n] * value;
      s2 += data[k + 2 * n] * value;
      s3 += data[k + 3 * n] * value;
    }
    out[i] = s0;
    out[i + 1] = s1;
    out[i + 2] = s2;
    out[i + 3] = s3;
  }
  for (; i < rows; i++) {
    let total = 0;
    for (let j = 0; j < n; j++) total += data[i * n + j] * x[j];
    out[i] = total;
  }
  return out;
}

/** A' x. Rows whose entry of x is zero cost nothing, which suits sparse weights and tail scenarios. */
export function multiplyTransposedVector(a: Matrix, x: Vector, out: Vector = new Float64Array(a.columns)): Vector {
  const { rows, columns, data } = a;
  out.fill(0);
  for (let i = 0; i < rows; i++) {
    const factor = x[i];
    if (factor === 0) continue;
    for (let j = 0, k = i * columns; j < columns; j++, k++) out[j] += data[k] * factor;
  }
  return out;
}

/** x' A x. */
export function quadraticForm(a: Matrix, x: Vector): number {
  const { rows: n, data } = a;
  let total = 0;
  for (let i = 0; i < n; i++) {
    if (x[i] === 0) continue;
    let inner = 0;
    for (let j = 0, k = i * n; j < n; j++, k++) inner += data[k] * x[j];
    total += x[i] * inner;
  }
  return total;
}
