import { wasm } from "./generated/cholesky.js";
import { type Kernel, lazyKernel } from "./kernel.js";
import { type Matrix, identity, matrix, row } from "./matrix.js";
import type { Vector } from "./vector.js";

interface CholeskyExports {
  factorPanel(at: number, panels: number, n: number, first: number): number;
}

/** Below the first size, copying costs more than the kernel saves. Above the second, its scratch space would pass a gigabyte. */
const [KERNEL_FROM, KERNEL_TO] = [32, 8192];
const choleskyKernel = lazyKernel<CholeskyExports>(wasm);

/**
 * The lower factor L of A = L L', or `undefined` if A is not positive definite. Reads only A's lower triangle.
 * Written here, not taken from ml-matrix, because likelihoods call it once a period and pass `out` to avoid allocating.
 */
export function cholesky(a: Matrix, out: Matrix = matrix(a.rows, a.rows)): Matrix | undefined {
  const { rows: n, data } = a;
  const kernel = n >= KERNEL_FROM && n <= KERNEL_TO ? choleskyKernel() : undefined;
  if (kernel) return blockedCholesky(kernel, a, out);
  const factor = out.data;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = data[i * n + j];
      for (let k = 0; k < j; k++) rest -= factor[i * n + k] * factor[j * n + k];
      if (j < i) factor[i * n + j] = rest / factor[j * n + j];
      else if (rest > 0 && rest < Infinity) factor[i * n + i] = Math.sqrt(rest);
      else return undefined;
    }
    for (let j = i + 1; j < n; j++) factor[i * n + j] = 0;
  }
  return out;
}

function blockedCholesky(kernel: Kernel<CholeskyExports>, { rows: n, data }: Matrix, out: Matrix): Matrix | undefined {
  const size = (n + 3) & ~3;
  const at = kernel.base + 8 * size * size;
  const staged = new Float64Array(kernel.reserve(at + 8 * n * n), at, n * n);
  staged.set(data);
  for (let i = 0; i < n; i += 4) if (!kernel.exports.factorPanel(at, kernel.base, n, i)) return undefined;
  out.data.set(staged);
  return out;
}

/** Solves L x = b for a lower triangular L. `out` may be `b`. */
export function solveLower(factor: Matrix, b: Vector, out: Vector = new Float64Array(b.length)): Vector {
  const { rows: n, data } = factor;
  for (let i = 0; i < n; i++) {
    let rest = b[i];
    for (let k = 0; k < i; k++) rest -= data[i * n + k] * out[k];
    out[i] = rest / data[i * n + i];
  }
  return out;
}

/** Solves L L' x = b, given the Cholesky factor L. `out` may be `b`. */
export function choleskySolve(factor: Matrix, b: Vector, out: Vector = new Float64Array(b.length)): Vector {
  const { rows: n, data } = factor;
  solveLower(factor, b, out);
  for (let i = n - 1; i >= 0; i--) {
    const value = (out[i] /= data[i * n + i]);
    for (let k = 0; k < i; k++) out[k] -= data[i * n + k] * value;
  }
  return out;
}

/** The inverse of L L', given the Cholesky factor L. */
export function choleskyInverse(factor: Matrix): Matrix {
  const inverse = identity(factor.rows);
  for (let i = 0; i < factor.rows; i++) choleskySolve(factor, row(inverse, i), row(inverse, i));
  return inverse;
}
