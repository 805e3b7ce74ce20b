import type { Vector } from "@tailfolio/core-linalg";

/** A position this small beside the typical one counts in full, and a smaller one in proportion. */
const SMALL = 0.02;

/** `FitContext.relevance` for a portfolio, or `undefined` where every asset counts in full. */
export function relevanceOf(weights: Vector): Vector | undefined {
  let [gross, squares] = [0, 0];
  for (const weight of weights) {
    gross += Math.abs(weight);
    squares += weight * weight;
  }
  // The position that holds the average unit of money.
  const typical = squares / gross;
  const relevance = weights.map((weight) => Math.min(Math.abs(weight) / (SMALL * typical), 1));
  return typical > 0 && relevance.some((share) => share < 1) ? relevance : undefined;
}
