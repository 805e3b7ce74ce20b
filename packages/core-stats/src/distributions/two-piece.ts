import { power } from "../special-functions.js";
import { type ClosedForm, fromClosedForm } from "./closed-form.js";
import type { ContinuousDistribution } from "./distribution.js";

/** A symmetric law with variance 1. */
export interface SymmetricForm extends ClosedForm {
  /** E|X| and E|X|³. */
  readonly absoluteMoments: readonly [first: number, third: number];
}

/** The mean and standard deviation of a unit law stretched by 1 - lambda below zero and 1 + lambda above: Hansen's a and b. */
export function twoPieceCentring(absoluteMean: number, lambda: number): { shift: number; scale: number } {
  const shift = 2 * lambda * absoluteMean;
  return { shift, scale: Math.sqrt(1 + 3 * lambda * lambda - shift * shift) };
}

/** Hansen's (1994) way to skew a law, with mean 0 and variance 1. It is Fernández and Steel's with xi² = (1 + lambda) / (1 - lambda). */
export function twoPiece(base: SymmetricForm, lambda: number): ContinuousDistribution {
  if (!(Math.abs(lambda) < 1))
    throw new RangeError(`The skew of a two-piece law lies between -1 and 1, not at ${lambda}.`);
  const { shift, scale } = twoPieceCentring(base.absoluteMoments[0], lambda);
  const [left, right] = [1 - lambda, 1 + lambda];
  const stretchedBelow = (order: 0 | 1 | 2, y: number): number =>
    y < 0
      ? power(left, order + 1) * base.momentBelow(order, y / left)
      : power(right, order + 1) * base.momentBelow(order, y / right) +
        (power(left, order + 1) - power(right, order + 1)) * base.momentBelow(order, 0);
  // Raw moments of the stretched variable (Jondeau and Rockinger 2003).
  const second = 1 + 3 * lambda ** 2;
  const third = lambda && 4 * lambda * (1 + lambda ** 2) * base.absoluteMoments[1];
  const fourth = base.kurtosis * (1 + 10 * lambda ** 2 + 5 * lambda ** 4);
  return fromClosedForm({
    mean: 0,
    variance: 1,
    skewness: (third - 3 * shift * second + 2 * shift ** 3) / scale ** 3,
    kurtosis:
      fourth < Infinity
        ? (fourth - 4 * shift * third + 6 * shift ** 2 * second - 3 * shift ** 4) / scale ** 4
        : Infinity,
    tailIndex: base.tailIndex,
    peak: -shift / scale,
    density(x) {
      const y = scale * x + shift;
      return scale * base.density(y / (y < 0 ? left : right));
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
