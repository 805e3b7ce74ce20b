import { type Vector, dot, sum } from "@tailfolio/core-linalg";
import type { Constraints, CostCurve } from "../contract/constraints.js";

const ROUNDING = 1e-9;

/** The sum of |weights - centre|. */
export function distanceBetween(weights: Vector, centre: Vector): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += Math.abs(weights[i] - centre[i]);
  return total;
}

/** The straight piece of the curve that holds from `weight` upward. */
export function pieceAt({ knots, values }: CostCurve, weight: number): { slope: number; value: number } {
  let k = 0;
  while (k < knots.length - 2 && weight >= knots[k + 1]) k++;
  const slope = (values[k + 1] - values[k]) / (knots[k + 1] - knots[k]);
  return { slope, value: values[k] + slope * (weight - knots[k]) };
}

/** What the objective is charged for moving to these weights. */
export function tradingCostOf({ cost }: Constraints, weights: Vector): number {
  if (!cost) return 0;
  const flat = cost.rate * distanceBetween(weights, cost.holdings);
  return cost.curves?.reduce((total, curve, i) => total + pieceAt(curve, weights[i]).value, flat) ?? flat;
}

/** What the cash that the budget leaves earns over the horizon, as a share of wealth. */
export function interestOn(
  { budget = 1 }: Pick<Constraints, "budget">,
  { riskFree }: { readonly riskFree: number },
): number {
  return (1 - budget) * riskFree;
}

/** The name of the first constraint that the weights break by more than `tolerance`, if any. */
export function brokenConstraint(constraints: Constraints, weights: Vector, tolerance = ROUNDING): string | undefined {
  const { lower, upper, budget = 1, linear = [], distances = [] } = constraints;
  for (let i = 0; i < weights.length; i++)
    if (!(weights[i] >= lower[i] - tolerance && weights[i] <= upper[i] + tolerance)) return "the weight bounds";
  if (Math.abs(sum(weights) - budget) > tolerance) return `the budget of ${budget}`;
  for (const { name, coefficients, lower, upper } of linear) {
    const value = dot(coefficients, weights);
    const excess = Math.max(lower - value, value - upper);
    if (excess > 0 && coefficients.every((coefficient) => excess > tolerance * Math.abs(coefficient))) return name;
  }
  return distances.find(({ centre, limit }) => distanceBetween(weights, centre) > limit + tolerance)?.name;
}

/** The name of the first cap that the weights pass by more than `tolerance`, as a share of its limit, if any. */
export function brokenCap({ caps }: Constraints, weights: Vector, tolerance = 1e-6): string | undefined {
  return caps?.find(({ at, limit }) => !(at(weights) <= limit + tolerance * (Math.abs(limit) || 1e-3)))?.name;
}

/** Whether the weights meet the bounds, the budget, the rows and the distances. Caps are not looked at. */
export function isFeasible(constraints: Constraints, weights: Vector): boolean {
  return brokenConstraint(constraints, weights) === undefined;
}

/**
 * Moves `weights`, in place, to the nearest portfolio that is within the bounds and on budget: all shift alike
 * until they meet a bound. Newton's method on the shift, which is exact once the right bounds are met.
 */
export function projectOnBounds({ lower, upper, budget = 1 }: Constraints, weights: Vector): Vector {
  let [low, high, shift] = [Infinity, -Infinity, 0];
  for (let i = 0; i < weights.length; i++) {
    low = Math.min(low, lower[i] - weights[i]);
    high = Math.max(high, upper[i] - weights[i]);
  }
  for (let iteration = 0; iteration < 100; iteration++) {
    let [excess, free] = [-budget, 0];
    for (let i = 0; i < weights.length; i++) {
      const moved = weights[i] + shift;
      if (moved > lower[i] && moved < upper[i]) free++;
      excess += Math.min(Math.max(moved, lower[i]), upper[i]);
    }
    if (Math.abs(excess) <= 1e-14) break;
    if (excess > 0) high = shift;
    else low = shift;
    const next = shift - excess / free;
    shift = next > low && next < high ? next : (low + high) / 2;
  }
  for (let i = 0; i < weights.length; i++) weights[i] = Math.min(Math.max(weights[i] + shift, lower[i]), upper[i]);
  return weights;
}
