import { type Vector, matrix, quadraticForm } from "@tailfolio/core-linalg";
import {
  type Constraints,
  type ConvexConstraint,
  type ConvexGoal,
  type Expression,
  type PortfolioProgramme,
  type Problem,
  type QuadraticProblem,
  brokenCap,
  constraintsWithMinMean,
  defineSolver,
  hasExactMoments,
  isFeasible,
  isTailfolioError,
  lowestVertex,
  polytopeOf,
  projectOnBounds,
} from "@tailfolio/core-plugin";
import { type Form, byCuttingPlanes, isBeaten, noteCuttingPlanes } from "../convex/fallback.js";
import { notConverged } from "../convex/minimise.js";
import { solvePortfolio } from "../convex/portfolio-programme.js";
import { repairer } from "./repair.js";
import { simplexSearch } from "./simplex-search.js";

/** The method ends just inside the bounds. A weight this near to one, to zero or to its holding is there. */
const DUST = 3e-8;

export const convex = defineSolver({
  name: "convex",
  description:
    "Exact for any convex risk measure and for caps on risk: an interior-point method, checked against the measure's own values",
  create: () => ({
    exact: true,
    takesCaps: true,
    accepts: (problem) =>
      problem.form !== undefined || (problem.kind === "quadratic" && hasExactMoments(problem.forecast)),
    solve(problem, context) {
      const constraints = constraintsWithMinMean(problem, context);
      const { form } = problem;
      const methods = form
        ? [() => solvePortfolio(constraints, form), () => solvePortfolio(...byCuttingPlanes(constraints, form))]
        : [() => solveQuadraticGoal(problem as QuadraticProblem, constraints)];
      for (const [k, method] of methods.entries()) {
        const weights = certified(problem, constraints, method);
        if (weights && k > 0) noteCuttingPlanes(context);
        if (weights) return { weights };
      }
      if (constraints.caps?.length) throw notConverged();
      context.note(
        "The solver convex could not prove an optimum, so simplex-search found this portfolio. A better one may exist.",
        {
          code: "not-proved",
        },
      );
      return { ...simplexSearch().solve(problem, context), exact: false };
    },
  }),
});

/** The method's answer, if it converges and the problem's own functions bear it out. */
function certified(problem: Problem, constraints: Constraints, method: () => Vector): Vector | undefined {
  try {
    const weights = settled(constraints, method());
    return brokenCap(constraints, weights) || isBeaten(problem, constraints, weights) ? undefined : weights;
  } catch (error) {
    if (isTailfolioError(error) && error.kind === "not-converged") return undefined;
    throw error;
  }
}

function solveQuadraticGoal(problem: QuadraticProblem, constraints: Constraints): Vector {
  const { goal } = problem;
  const [risk, rewards] = [problem.risk(), problem.reward?.()];
  const net = (programme: PortfolioProgramme): Expression =>
    programme.sum([programme.cost(), ...(rewards ? programme.times(matrix(1, rewards.length, rewards)) : [])], [-1, 1]);
  const form: Form = (programme) => {
    const less = (cost: Expression, multiple: number): ConvexGoal => ({
      risk: programme.sum([cost, net(programme)], [multiple, -1]),
    });
    if (goal.kind === "ratio") return { risk: programme.volatility(risk), reward: net };
    if (goal.kind === "utility") return less(programme.variance(risk), goal.riskAversion / 2);
    if (goal.kind === "limit" || goal.multiple === 0) return less(programme.constant(0), 0);
    return less(programme.volatility(risk), goal.multiple);
  };
  if (goal.kind !== "limit") return solvePortfolio(constraints, form);
  const cap: ConvexConstraint = {
    name: "the target risk",
    limit: goal.volatility,
    at: (weights) => Math.sqrt(quadraticForm(risk, weights)),
    form: (programme) => programme.volatility(risk),
  };
  // Out of reach, the safest portfolio is the answer, as it is from the quadratic solver.
  const safest = solvePortfolio(constraints, (programme) => ({ risk: programme.volatility(risk) }));
  return cap.at(safest) >= cap.limit
    ? safest
    : solvePortfolio({ ...constraints, caps: [...(constraints.caps ?? []), cap] }, form);
}

/** The weights with the dust swept up, and the budget made good among those that are not at rest. */
export function settled(constraints: Constraints, weights: Vector): Vector {
  const { distances = [], cost } = constraints;
  const [lower, upper] = [constraints.lower.slice(), constraints.upper.slice()];
  weights.forEach((weight, i) => {
    const rests = [lower[i], upper[i], 0, cost?.holdings[i] ?? 0, ...distances.map(({ centre }) => centre[i])];
    const rest = rests.find((value) => Math.abs(weight - value) < DUST && value >= lower[i] && value <= upper[i]);
    if (rest !== undefined) lower[i] = upper[i] = rest;
  });
  const resting = { ...constraints, lower, upper };
  const swept = projectOnBounds(resting, weights.slice());
  if (isFeasible(constraints, swept)) return swept;
  return lowestVertex(polytopeOf(resting)) ? repairer(resting)(swept) : repairer(constraints)(weights);
}
