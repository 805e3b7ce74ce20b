import { logGamma, power, upperGamma } from "../special-functions.js";
import { fromClosedForm } from "./closed-form.js";
import type { ContinuousDistribution } from "./distribution.js";
import { type SymmetricForm, twoPiece } from "./two-piece.js";

/** The width at which a density proportional to exp(-|x / width|^nu) has unit variance. */
export function generalisedErrorWidth(nu: number): number {
  return Math.exp((logGamma(1 / nu) - logGamma(3 / nu)) / 2);
}

/** The generalised error distribution (Nelson 1991) with unit variance: Laplace at `nu` = 1, normal at 2. */
export function generalisedError(nu: number): ContinuousDistribution {
  return fromClosedForm(generalisedErrorForm(nu));
}

/** The generalised error distribution skewed as `skewT` is, with mean 0 and variance 1. At `nu` = 2 it is the skewed normal. */
export function skewGeneralisedError(nu: number, lambda: number): ContinuousDistribution {
  return twoPiece(generalisedErrorForm(nu), lambda);
}

function generalisedErrorForm(nu: number): SymmetricForm {
  if (!(nu > 0)) throw new RangeError(`The shape of a generalised error distribution must be positive, not ${nu}.`);
  const width = generalisedErrorWidth(nu);
  const absoluteMoment = (order: number): number =>
    power(width, order) * Math.exp(logGamma((order + 1) / nu) - logGamma(1 / nu));
  const peak = nu / (2 * width * Math.exp(logGamma(1 / nu)));
  return {
    absoluteMoments: [absoluteMoment(1), absoluteMoment(3)],
    mean: 0,
    variance: 1,
    skewness: 0,
    kurtosis: absoluteMoment(4),
    density: (x) => peak * Math.exp(-power(Math.abs(x / width), nu)),
    momentBelow(order, x) {
      const beyond = 0.5 * absoluteMoment(order) * upperGamma((order + 1) / nu, power(Math.abs(x / width), nu));
      if (order === 1) return -beyond;
      return x < 0 ? beyond : 1 - beyond;
    },
  };
}
