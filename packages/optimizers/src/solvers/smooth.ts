import { type Vector, dot, multiplyVector } from "@tailfolio/core-linalg";
import {
  type Problem,
  type QuadraticProblem,
  type SmoothProblem,
  constraintsWithMinMean,
  defineSolver,
  polytopeOf,
  quadraticLoss,
  tradingCostOf,
  z,
} from "@tailfolio/core-plugin";
import { type Descent, type Landscape, descend } from "../programming/descent.js";
import { repairer } from "./repair.js";
import { equalWeights, isCostly, previousSolution, suggestedStarts } from "./starts.js";

/** Weights that differ by more than this are different portfolios. */
const DISTINCT = 1e-3;
const COST_STEP = 1e-7;

export const smooth = defineSolver({
  name: "smooth",
  description: "For losses with a gradient: sequential quadratic programming, from several starts unless convex",
  options: {
    iterations: z
      .number()
      .int()
      .positive()
      .optional()
      .describe("The most steps from each start. Default 500 plus 5 an asset, or 40 where each portfolio costs a fit"),
  },
  create: ({ iterations }) => ({
    exact: true,
    accepts: (problem) => problem.kind === "smooth" || (problem.kind === "quadratic" && problem.goal.kind !== "limit"),
    solve(problem, context) {
      const constraints = constraintsWithMinMean(problem, context);
      const [polytope, repair, landscape] = [polytopeOf(constraints), repairer(constraints), landscapeOf(problem)];
      const n = polytope.assets;
      const limits =
        problem.kind === "smooth" && isCostly(problem.forecast)
          ? { iterations: iterations ?? 40, step: 1e-5, gain: 1e-8 }
          : { iterations: iterations ?? 500 + 5 * n, step: 1e-9, gain: 1e-15 };
      const previous = previousSolution(problem, context);
      const starts =
        problem.convex && previous.length > 0
          ? previous
          : [...suggestedStarts(problem, constraints, context), ...previous, equalWeights(n)];
      const distinct = starts
        .map(repair)
        .filter((start, k, all) => !all.slice(0, k).some((other) => gapBetween(start, other) < 1e-9));
      const ends = distinct
        .slice(0, problem.convex ? 1 : undefined)
        .map((start) => descend(polytope, landscape, start, limits));
      const best = ends.reduce((leader, end) => (isBelow(end, leader, 1e-12) ? end : leader));
      if (!best.converged)
        context.note(
          "The solver smooth stopped before it converged, so a better portfolio may exist. Raise its option iterations.",
          { code: "not-proved", options: ["solver"] },
        );
      // Where a rule gives the optimum without limits, its own neighbourhood is the one that is meant.
      const isRules = problem.unconstrained !== undefined && best === ends[0];
      if (!isRules && ends.some((end) => isBelow(best, end, 1e-6) && gapBetween(best.weights, end.weights) > DISTINCT))
        context.note("Different starts ended at different local optima. The best was kept, but it may be only local.", {
          code: "not-proved",
        });
      return { weights: best.weights };
    },
  }),
});

const isBelow = (a: Descent, b: Descent, margin: number): boolean => a.value + margin * Math.abs(a.value) < b.value;
const gapBetween = (a: Vector, b: Vector): number =>
  a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

function landscapeOf(problem: Problem): Landscape {
  const { constraints } = problem;
  const evaluate =
    problem.kind === "smooth" ? problem.evaluate.bind(problem) : differentiated(problem as QuadraticProblem);
  return {
    value: (weights) => evaluate(weights, undefined, tradingCostOf(constraints, weights)),
    slope(weights, _, gradient) {
      const cost = tradingCostOf(constraints, weights);
      const value = evaluate(weights, gradient, cost);
      return constraints.cost ? Math.max((evaluate(weights, undefined, cost + COST_STEP) - value) / COST_STEP, 0) : 0;
    },
  };
}

function differentiated(problem: QuadraticProblem): SmoothProblem["evaluate"] {
  const { goal } = problem;
  const [risk, rewards] = [problem.risk(), problem.reward?.()];
  const marginal = new Float64Array(risk.rows);
  return (weights, gradient, cost) => {
    const variance = dot(weights, multiplyVector(risk, weights, marginal));
    const reward = (rewards ? dot(rewards, weights) : 0) - cost;
    const volatility = Math.sqrt(Math.max(variance, Number.MIN_VALUE));
    const [ofMarginal, ofReward] =
      goal.kind === "volatility"
        ? [goal.multiple / volatility, 1]
        : goal.kind === "utility"
          ? [goal.riskAversion, 1]
          : reward > 0
            ? [reward / volatility ** 3, 1 / volatility]
            : [0, 1];
    for (let i = 0; gradient && i < marginal.length; i++)
      gradient[i] = ofMarginal * marginal[i] - ofReward * (rewards?.[i] ?? 0);
    return quadraticLoss(goal, variance, reward);
  };
}
