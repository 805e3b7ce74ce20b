import { type Kernel, type Vector, lazyKernel } from "@tailfolio/core-linalg";
import { wasm } from "../../generated/inverse.js";

interface InverseExports {
  invert(entries: number, work: number, size: number): number;
}

const inverseKernel = lazyKernel<InverseExports>(wasm);

/** Writes the inverse, and returns the determinant of the matrix scaled to a unit diagonal: NaN if it is not positive definite. */
export type Inverter = (entries: Vector, inverse: Vector) => number;

/** For symmetric matrices listed as `allEntries`, by Goodnight's (1979) sweep of the lower triangle. */
export function inverterOf(size: number): Inverter {
  const kernel = inverseKernel();
  return kernel ? simdInverter(kernel, size) : plainInverter(size);
}

function simdInverter(kernel: Kernel<InverseExports>, size: number): Inverter {
  const count = (size * (size + 1)) / 2;
  const work = kernel.base + 16 * Math.ceil(count / 2);
  let staged = new Float64Array(0);
  return (entries, inverse) => {
    // The view is emptied when another inverter grows the memory.
    if (staged.length === 0) staged = new Float64Array(kernel.reserve(work + 8 * (size + 2) ** 2), kernel.base, count);
    staged.set(entries);
    const determinant = kernel.exports.invert(kernel.base, work, size);
    inverse.set(staged);
    return determinant;
  };
}

function plainInverter(n: number): Inverter {
  const [a, column] = [new Float64Array(n * n), new Float64Array(n)];
  return (entries, inverse) => {
    for (let i = 0, k = n; i < n; i++) {
      for (let j = 0; j < i; j++) a[i * n + j] = entries[k++];
      a[i * n + i] = entries[i];
    }
    let determinant = 1;
    for (let p = 0; p < n; p++) {
      for (let j = 0; j < n; j++) column[j] = j < p ? a[p * n + j] : a[j * n + p];
      const pivot = column[p];
      if (!(pivot > 0)) return NaN;
      determinant *= pivot / entries[p];
      const reciprocal = 1 / pivot;
      for (let i = 0; i < n; i++) {
        const factor = column[i] * reciprocal;
        for (let j = 0, k = i * n; j <= i; j++, k++) a[k] -= factor * column[j];
      }
      for (let j = 0; j < n; j++) a[j < p ? p * n + j : j * n + p] = column[j] * reciprocal;
      a[p * n + p] = -reciprocal;
    }
    for (let i = 0, k = n; i < n; i++) {
      for (let j = 0; j < i; j++) inverse[k++] = -a[i * n + j];
      inverse[i] = -a[i * n + i];
    }
    return determinant;
  };
}
