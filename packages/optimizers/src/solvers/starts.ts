import { type Vector, filled, sum } from "@tailfolio/core-linalg";
import type { Constraints, DecisionContext, Forecast, Problem } from "@tailfolio/core-plugin";
import { solveQuadratic } from "../programming/frontier-walk.js";

/** With no joint view, each portfolio's forecast may cost a fit of its own. */
export function isCostly(forecast: Forecast): boolean {
  return !forecast.moments && !forecast.scenarios;
}

export function equalWeights(assets: number): Vector {
  return filled(assets, 1 / assets);
}

/** A copy of the previous solution, if there was one. */
export function previousSolution({ forecast }: Problem, { start }: DecisionContext): Vector[] {
  return start?.length === forecast.assets.length && sum(start) > 0.5 ? [start.slice()] : [];
}

/** The starts that the objective suggests, as weights that the caller may change. They need not be feasible. */
export function suggestedStarts(problem: Problem, constraints: Constraints, context: DecisionContext): Vector[] {
  const rule = problem.unconstrained?.();
  const suggested = (problem.starts?.() ?? []).flatMap((start) => {
    if (!("kind" in start)) return [Float64Array.from(start)];
    if (start.kind !== "quadratic") return suggestedStarts(start, constraints, context).slice(0, 1);
    return [solveQuadratic(start, constraints, context)];
  });
  return rule ? [rule.slice(), ...suggested] : suggested;
}
