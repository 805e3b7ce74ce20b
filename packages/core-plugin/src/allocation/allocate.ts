import { type Vector, allFinite } from "@tailfolio/core-linalg";
import type { Constraints, Limits } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import type { Cloud, Objective, Problem, Solution, Solver } from "../contract/problem.js";
import { blame, blaming, identify } from "../definitions/blame.js";
import { isDefined } from "../definitions/definition.js";
import { InputError, PluginError } from "../errors.js";
import { mostExposure, targetedExposure } from "./cash.js";
import { refuseConflicts, refuseHoldingConflicts } from "./conflicts.js";
import { isFeasible } from "./feasibility.js";
import { guarded } from "./guard.js";
import { narrowHoldings } from "./holdings.js";
import { constraintsOf } from "./lay-out.js";
import { dependsOnHoldings } from "./limits.js";
import { checkedWeights } from "./solution-check.js";
import { viewsOf } from "./with-mean.js";

export interface AllocationRequest {
  readonly forecast: Forecast;
  readonly objective: Objective;
  /** Default: the first of `solvers` that accepts the problem. */
  readonly solver?: Solver;
  readonly solvers?: readonly Solver[];
  /** Limits on assets that the forecast lacks are ignored; `checkLimits` refuses them up front. */
  readonly limits?: Limits;
  readonly context: DecisionContext;
}

export interface Allocation {
  /** With `cash`, they sum to 1. */
  readonly weights: Vector;
  /** Negative when borrowing. */
  readonly cash: number;
  readonly status: "ok" | "no-trade";
  /** The solver's name, or "closed-form" where none was needed. */
  readonly solver: string;
  /** The fully invested portfolio, before any mixing with cash: the next warm start. All zero under `no-trade`. */
  readonly solution: Vector;
  readonly cloud?: Cloud;
}

/** From a forecast to checked weights: poses the objective's problem under the limits, and has it solved. */
export async function allocate(request: AllocationRequest): Promise<Allocation> {
  const { objective, limits = {}, context } = request;
  const { forecast, riskMatrixIgnored } = watchRiskMatrix(request.forecast);
  const constraints = layOut(limits, forecast.assets, context);
  let answer = await solveUnder(constraints, { ...request, forecast });
  let rounds = 0;
  for (
    let narrower;
    answer.status !== "no-trade" && (narrower = narrowHoldings(limits, answer.problem, answer.weights));
    rounds++
  )
    answer = await solveUnder(narrower, { ...request, forecast, context: { ...context, start: answer.weights } });
  if (rounds > 0) context.note("maxHoldings and minPosition are met by a heuristic, so a better portfolio may exist.");
  if (riskMatrixIgnored())
    context.note(
      `The estimator's risk matrix is not used by ${identify(objective)}, which sees the forecast's other views.`,
    );

  const { problem, weights: solution, solver, cloud } = answer;
  if (answer.status === "no-trade") {
    const nothing = new Float64Array(forecast.assets.length);
    return { weights: nothing, cash: 1, status: "no-trade", solver, solution: nothing, cloud };
  }
  const asked = [problem.exposure?.(solution), targetedExposure(limits, forecast, solution, context)].flatMap(
    (value) => value ?? [],
  );
  let exposure = asked.length > 0 ? Math.min(...asked) : 1;
  if (!(exposure >= 0 && exposure < Infinity))
    throw new PluginError(
      `The exposure from ${identify(objective)} is ${exposure}. It must be finite and not negative.`,
    );
  if (exposure > 1 && exposure > mostExposure(limits, constraints, solution)) {
    exposure = mostExposure(limits, constraints, solution);
    context.note("Borrowing stopped where a position met its cap.");
  }
  const weights = solution.map((weight) => weight * exposure);
  return { weights, cash: 1 - exposure, status: "ok", solver, solution, cloud };
}

function layOut(limits: Limits, assets: readonly string[], { holdings, note }: DecisionContext): Constraints {
  if (holdings && (holdings.length !== assets.length || !allFinite(holdings)))
    throw new InputError(`The holdings need one finite weight for each of the ${assets.length} assets.`);
  const constraints = constraintsOf(limits, assets, holdings);
  if (dependsOnHoldings(limits) && !holdings?.some((weight) => weight !== 0))
    note("With nothing held, maxTurnover and tradingCost do not apply to the purchase.");
  refuseConflicts(constraints, assets);
  refuseHoldingConflicts(limits, constraints);
  return constraints;
}

function watchRiskMatrix(original: Forecast): { forecast: Forecast; riskMatrixIgnored: () => boolean } {
  const riskMatrix = original.riskMatrix?.bind(original);
  if (!riskMatrix) return { forecast: original, riskMatrixIgnored: () => false };
  let used = false;
  const forecast: Forecast = {
    ...viewsOf(original),
    riskMatrix() {
      used = true;
      return riskMatrix();
    },
  };
  return { forecast, riskMatrixIgnored: () => !used };
}

type Answer = Solution & { readonly problem: Problem; readonly solver: string };

async function solveUnder(constraints: Constraints, request: AllocationRequest): Promise<Answer> {
  const { forecast, objective, context } = request;
  const posed = blaming(objective, () => objective.pose(forecast, constraints, context));
  const problem = guarded(objective, posed, forecast, constraints);
  const free = !request.solver && !constraints.cost && problem.minMean === undefined;
  const rule = free ? problem.unconstrained?.() : undefined;
  if (rule && isFeasible(constraints, rule))
    return { weights: checkedWeights(objective, problem, rule), problem, solver: "closed-form" };

  const solver = chooseSolver(problem, request);
  let solution: Solution;
  try {
    solution = await solver.solve(problem, context);
  } catch (error) {
    throw blame(solver, error);
  }
  const answer = { ...solution, problem, solver: nameOf(solver) };
  if (answer.status === "no-trade") return answer;
  const weights = checkedWeights(solver, problem, answer.weights);
  problem.verify?.(weights);
  return { ...answer, weights };
}

const nameOf = (solver: Solver): string => (isDefined(solver) ? solver.origin.definition.name : "unnamed");

function chooseSolver(problem: Problem, { objective, solver, solvers = [] }: AllocationRequest): Solver {
  const accepts = (candidate: Solver): boolean => blaming(candidate, () => candidate.accepts(problem));
  const chosen = (solver ? [solver] : solvers).find(accepts);
  if (chosen) return chosen;
  const what = `the ${problem.kind} problem that ${identify(objective)} poses for this estimator`;
  if (!solver) throw new InputError(`No solver takes ${what}. Add @tailfolio/optimizers to the plugins.`);
  const able = solvers.filter(accepts).map(nameOf);
  throw new InputError(
    `The solver ${nameOf(solver)} cannot take ${what}. Leave the solver out${able.length > 0 ? `, or use one of ${able.join(", ")}` : ""}.`,
  );
}
