// The search of Iaquinta, Ortobelli and Angelelli, section IV.A.
import { type Vector, sum } from "@tailfolio/core-linalg";
import type { Constraints } from "@tailfolio/core-plugin";
import { type Candidate, type Scorer, bestOf, isBetter } from "./scorer.js";

export interface Sweeping {
  readonly scorer: Scorer;
  readonly constraints: Constraints;
  readonly repair: (weights: Vector) => Vector;
  /** Assets, from the best held alone to the worst. */
  readonly order: readonly number[];
  /** The points tried on each line, as rising shares of its length. */
  readonly grid: readonly number[];
  /** No line is begun that would take the scorer past this count. */
  readonly budget: number;
}

/** Raises single assets until that stops helping, then lowers them, and so on until one of the two finds nothing. */
export function sweep(sweeping: Sweeping, start: Candidate): Candidate {
  let best = improveAlong("upper", sweeping, start);
  for (let side: "lower" | "upper" = "lower"; ; side = side === "lower" ? "upper" : "lower") {
    const next = improveAlong(side, sweeping, best);
    if (next === best) return best;
    best = next;
  }
}

/** Goes round the assets, moving to the best point of each one's line, until a whole round brings nothing. */
function improveAlong(side: "lower" | "upper", sweeping: Sweeping, start: Candidate): Candidate {
  const { scorer, order, grid, budget } = sweeping;
  let best = start;
  for (let k = 0, idle = 0; idle < order.length && scorer.evaluations + grid.length <= budget; k++, idle++) {
    const found = bestOf([best, ...scorer.score(lineOf(sweeping, best.weights, order[k % order.length], side))]);
    if (isBetter(found, best)) [best, idle] = [found, 0];
  }
  return best;
}

/**
 * Portfolios on the line through `from` and the asset's vertex, up to where the asset meets its bound. The others
 * keep their proportions. An asset with no weight can be raised, which the paper's text leaves out.
 */
function lineOf(
  { constraints, repair, grid }: Sweeping,
  from: Vector,
  asset: number,
  side: "lower" | "upper",
): Vector[] {
  const reach = constraints[side][asset] - from[asset];
  if (Math.abs(reach) < 1e-12 || from.length === 1) return [];
  // Measured from their lower bounds, so that short positions and floors scale as weights do on the simplex.
  const others = from.map((weight, i) => (i === asset ? 0 : weight - constraints.lower[i]));
  if (sum(others) < 1e-12) others.fill(1)[asset] = 0;
  const total = sum(others);
  const length = Math.min(reach, total);
  return grid.map((share) =>
    repair(
      from.map((weight, i) =>
        i === asset
          ? weight + share * length
          : Math.max(weight - (share * length * others[i]) / total, constraints.lower[i]),
      ),
    ),
  );
}
