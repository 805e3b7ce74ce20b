// With v = u sqrt(diag Q), the density is -(ln |Q| - ln |diag Q| + v' inverse(Q) v) / 2. Goodnight's (1979) sweep of Q,
// bordered by v, leaves minus the inverse in Q's place, inverse(Q) v in the border and minus the distance in the corner.
import { type Kernel, type Vector, lazyKernel } from "@tailfolio/core-linalg";
import { wasm } from "../../generated/density.js";
import type { Density } from "./density.js";
import type { Entries } from "./entries.js";

interface DensityExports {
  density(entries: number, residuals: number, work: number, size: number): number;
}

const densityKernel = lazyKernel<DensityExports>(wasm);

/** For `allEntries`. */
export function jointDensity(entries: Entries): Density {
  const kernel = densityKernel();
  return kernel ? simdDensity(kernel, entries) : plainDensity(entries);
}

function simdDensity(kernel: Kernel<DensityExports>, { size, count }: Entries): Density {
  const residuals = kernel.base + 16 * ((count >> 1) + 1);
  const work = residuals + 16 * ((size >> 1) + 1);
  let [staged, stagedResiduals] = [new Float64Array(0), new Float64Array(0)];
  return (q, standardised, byQ, byStandardised) => {
    // The views are emptied when another density grows the memory.
    if (staged.length === 0) {
      const memory = kernel.reserve(work + 8 * (size + 4) ** 2);
      staged = new Float64Array(memory, kernel.base, count);
      stagedResiduals = new Float64Array(memory, residuals, size + 1);
    }
    staged.set(q);
    stagedResiduals.set(standardised);
    const determinant = kernel.exports.density(kernel.base, residuals, work, size);
    byQ.set(staged);
    if (byStandardised) for (let i = 0; i < size; i++) byStandardised[i] = stagedResiduals[i];
    return -0.5 * (Math.log(determinant) + stagedResiduals[size]);
  };
}

function plainDensity({ size }: Entries): Density {
  const n = size + 1;
  const border = size * n;
  const [a, first, second] = [new Float64Array(n * n), new Float64Array(n), new Float64Array(n)];
  return (q, standardised, byQ, byStandardised) => {
    for (let i = 0, k = size; i < size; i++) {
      for (let j = 0; j < i; j++) a[i * n + j] = q[k++];
      a[i * n + i] = q[i];
      a[border + i] = standardised[i] * Math.sqrt(q[i]);
    }
    a[border + size] = 0;
    const determinant = sweep(a, q, first, second);
    for (let i = 0, k = size; i < size; i++) {
      const solved = a[border + i];
      for (let j = 0; j < i; j++) byQ[k++] = solved * a[border + j] + a[i * n + j];
      const slope = -solved * Math.sqrt(q[i]);
      byQ[i] = 0.5 * (solved * solved + a[i * n + i] + (1 + slope * standardised[i]) / q[i]);
      if (byStandardised) byStandardised[i] = slope;
    }
    return -0.5 * (Math.log(determinant) - a[border + size]);
  };
}

/**
 * Sweeps the lower triangle on all but its last row, two pivots at a time, which halves the trips through memory.
 * Returns the product of the pivots over that of the `diagonal`: NaN if one is not positive.
 */
function sweep(a: Vector, diagonal: Vector, first: Vector, second: Vector): number {
  const n = first.length;
  const at = (i: number, j: number): number => (i < j ? j * n + i : i * n + j);
  let determinant = 1;
  for (let p = 0; p < n - 1; p += 2) {
    const both = p < n - 2;
    const pivot = a[p * n + p];
    const reciprocal = 1 / pivot;
    const share = a[at(p + 1, p)] * reciprocal;
    for (let j = 0; j < n; j++) second[j] = a[at(p + 1, j)] - share * (first[j] = a[at(p, j)]);
    const rest = second[p + 1];
    if (!(pivot > 0) || (both && !(rest > 0))) return NaN;
    determinant *= pivot / diagonal[p];
    if (both) determinant *= rest / diagonal[p + 1];
    const restReciprocal = both ? 1 / rest : 0;
    for (let i = 0; i < n; i++) {
      const x = first[i] * reciprocal,
        y = second[i] * restReciprocal;
      for (let j = 0, k = i * n; j <= i; j++, k++) a[k] -= x * first[j] + y * second[j];
    }
    for (let j = 0; j < n; j++) {
      const y = second[j] * restReciprocal;
      a[at(p, j)] = first[j] * reciprocal - share * y;
      if (both) a[at(p + 1, j)] = y;
    }
    a[p * n + p] = -reciprocal - share * share * restReciprocal;
    if (!both) break;
    a[at(p + 1, p)] = share * restReciprocal;
    a[at(p + 1, p + 1)] = -restReciprocal;
  }
  return determinant;
}
