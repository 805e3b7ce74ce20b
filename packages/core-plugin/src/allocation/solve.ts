// One problem, handed to the solver that suits it, with the answer checked.
import type { Problem, Solution, Solver } from "../contract/problem.js";
import { blame, blaming, identify } from "../definitions/blame.js";
import { isDefined } from "../definitions/definition.js";
import type { Registry } from "../definitions/registry.js";
import { InputError } from "../errors.js";
import { hasExactMoments } from "../views/derived.js";
import { hasSolution } from "./conflicts.js";
import { lastResort } from "./last-resort.js";
import type { AllocationRequest } from "./request.js";
import { checkedWeights } from "./solution-check.js";

export interface Answer extends Solution {
  readonly problem: Problem;
  readonly solver: string;
  /** The weights are the problem's optimum, not merely the best that was found. */
  readonly exact: boolean;
}

/** Every solver on offer, with its default options, best first. */
export function defaultSolvers(registry: Registry): Solver[] {
  return registry.definitions("solvers").map((definition) => definition());
}

/** The caller's solvers, or else the registry's, or else the objective's own. */
export function solversFor({ solvers, registry, objective }: AllocationRequest): readonly Solver[] {
  if (solvers?.length) return solvers;
  const registered = registry ? defaultSolvers(registry) : [];
  return registered.length > 0 ? registered : (objective.solvers?.() ?? [lastResort]);
}

/** The request with its notes dropped, for a step that is not the user's own problem. `start` replaces the warm start. */
export function quietly(request: AllocationRequest, start = request.context.start): AllocationRequest {
  return { ...request, context: { ...request.context, start, note: () => undefined } };
}

export const accepts = (solver: Solver, problem: Problem): boolean => blaming(solver, () => solver.accepts(problem));

/** Solves a problem that has no caps. A solver that the user named is given the problem as it was posed. */
export async function solveUncapped(posed: Problem, request: AllocationRequest): Promise<Answer> {
  const searched = onForecastItself(posed);
  if (!request.solver) {
    const problem = await withLongOnlyStart(searched, request);
    return { ...(await runSolver(chooseSolver(problem, request), problem, request)), problem: posed };
  }
  if (searched === posed || accepts(request.solver, searched))
    return { ...(await runSolver(chooseSolver(searched, request), searched, request)), problem: posed };
  if (posed.kind === "quadratic")
    request.context.note(
      `This estimator has no covariance of its own, and the solver ${nameOf(request.solver)} sees only an approximate one. Leave the solver out for a better portfolio.`,
      { code: "approximate-view", options: ["solver"] },
    );
  return runSolver(chooseSolver(posed, request), posed, request);
}

/** A view that was derived, and that the forecast may contradict, only supplies a search's starting point. */
function onForecastItself(problem: Problem): Problem {
  const { moments, scenarios } = problem.forecast;
  if (problem.kind === "smooth" && problem.lossOf && !moments && !scenarios) return { ...problem, kind: "black-box" };
  if (problem.kind !== "quadratic" || !problem.lossOf || hasExactMoments(problem.forecast)) return problem;
  return { ...problem, kind: "black-box", convex: false, form: undefined, starts: () => [problem] };
}

/** A search among short positions also starts from the best long portfolio, so that allowing them never does harm. */
async function withLongOnlyStart(problem: Problem, request: AllocationRequest): Promise<Problem> {
  const { constraints } = problem;
  if (problem.convex || constraints.budget === 0 || !constraints.lower.some((least) => least < 0)) return problem;
  const long = { ...constraints, lower: constraints.lower.map((least) => Math.max(least, 0)) };
  if (constraints.upper.some((most) => most < 0) || !hasSolution(long)) return problem;
  const narrower = { ...problem, constraints: long };
  // Where no long portfolio will do, the wider search says what there is to say.
  const start = await runSolver(chooseSolver(narrower, request), narrower, quietly(request)).catch(() => undefined);
  if (!start || start.status === "no-trade") return problem;
  return { ...problem, starts: () => [start.weights, ...(problem.starts?.() ?? [])] };
}

export async function runSolver(solver: Solver, problem: Problem, { context }: AllocationRequest): Promise<Answer> {
  let solution: Solution;
  try {
    solution = await solver.solve(problem, context);
  } catch (error) {
    throw blame(solver, error);
  }
  const exact = Boolean((solution?.exact ?? solver.exact) && problem.convex);
  const answer = { ...solution, problem, solver: nameOf(solver), exact };
  if (answer.status === "no-trade") return answer;
  const weights = checkedWeights(solver, problem, answer.weights);
  problem.verify?.(weights);
  return { ...answer, weights };
}

const nameOf = (solver: Solver): string =>
  isDefined(solver) ? solver.origin.definition.name : solver === lastResort ? "last-resort" : "unnamed";

function chooseSolver(problem: Problem, request: AllocationRequest): Solver {
  const { objective, solver } = request;
  if (solver && accepts(solver, problem)) return solver;
  const able = solversFor(request).filter((candidate) => accepts(candidate, problem));
  if (!solver && able.length > 0) return able[0];
  const what = `the ${problem.kind} problem that ${identify(objective)} poses for this estimator and these limits`;
  if (!solver)
    throw new InputError(
      `No solver takes ${what}. Pass solvers: solvers() from @tailfolio/optimizers, or add that package to the plugins.`,
      { code: "no-solver" },
    );
  const names = able.filter(isDefined).map(nameOf);
  throw new InputError(
    `The solver ${nameOf(solver)} cannot take ${what}. Leave the solver out${names.length > 0 ? `, or use one of ${names.join(", ")}` : ""}.`,
    { code: "no-solver", options: ["solver"] },
  );
}
