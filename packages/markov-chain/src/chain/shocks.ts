import type { ContinuousDistribution, Distribution } from "@tailfolio/core-stats";

/** What a chain asks of the innovations, which have mean 0 and variance 1. */
export type ShockLaw = Pick<ContinuousDistribution, "cdf" | "quantile" | "density">;

const STEP = 1e-4;

/** A law that states no density gets the slope of its cdf. */
export function shockLawOf(law: Distribution): ShockLaw {
  if ("density" in law) return law as ContinuousDistribution;
  return {
    cdf: (z) => law.cdf(z),
    quantile: (p) => law.quantile(p),
    density: (z) => Math.max(law.cdf(z + STEP) - law.cdf(z - STEP), 0) / (2 * STEP),
  };
}

/** Points and probabilities that stand for a law between two bounds. */
export interface Shocks {
  readonly values: Float64Array;
  readonly weights: Float64Array;
}

/** The midpoint rule in asinh z: fine near the peak, sparse in the tails, with the kink of |z| on a boundary. */
export function shocksOf(law: ShockLaw, low: number, high: number, count: number): Shocks {
  const half = count / 2;
  const values = new Float64Array(count);
  const weights = new Float64Array(count);
  const steps = [Math.asinh(low) / half, Math.asinh(high) / half];
  let mass = 0;
  for (let k = 0; k < count; k++) {
    const step = steps[k & 1];
    const z = (values[k] = Math.sinh(((k >> 1) + 0.5) * step));
    mass += weights[k] = law.density(z) * Math.sqrt(1 + z * z) * Math.abs(step);
  }
  for (let k = 0; k < count; k++) weights[k] /= mass;
  return { values, weights };
}
