import type { Vector } from "@tailfolio/core-linalg";
import { centralMoments, mean } from "../descriptive.js";
import { normalCdf, normalDensity, normalQuantile } from "../normal-functions.js";
import {
  partialMomentByQuadrature,
  quantileByNewton,
  rememberingLast,
  tailMeanFromPartialMoment,
} from "./continuous.js";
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
    quantile: rememberingLast((p) => quantileBySeries(law, centres, spread, p) ?? quantileByNewton(law, p)),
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

/**
 * Inverts the cdf's cubic Taylor series, whose terms all come from one pass. The error goes as the fourth power of the
 * step, so two or three passes do. Gives nothing if they do not settle, as in a gap between the centres.
 */
function quantileBySeries(law: ContinuousDistribution, centres: Vector, spread: number, p: number): number | undefined {
  const sharpness = 1 / spread;
  let x = law.mean + Math.sqrt(law.variance) * normalQuantile(p);
  for (let pass = 0; pass < 8 && Number.isFinite(x); pass++) {
    let below = 0,
      density = 0,
      first = 0,
      second = 0;
    for (let k = 0; k < centres.length; k++) {
      const z = (x - centres[k]) * sharpness;
      if (z <= -REACH) continue;
      const height = normalDensity(z);
      below += z < REACH ? normalCdf(z) : 1;
      density += height;
      first += height * z;
      second += height * z * z;
    }
    const step = (p * centres.length - below) / density;
    const bend = (-0.5 * first * step) / density;
    const twist = ((second / density - 1) * step * step) / 6;
    const near = Math.abs(bend) + Math.abs(twist) < 0.3;
    x += spread * (near ? step * (1 - bend + 2 * bend * bend - twist) : Math.min(Math.max(step, -1), 1));
    if (Math.abs(step) < 2e-4) return x;
  }
  return undefined;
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
