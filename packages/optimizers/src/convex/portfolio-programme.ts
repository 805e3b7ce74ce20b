// A portfolio problem as a convex programme, from its limits to its weights.
import { type Vector, matrix, sum } from "@tailfolio/core-linalg";
import { type Constraints, type ConvexGoal, type PortfolioProgramme, tradingCostOf } from "@tailfolio/core-plugin";
import { ProgrammeBuilder } from "./builder.js";
import { minimise } from "./minimise.js";
import type { Terms } from "./model.js";

/** Under a ratio, the reward is at least the best attainable over this. */
const MOST_SCALE = 1e5;

/** The weights with the least risk, or the least risk over reward. If no reward is positive, those with the most. */
export function solvePortfolio(constraints: Constraints, form: (programme: PortfolioProgramme) => ConvexGoal): Vector {
  const builder = new ProgrammeBuilder(constraints, insideBounds(constraints));
  addLimits(builder, constraints);
  const { risk, reward, riskAt } = form(builder);
  const valueAt = riskAt && ((weights: Vector) => riskAt(weights, undefined, tradingCostOf(constraints, weights)));
  if (!reward) return minimise(builder.fixScale(), risk as Terms, valueAt).weights;
  const richer = new ProgrammeBuilder(constraints, insideBounds(constraints));
  addLimits(richer, constraints);
  const { weights, value } = minimise(richer.fixScale(), richer.sum([reward(richer)], [-1]));
  if (!(value < 0)) return weights;
  const held = { terms: reward(builder) as Terms, least: -value / 2, size: -value, alone: true };
  // A floor on the reward binds by itself, unless the least risk is a gain. Only a linear reward can be held exactly.
  (builder.overWeights([held.terms]) ? builder.equalities : builder.rows).push(held);
  builder.rows.push(
    { terms: builder.constant(-1), least: -MOST_SCALE, size: 1 },
    { terms: builder.constant(1), least: 0, size: 1 },
  );
  return minimise(builder, risk as Terms, valueAt).weights;
}

/** The same share of each range, on budget if that leaves room on both sides. */
export function insideBounds({ lower, upper, budget = 1 }: Constraints): Vector {
  const even = (budget - sum(lower)) / (sum(upper) - sum(lower));
  const share = Math.min(Math.max(even || 0, 0.1 / lower.length), 0.9);
  return lower.map((least, i) => least + share * (upper[i] - least));
}

function addLimits(builder: ProgrammeBuilder, constraints: Constraints): void {
  const { lower, upper, budget = 1, linear = [], distances = [], caps = [] } = constraints;
  // The budget implies a cap that is wider than this.
  const spare = budget - sum(lower);
  builder.weights.forEach((weight, i) => {
    if (lower[i] < upper[i]) builder.require(weight, lower[i], upper[i] - lower[i] < spare ? upper[i] : Infinity);
  });
  builder.require(builder.sum(builder.weights), budget, budget);
  for (const row of linear) {
    if (!row.coefficients.some((value, i) => value !== 0 && lower[i] < upper[i])) continue;
    builder.require(builder.times(matrix(1, lower.length, row.coefficients))[0], row.lower, row.upper);
  }
  for (const { centre, limit } of distances) builder.require(builder.distance(centre), -Infinity, limit, true);
  for (const { form, at, limit } of caps)
    builder.require((form?.(builder) ?? builder.convex(builder.weights, at)) as Terms, -Infinity, limit, true);
}
