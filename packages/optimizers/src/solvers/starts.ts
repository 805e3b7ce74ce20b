import { type Vector, filled } from "@tailfolio/core-linalg";
import {
  type Constraints,
  type DecisionContext,
  type Forecast,
  type Problem,
  isTailfolioError,
} from "@tailfolio/core-plugin";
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
  return start?.length === forecast.assets.length && start.some((weight) => weight !== 0) ? [start.slice()] : [];
}

/** The starts that the objective suggests, as weights that the caller may change. They need not be feasible. */
export function suggestedStarts(problem: Problem, constraints: Constraints, context: DecisionContext): Vector[] {
  const rule = problem.unconstrained?.();
  const suggested = (problem.starts?.() ?? []).flatMap((start) => {
    if (!("kind" in start)) return [Float64Array.from(start)];
    if (start.kind !== "quadratic") return suggestedStarts(start, constraints, context).slice(0, 1);
    try {
      return [solveQuadratic(start, constraints, context)];
    } catch (error) {
      // A derived covariance needs every pair's variance, which heavy tails or one failed fit may deny.
      if (!start.forecast.moments && isTailfolioError(error) && error.kind !== "plugin") return [];
      throw error;
    }
  });
  return rule ? [rule.slice(), ...suggested] : suggested;
}
