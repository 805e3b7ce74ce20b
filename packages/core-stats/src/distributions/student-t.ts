import { incompleteBeta, logGamma, power } from "../special-functions.js";
import { type ClosedForm, fromClosedForm } from "./closed-form.js";
import type { ContinuousDistribution } from "./distribution.js";

/** The log density at zero of Student's t with unit variance. */
export function studentLogPeak(nu: number): number {
  return logGamma((nu + 1) / 2) - logGamma(nu / 2) - 0.5 * Math.log(Math.PI * (nu - 2));
}

/** Student's t with `nu` > 2 degrees of freedom, scaled to unit variance. */
export function studentT(nu: number): ContinuousDistribution {
  return fromClosedForm(studentForm(nu));
}

function studentForm(nu: number): ClosedForm {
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
  return {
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
  const shift = (4 * lambda * Math.exp(studentLogPeak(nu)) * (nu - 2)) / (nu - 1);
  return { shift, scale: Math.sqrt(1 + 3 * lambda * lambda - shift * shift) };
}

/**
 * Hansen's (1994) skewed t, with mean 0 and variance 1; `lambda` lies between -1 and 1. It is the law of Fernández
 * and Steel with xi² = (1 + lambda) / (1 - lambda). Up to 3 degrees of freedom, any skew makes the skewness infinite.
 */
export function skewT(nu: number, lambda: number): ContinuousDistribution {
  if (!(Math.abs(lambda) < 1)) throw new RangeError(`The skew of a skewed t lies between -1 and 1, not at ${lambda}.`);
  const t = studentForm(nu);
  const { shift, scale } = skewTCentring(nu, lambda);
  const [left, right] = [1 - lambda, 1 + lambda];
  const stretchedBelow = (order: 0 | 1 | 2, y: number): number =>
    y < 0
      ? power(left, order + 1) * t.momentBelow(order, y / left)
      : power(right, order + 1) * t.momentBelow(order, y / right) +
        (power(left, order + 1) - power(right, order + 1)) * t.momentBelow(order, 0);
  // Raw moments of the stretched variable (Jondeau and Rockinger 2003).
  const second = 1 + 3 * lambda ** 2;
  const third = (16 * t.density(0) * lambda * (1 + lambda ** 2) * (nu - 2) ** 2) / ((nu - 1) * (nu - 3));
  const fourth = t.kurtosis * (1 + 10 * lambda ** 2 + 5 * lambda ** 4);
  return fromClosedForm({
    mean: 0,
    variance: 1,
    skewness: nu > 3 ? (third - 3 * shift * second + 2 * shift ** 3) / scale ** 3 : lambda && lambda * Infinity,
    kurtosis: nu > 4 ? (fourth - 4 * shift * third + 6 * shift ** 2 * second - 3 * shift ** 4) / scale ** 4 : Infinity,
    tailIndex: nu,
    peak: -shift / scale,
    density(x) {
      const y = scale * x + shift;
      return scale * t.density(y / (y < 0 ? left : right));
    },
    momentBelow(order, x) {
      const y = scale * x + shift;
      const mass = stretchedBelow(0, y);
      if (order === 0) return mass;
      const first = stretchedBelow(1, y);
      if (order === 1) return (first - shift * mass) / scale;
      return (stretchedBelow(2, y) - 2 * shift * first + shift * shift * mass) / (scale * scale);
    },
  });
}
