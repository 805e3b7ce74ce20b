// Caps on risk, and other convex limits, under any objective and any solver.
import type { Vector } from "@tailfolio/core-linalg";
import type { ConvexConstraint } from "../contract/constraints.js";
import type { Problem } from "../contract/problem.js";
import { InfeasibleError, isTailfolioError } from "../errors.js";
import { covarianceTimes } from "../views/covariance.js";
import { MIN_MEAN, list, optionsOf, rounded } from "./conflicts.js";
import { brokenCap, isFeasible } from "./feasibility.js";
import { penaltySearch } from "./penalty.js";
import { quadraticProblem } from "./posing.js";
import type { AllocationRequest } from "./request.js";
import { checkedWeights } from "./solution-check.js";
import { type Answer, accepts, runSolver, solveUncapped, solversFor } from "./solve.js";

const withCaps = (problem: Problem, caps: readonly ConvexConstraint[]): Problem => ({
  ...problem,
  constraints: { ...problem.constraints, caps },
});

/** Solves a problem under all of its constraints: by its rule if that meets them, else by a solver. */
export async function solveProblem(problem: Problem, request: AllocationRequest): Promise<Answer> {
  const { constraints } = problem;
  const { caps = [] } = constraints;
  const rule = !request.solver && !constraints.cost && problem.minMean === undefined && problem.unconstrained?.();
  if (rule && isFeasible(constraints, rule) && !brokenCap(constraints, rule, 0))
    return { weights: checkedWeights(request.objective, problem, rule), problem, solver: "closed-form", exact: true };
  if (caps.length === 0) return solveUncapped(problem, request);

  const free = await solveUncapped(withCaps(problem, []), request);
  if (free.status === "no-trade" || !brokenCap(constraints, free.weights, 0)) return { ...free, problem };
  const able = caps.every(({ convex = true }) => convex) && (request.solver ? [request.solver] : solversFor(request));
  const solver = able && able.find((candidate) => candidate.takesCaps && accepts(candidate, problem));
  if (!solver) return penaltySearch(problem, free, await withinCaps(problem, request), request);
  try {
    return await runSolver(solver, problem, request);
  } catch (error) {
    if (!isTailfolioError(error) || error.kind !== "not-converged") throw error;
    const safest = await withinCaps(problem, request);
    request.context.note(
      "No optimum under the caps could be proved, so a search found this portfolio. A better one may exist.",
      {
        code: "not-proved",
      },
    );
    return penaltySearch(problem, free, safest, request);
  }
}

/** The weights that give the cap numbered `index` its least value, under the earlier caps and the other limits. */
export async function leastOfCap(problem: Problem, index: number, request: AllocationRequest): Promise<Vector> {
  const { forecast, minMean } = problem;
  const { caps = [] } = problem.constraints;
  const { at, form, tracks, convex = true } = caps[index];
  const constraints = { ...problem.constraints, cost: undefined, caps: caps.slice(0, index) };
  if (tracks && forecast.factors) {
    // Half the squared error is w' C w / 2 - b' C w, and a constant.
    const [goal, reward] = [
      { kind: "utility", riskAversion: 1 } as const,
      () => covarianceTimes(forecast, tracks.weights),
    ];
    const squared = quadraticProblem(forecast, constraints, { goal, reward, minMean });
    return (await solveProblem(squared, { ...request, solver: undefined })).weights;
  }
  const least: Problem = {
    kind: "black-box",
    forecast,
    constraints,
    minMean,
    convex,
    loss: (weights) => at(weights),
    starts: () => [quadraticProblem(forecast, constraints)],
    form: convex
      ? (programme) => ({ risk: form?.(programme) ?? programme.convex(programme.weights, at), riskAt: at })
      : undefined,
  };
  return (await solveProblem(least, { ...request, solver: undefined })).weights;
}

/**
 * A portfolio that meets every cap.
 * @throws InfeasibleError with the limits at fault, and the least that they allow.
 */
async function withinCaps(problem: Problem, request: AllocationRequest): Promise<Vector> {
  const { caps = [], linear = [], distances = [] } = problem.constraints;
  const index = caps.length - 1;
  const { name, limit, at, stated = (value: number) => value } = caps[index];
  const safest = await leastOfCap(problem, index, request);
  if (!brokenCap(problem.constraints, safest)) return safest;

  // A limit is at fault only if the cap would be in reach without it.
  type Part = "caps" | "linear" | "distances";
  const without = (from: Problem, part: Part, limit: object): Problem => ({
    ...from,
    constraints: { ...from.constraints, [part]: from.constraints[part]?.filter((other) => other !== limit) },
  });
  const leastIn = async (trial: Problem): Promise<number> =>
    at(await leastOfCap(trial, (trial.constraints.caps?.length ?? 1) - 1, request));
  let [core, least] = [problem, at(safest)];
  type Named = Pick<ConvexConstraint, "name" | "option">;
  const faults: Named[] = [];
  const drop = async (named: Named, trial: Problem): Promise<void> => {
    const value = await leastIn(trial);
    if (value > limit) [core, least] = [trial, value];
    else faults.push(named);
  };
  for (const [part, limits] of [
    ["caps", caps.slice(0, index)],
    ["linear", linear],
    ["distances", distances],
  ] as const)
    for (const one of limits) await drop(one, without(core, part, one));
  if (problem.minMean !== undefined) await drop(MIN_MEAN, { ...core, minMean: undefined });
  throw new InfeasibleError(
    `No portfolio meets ${list([name, ...faults.map((fault) => fault.name), "the weight bounds"])} together. ` +
      `The others allow no less than ${rounded(stated(least))} for ${name}. Loosen one of them.`,
    { code: "conflicting-limits", options: optionsOf([caps[index], ...faults]) },
  );
}
