import type { Vector } from "@tailfolio/core-linalg";
import { centralMoments, mean } from "../descriptive.js";
import { normalCdf, normalDensity } from "../normal-functions.js";
import { partialMomentByQuadrature, quantileByNewton, tailMeanFromPartialMoment } from "./continuous.js";
import type { ContinuousDistribution } from "./distribution.js";

/** A component this many standard deviations above a point adds under 1e-18 to the probability below it. */
const REACH = 8.9;

/** An equal mixture of normals with one positive standard deviation: a Gaussian kernel density. Keeps `centres`. */
export function normalMixture(centres: Vector, spread: number): ContinuousDistribution {
  const { second, third, fourth } = centralMoments(centres);
  const variance = second + spread * spread;
  const sharpness = 1 / spread;
  const law: ContinuousDistribution = {
    mean: mean(centres),
    variance,
    skewness: third / variance ** 1.5,
    kurtosis: (fourth + 6 * second * spread ** 2 + 3 * spread ** 4) / variance ** 2,
    density(x) {
      let total = 0;
      for (let k = 0; k < centres.length; k++) {
        const z = (x - centres[k]) * sharpness;
        if (Math.abs(z) < REACH) total += normalDensity(z);
      }
      return (total * sharpness) / centres.length;
    },
    cdf(x) {
      let total = 0;
      for (let k = 0; k < centres.length; k++) {
        const z = (x - centres[k]) * sharpness;
        if (z > -REACH) total += z < REACH ? normalCdf(z) : 1;
      }
      return total / centres.length;
    },
    quantile: (p) => quantileByNewton(law, p),
    tailMean: (side, alpha) => tailMeanFromPartialMoment(law, side, alpha),
    lowerPartialMoment(degree, target) {
      if (!Number.isInteger(degree) || degree === 0) return partialMomentByQuadrature(law, degree, target);
      let total = 0;
      for (let k = 0; k < centres.length; k++) {
        const z = (target - centres[k]) * sharpness;
        if (z > -REACH) total += normalPartialMoment(degree, z);
      }
      return (total * spread ** degree) / centres.length;
    },
  };
  return law;
}

/** By the recurrence L(n) = z L(n - 1) + (n - 1) L(n - 2). */
function normalPartialMoment(degree: number, z: number): number {
  let earlier = normalCdf(z);
  let moment = z * earlier + normalDensity(z);
  for (let n = 2; n <= degree; n++) {
    const next = z * moment + (n - 1) * earlier;
    earlier = moment;
    moment = next;
  }
  return moment;
}
