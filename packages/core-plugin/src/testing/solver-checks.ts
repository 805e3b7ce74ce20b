import { type Vector, copyMatrix, filled, multiplyVector, row } from "@tailfolio/core-linalg";
import { brokenConstraint } from "../allocation/feasibility.js";
import { constraintsOf } from "../allocation/lay-out.js";
import { distributionProblem, quadraticProblem, smoothProblem } from "../allocation/posing.js";
import type { Constraints, Limits } from "../contract/constraints.js";
import { context } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import type { Problem, Solver } from "../contract/problem.js";
import type { Returns } from "../returns.js";
import { momentsOf } from "../views/derived.js";
import { scenarioForecast } from "../views/scenario-forecast.js";
import { type Check, demand, demandSame, listChecks } from "./check.js";
import { sampleReturns } from "./sample-returns.js";

const ALPHA = 0.05;

/** The contract's rules for a solver, on one problem of each kind that it accepts. */
export function solverChecks(solver: Solver, returns: Returns = sampleReturns()): Check[] {
  const { assets } = returns;
  const even = filled(assets.length, 1 / assets.length);
  const limits: Limits = {
    minWeight: 0.4 * even[0],
    maxWeight: 1.5 * even[0],
    groups: { first: { assets: assets.slice(0, 2), max: 2.3 * even[0] } },
  };
  const pose = (given: Limits): Problem[] =>
    problemsOf({ ...returns, values: copyMatrix(returns.values) }, constraintsOf(given, assets)).filter((problem) =>
      solver.accepts(problem),
    );
  const solve = async (problem: Problem): Promise<Vector> =>
    Float64Array.from((await solver.solve(problem, context())).weights);
  return listChecks({
    "accepts some kind of problem": () =>
      demand(pose({}).length > 0, "It accepts no quadratic, linear, smooth or black-box problem."),
    async "gives feasible weights that beat equal ones"() {
      for (const problem of [...pose({}), ...pose(limits)]) {
        const weights = await solve(problem);
        demand(
          weights.length === assets.length && weights.every(Number.isFinite),
          `Its weights for a ${problem.kind} problem are ${weights}.`,
        );
        const broken = brokenConstraint(problem.constraints, weights);
        demand(broken === undefined, `Its weights for a ${problem.kind} problem are infeasible: they break ${broken}.`);
        demand(
          problem.loss(weights) < problem.loss(even),
          `Its answer to a ${problem.kind} problem is no better than equal weights.`,
        );
      }
    },
    async "is deterministic, and leaves the problem alone"() {
      const [used, again, untouched] = [pose(limits), pose(limits), pose(limits)];
      for (const [k, problem] of used.entries()) {
        const weights = await solve(problem);
        demandSame(`It wrote to a ${problem.kind} problem.`, contents(problem), contents(untouched[k]));
        demandSame(`The same ${problem.kind} problem and seed gave other weights.`, await solve(again[k]), weights);
      }
    },
  });
}

function contents({ constraints, forecast }: Problem): number[] {
  return [constraints.lower, constraints.upper, momentsOf(forecast).covariance.data].flatMap((values) =>
    Array.from(values),
  );
}

function problemsOf({ assets, values }: Returns, constraints: Constraints): Problem[] {
  const forecast: Forecast = scenarioForecast(assets, values);
  const variance = (weights: Vector, gradient?: Vector): number => {
    const marginal = multiplyVector(momentsOf(forecast).covariance, weights);
    gradient?.set(marginal.map((value) => 2 * value));
    return marginal.reduce((total, value, j) => total + value * weights[j], 0);
  };
  const shortfall = distributionProblem(forecast, constraints, (portfolio) => -portfolio.tailMean("lower", ALPHA));
  const losses = {
    probabilities: filled(values.rows, 1 / values.rows),
    at: (weights: Vector) => multiplyVector(values, weights).map((value) => -value),
    slopes: (_: Vector, scenarios: readonly number[]) => scenarios.map((t) => row(values, t).map((value) => -value)),
  };
  return [
    quadraticProblem(forecast, constraints),
    { ...shortfall, kind: "linear", tail: ALPHA, losses: () => losses },
    smoothProblem(forecast, constraints, variance, { convex: true }),
    shortfall,
  ];
}
