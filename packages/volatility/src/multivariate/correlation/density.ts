import type { Vector } from "@tailfolio/core-linalg";
import type { Entries } from "./entries.js";

/**
 * One period's normal log density of standardised residuals whose correlation is that of Q, without its constant.
 * Writes the slopes in Q's entries, and in the residuals if asked. NaN where Q is not positive definite.
 */
export type Density = (q: Vector, standardised: Vector, byQ: Vector, byStandardised?: Vector) => number;

/** The composite likelihood of Pakel, Shephard, Sheppard and Engle (2021): a sum over pairs, weighted to count each asset once. */
export function pairwiseDensity({ size, count, rows, columns }: Entries): Density {
  const weight = size / (2 * (count - size));
  const scales = new Float64Array(size);
  return (q, standardised, byQ) => {
    for (let i = 0; i < size; i++) {
      scales[i] = 1 / Math.sqrt(q[i]);
      byQ[i] = 0;
    }
    let total = 0;
    let product = 1;
    for (let k = size; k < count; k++) {
      const i = rows[k],
        j = columns[k];
      const x = standardised[i],
        y = standardised[j];
      const scale = scales[i] * scales[j];
      const rho = q[k] * scale;
      const unexplained = 1 - rho * rho;
      if (!(unexplained > 0)) return NaN;
      const precision = 1 / unexplained;
      const distance = (x * x + y * y - 2 * rho * x * y) * precision;
      const byRho = weight * (rho + x * y - rho * distance) * precision;
      byQ[k] = byRho * scale;
      byQ[i] += byRho * rho;
      byQ[j] += byRho * rho;
      total += distance;
      product *= unexplained;
      if (product > 1e-150) continue;
      total += Math.log(product);
      product = 1;
    }
    for (let i = 0; i < size; i++) byQ[i] *= -0.5 / q[i];
    return -0.5 * weight * (total + Math.log(product));
  };
}
