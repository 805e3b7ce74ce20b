import { incompleteBeta, logGamma } from "../special-functions.js";
import { fromClosedForm } from "./closed-form.js";
import type { ContinuousDistribution } from "./distribution.js";
import { type SymmetricForm, twoPiece, twoPieceCentring } from "./two-piece.js";

/** The log density at zero of Student's t with unit variance. */
export function studentLogPeak(nu: number): number {
  return logGamma((nu + 1) / 2) - logGamma(nu / 2) - 0.5 * Math.log(Math.PI * (nu - 2));
}

/** Student's t with `nu` > 2 degrees of freedom, scaled to unit variance. */
export function studentT(nu: number): ContinuousDistribution {
  return fromClosedForm(studentForm(nu));
}

/** E|X| for Student's t with unit variance. */
export function studentAbsoluteMean(nu: number): number {
  return (2 * Math.exp(studentLogPeak(nu)) * (nu - 2)) / (nu - 1);
}

function studentForm(nu: number): SymmetricForm {
  if (!(nu > 2)) throw new RangeError(`Student's t has a variance only above 2 degrees of freedom, not at ${nu}.`);
  const logPeak = studentLogPeak(nu);
  const density = (x: number): number => Math.exp(logPeak - 0.5 * (nu + 1) * Math.log1p((x * x) / (nu - 2)));
  const cdf = (x: number): number => {
    const total = nu - 2 + x * x;
    // Near the centre, (nu - 2) / total rounds to 1 and loses x.
    const tail =
      x * x < 1 ? 1 - incompleteBeta((x * x) / total, 0.5, nu / 2) : incompleteBeta((nu - 2) / total, nu / 2, 0.5);
    return x < 0 ? tail / 2 : 1 - tail / 2;
  };
  const absoluteMean = studentAbsoluteMean(nu);
  return {
    absoluteMoments: [absoluteMean, nu > 3 ? (2 * absoluteMean * (nu - 2)) / (nu - 3) : Infinity],
    mean: 0,
    variance: 1,
    skewness: 0,
    kurtosis: nu > 4 ? 3 + 6 / (nu - 4) : Infinity,
    tailIndex: nu,
    density,
    momentBelow(order, x) {
      if (order === 0) return cdf(x);
      const first = (-(nu - 2 + x * x) / (nu - 1)) * density(x);
      return order === 1 ? first : cdf(x) + ((nu - 1) / (nu - 2)) * x * first;
    },
  };
}

/** The mean and standard deviation of a unit t stretched by 1 - lambda below zero and 1 + lambda above: Hansen's a and b. */
export function skewTCentring(nu: number, lambda: number): { shift: number; scale: number } {
  return twoPieceCentring(studentAbsoluteMean(nu), lambda);
}

/**
 * Hansen's (1994) skewed t, with mean 0 and variance 1; `lambda` lies between -1 and 1. It is the law of Fernández
 * and Steel with xi² = (1 + lambda) / (1 - lambda). Up to 3 degrees of freedom, any skew makes the skewness infinite.
 */
export function skewT(nu: number, lambda: number): ContinuousDistribution {
  return twoPiece(studentForm(nu), lambda);
}
