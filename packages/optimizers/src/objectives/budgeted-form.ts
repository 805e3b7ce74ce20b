import { type Vector, filled, sum } from "@tailfolio/core-linalg";
import type { Curve, Expression, PortfolioProgramme } from "@tailfolio/core-plugin";
import { ProgrammeBuilder } from "../convex/builder.js";
import { minimise } from "../convex/minimise.js";

const BARRIER: Curve = {
  value: (x) => (x > 0 ? -Math.log(x) : Infinity),
  slope: (x) => -1 / x,
  curvature: (x) => 1 / x ** 2,
};
const MAX_RESCALINGS = 20;

/**
 * The long portfolio with budgeted shares of a convex risk that may have kinks: the least of risk / k - sum of b ln y,
 * scaled to sum to 1 (Cetingoz, Fermanian and Guéant 2024). An asset with no budget is not held. A risk that does not
 * double with the weights, as with a target, needs the k at which no scaling is left to do.
 */
export function budgetedByForm(
  form: (programme: PortfolioProgramme) => Expression,
  riskAt: (weights: Vector) => number,
  budgets: Vector,
  start: Vector,
): Vector {
  const bounds = { lower: filled(budgets.length, 0), upper: budgets.map((budget) => (budget > 0 ? Infinity : 0)) };
  let [weights, unit] = [start, riskAt(start)];
  for (let round = 0; round < MAX_RESCALINGS; round++) {
    const builder = new ProgrammeBuilder(bounds, weights);
    const held = builder.weights.filter((_, i) => budgets[i] > 0);
    for (const weight of held) builder.require(weight, 0, Infinity);
    const barrier = builder.curved(
      BARRIER,
      held,
      budgets.filter((budget) => budget > 0),
    );
    const valueAt = (at: Vector): number =>
      budgets.reduce((total, budget, i) => (budget > 0 ? total - budget * Math.log(at[i]) : total), riskAt(at) / unit);
    const found = minimise(builder.fixScale(), builder.sum([form(builder), barrier], [1 / unit, 1]), valueAt).weights;
    const size = sum(found);
    weights = found.map((weight) => weight / size);
    if (Math.abs(size * riskAt(weights) - riskAt(found)) <= 1e-7 * riskAt(found)) break;
    unit /= size;
  }
  return weights;
}
