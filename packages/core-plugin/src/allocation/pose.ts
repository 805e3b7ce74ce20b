import { type Vector, copyMatrix, dot, quadraticForm } from "@tailfolio/core-linalg";
import type { Constraints } from "../contract/constraints.js";
import type { Problem, QuadraticProblem } from "../contract/problem.js";
import { blaming } from "../definitions/blame.js";
import { lazy } from "../lazy.js";
import { interestOn, tradingCostOf } from "./feasibility.js";
import { guarded } from "./guard.js";
import { quadraticLoss } from "./posing.js";
import type { AllocationRequest } from "./request.js";

/** The objective's problem, with its faults blamed on it, and its minimum return net of the interest on cash. */
export function pose(constraints: Constraints, { forecast, objective, context, limits }: AllocationRequest): Problem {
  const posed = blaming(objective, () => objective.pose(forecast, constraints, context));
  const problem = guarded(objective, posed, forecast, constraints);
  const minMean = problem.minMean === undefined ? undefined : problem.minMean - interestOn(constraints, context);
  return { ...(limits?.l2 && weighsVariance(problem) ? withRidge(problem, limits.l2) : problem), minMean };
}

/** Whether `l2` adds to the problem's variance. To any other it is a sure loss, as a cost is. */
export function weighsVariance(problem: Problem): problem is QuadraticProblem {
  return problem.kind === "quadratic" && !problem.form && problem.goal.kind !== "limit";
}

function withRidge(problem: QuadraticProblem, l2: number): QuadraticProblem {
  const risk = lazy(() => {
    const ridged = copyMatrix(problem.risk());
    for (let i = 0; i < ridged.rows; i++) ridged.data[i * ridged.rows + i] += l2;
    return ridged;
  });
  const score = (weights: Vector, variance: number): number =>
    quadraticLoss(
      problem.goal,
      variance,
      (problem.reward ? dot(problem.reward(), weights) : 0) - tradingCostOf(problem.constraints, weights),
    );
  const lossOf: QuadraticProblem["lossOf"] =
    problem.lossOf && ((portfolio, weights) => score(weights, portfolio.variance + l2 * dot(weights, weights)));
  const loss = (weights: Vector): number =>
    lossOf && !problem.forecast.moments
      ? lossOf(problem.forecast.portfolio(weights), weights)
      : score(weights, quadraticForm(risk(), weights));
  const { factors: plain } = problem;
  const factors = plain && lazy(() => ({ ...plain(), specific: plain().specific.map((variance) => variance + l2) }));
  return { ...problem, risk, factors, loss, lossOf, unconstrained: undefined };
}
