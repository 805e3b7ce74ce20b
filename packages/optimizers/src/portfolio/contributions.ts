import { type Vector, allFinite, sum } from "@tailfolio/core-linalg";
import { type Forecast, InputError, comomentsOf } from "@tailfolio/core-plugin";

/** Each asset's share of a central moment. The shares sum to 1. A moment that is zero or infinite has none. */
export interface RiskContributions {
  readonly variance?: Vector;
  /** Of the third central moment. */
  readonly skewness?: Vector;
  /** Of the fourth central moment. */
  readonly kurtosis?: Vector;
}

/** Below this a standardised moment is rounding, as the skewness of a symmetric law is. */
const NEGLIGIBLE = 1e-7;

/** Euler's allocation: a moment is homogeneous in the weights, so weight times slope adds up to a multiple of it. */
export function riskContributions(forecast: Forecast, weights: Vector): RiskContributions {
  if (weights.length !== forecast.assets.length || !allFinite(weights))
    throw new InputError(`Give one finite weight for each of the ${forecast.assets.length} assets.`, {
      code: "bad-argument",
    });
  if (weights.every((weight) => weight === 0)) return {};
  const gradients = { second: weights.slice(), third: weights.slice(), fourth: weights.slice() };
  const moments = comomentsOf(forecast).at(weights, gradients);
  const sharesOf = (order: keyof typeof gradients, power: number): Vector | undefined => {
    const parts = weights.map((weight, i) => (weight === 0 ? 0 : weight * gradients[order][i]));
    const total = sum(parts);
    const shares = parts.map((part) => (part === 0 ? 0 : part / total));
    return total !== 0 && allFinite(shares) && Math.abs(moments[order]) > NEGLIGIBLE * moments.second ** power
      ? shares
      : undefined;
  };
  const all = { variance: sharesOf("second", 1), skewness: sharesOf("third", 1.5), kurtosis: sharesOf("fourth", 2) };
  return Object.fromEntries(Object.entries(all).filter(([, shares]) => shares));
}
