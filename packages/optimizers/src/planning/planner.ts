// The solver that a plan hands to the engine. It is given the first period's problem, and answers with all in mind.
import { type Vector, matrix, quadraticForm, sum } from "@tailfolio/core-linalg";
import {
  type Constraints,
  type DecisionContext,
  type Expression,
  InputError,
  type Objective,
  type PortfolioProgramme,
  type Problem,
  type QuadraticProblem,
  type Situation,
  type Solver,
  brokenCap,
  constraintsWithMinMean,
  hasExactMoments,
  isFeasible,
  meansOf,
  pieceAt,
  withMean,
} from "@tailfolio/core-plugin";
import { settled } from "../solvers/convex.js";
import { type ConvexPlan, solveConvexPlan } from "./convex-plan.js";
import { CostPieces } from "./pieces.js";
import type { Approximation, Approximator, PlanCosts } from "./plan-costs.js";
import { CostSlopes } from "./slopes.js";
import { QuadraticPlan } from "./quadratic-plan.js";

const MAX_REFINEMENTS = 30;
const TURNOVER = "limits.maxTurnover";

export interface Planning extends Pick<Situation, "limits" | "costs"> {
  readonly objective: Objective;
  readonly periods: number;
  readonly decay: number;
}

export function planner(planning: Planning): Solver {
  return {
    exact: true,
    takesCaps: true,
    accepts: () => true,
    solve(first, context) {
      const problems = posePeriods(first, planning, context);
      const limits = constraintsWithMinMean(first, context);
      const constraints = { ...limits, distances: limits.distances?.filter(({ option }) => option !== TURNOVER) };
      const held = heldPart(planning, context);
      const turnovers = problems.map((_, k) =>
        k > 0 ? planning.limits.maxTurnover : limits.distances?.find(({ option }) => option === TURNOVER)?.limit,
      );
      const start = held ?? new Float64Array(constraints.lower.length);
      const isWithinLimits = (weights: Vector, k: number, all: readonly Vector[]): boolean =>
        isFeasible(constraints, weights) &&
        !brokenCap(constraints, weights, 0) &&
        sum(weights.map((weight, i) => Math.abs(weight - (all[k - 1] ?? start)[i]))) <= (turnovers[k] ?? Infinity);
      // The fast method knows bounds and rows. Its answer stands if the other limits do not bind.
      const fast = quadraticPlanOf(first, problems, constraints, start);
      const quick = fast && refined(costsOf(CostSlopes, planning, constraints, held), (costs) => fast.solve(costs));
      if (quick?.every(isWithinLimits)) return { weights: quick[0] };
      const plan = { ...convexGoals(first, problems, constraints), turnovers };
      const pieces = costsOf(CostPieces, planning, constraints, held);
      const [weights] = refined(pieces, (costs) => solveConvexPlan(plan, costs)) as Vector[];
      return { weights: settled({ ...limits, cost: { rate: 0, holdings: start } }, weights) };
    },
  };
}

function refuse(reason: string): never {
  throw new InputError(
    `A plan adds up a convex objective over its periods, and ${reason}. Use one such as mean-variance or min-es.`,
    {
      code: "not-plannable",
      options: ["objective", "plan"],
    },
  );
}

/** Each period's problem, with its expected returns shrunk. A cost is set, so that each asks its programme for one. */
function posePeriods(first: Problem, { objective, periods, decay }: Planning, context: DecisionContext): Problem[] {
  const { forecast } = first;
  if (first.kind === "quadratic" && first.goal.kind === "ratio") refuse("a ratio is not one");
  if (!first.form && !(first.kind === "quadratic" && hasExactMoments(forecast)))
    refuse("this one is not known to be convex under this estimator");
  if (first.constraints.caps?.some(({ convex = true }) => !convex)) refuse("a cap on risk is not convex here");
  const constraints = { ...first.constraints, cost: { rate: 0, holdings: new Float64Array(forecast.assets.length) } };
  const means = meansOf(forecast);
  return Array.from({ length: periods }, (_, k) => {
    const later =
      decay ** k === 1
        ? forecast
        : withMean(
            forecast,
            means.map((mean) => mean * decay ** k),
          );
    return objective.pose(later, constraints, { ...context, note: () => undefined });
  });
}

/** The holdings as the limits see them, unless there are none: the first purchase is then free, as it is without a plan. */
function heldPart({ limits: { budget = 1 } }: Planning, { holdings }: DecisionContext): Vector | undefined {
  if (!holdings?.some((weight) => weight !== 0)) return undefined;
  const invested = budget === 1 ? sum(holdings) : 1;
  return invested > 1e-9 ? holdings.map((weight) => weight / invested) : undefined;
}

function costsOf<Cost extends Approximation>(
  Approximated: Approximator<Cost>,
  { periods, limits, costs }: Planning,
  { lower, upper, cost }: Constraints,
  held?: Vector,
): PlanCosts<Cost> {
  const rate = limits.tradingCost ?? 0;
  const trade = (i: number, isFree: boolean): Cost => {
    const reach = Math.max(upper[i], held?.[i] ?? 0) - Math.min(lower[i], held?.[i] ?? 0) || 1;
    return new Approximated(
      (change) => (isFree ? 0 : rate * Math.abs(change) + (costs?.trade?.(i, change) ?? 0)),
      -reach,
      reach,
    );
  };
  // The engine hands over the limit l2 as a curve for each asset.
  const hold = (i: number): Cost =>
    new Approximated(
      (weight) => (costs?.hold?.(i, weight) ?? 0) + (cost?.curves ? pieceAt(cost.curves[i], weight).value : 0),
      lower[i],
      upper[i],
    );
  const byPeriod = (make: (i: number, k: number) => Cost, firstShared: number): Cost[][] => {
    const all: Cost[][] = [];
    for (let k = 0; k < periods; k++) {
      // A straight cost is never cut, so the periods can share it.
      const earlier = k > firstShared ? all[k - 1] : undefined;
      all.push(Array.from(lower, (_, i) => (earlier && earlier[i].isStraight ? earlier[i] : make(i, k))));
    }
    return all;
  };
  return {
    held: held ?? new Float64Array(lower.length),
    trades: byPeriod((i, k) => trade(i, k === 0 && !held), held ? 0 : 1),
    holdings: byPeriod(hold, 0),
  };
}

/** Solves again with finer pieces around the answer, until every curved cost is exact there. */
function refined<Cost extends Approximation>(
  costs: PlanCosts<Cost>,
  solve: (costs: PlanCosts<Cost>) => Vector[] | undefined,
): Vector[] | undefined {
  for (let round = 0; ; round++) {
    const plan = solve(costs);
    let isCut = false;
    plan?.forEach((weights, k) =>
      weights.forEach((weight, i) => {
        if (costs.trades[k][i].refineAround(weight - (plan[k - 1] ?? costs.held)[i])) isCut = true;
        if (costs.holdings[k][i].refineAround(weight)) isCut = true;
      }),
    );
    if (!isCut || round === MAX_REFINEMENTS) return plan;
  }
}

const rewardOf = (problem: Problem): Vector =>
  (problem as QuadraticProblem).reward?.() ?? new Float64Array(problem.forecast.assets.length);

function quadraticPlanOf(
  first: Problem,
  problems: readonly Problem[],
  constraints: Constraints,
  held: Vector,
): QuadraticPlan | undefined {
  if (first.kind !== "quadratic" || first.form) return undefined;
  const { goal } = first;
  const aversion =
    goal.kind === "utility" ? goal.riskAversion : goal.kind === "volatility" && goal.multiple === 0 ? 0 : NaN;
  if (Number.isNaN(aversion)) return undefined;
  return new QuadraticPlan(first.risk(), aversion, problems.map(rewardOf), constraints, held);
}

/** The risk is the first period's own, which has the limit l2 in it. */
function convexGoals(
  first: Problem,
  problems: readonly Problem[],
  constraints: Constraints,
): Omit<ConvexPlan, "turnovers"> {
  if (first.form || first.kind !== "quadratic") {
    const goals = problems.map(({ form }) => (programme: PortfolioProgramme): Expression => {
      const goal = form?.(programme);
      return goal && !goal.reward ? goal.risk : refuse("a ratio is not one");
    });
    return { goals, constraints };
  }
  const [{ goal }, risk] = [first, first.risk()];
  const goals = problems.map((problem) => (programme: PortfolioProgramme): Expression => {
    const net = programme.sum([programme.cost(), ...programme.times(matrix(1, risk.rows, rewardOf(problem)))], [1, -1]);
    if (goal.kind === "utility") return programme.sum([programme.variance(risk), net], [goal.riskAversion / 2, 1]);
    return goal.kind === "volatility" && goal.multiple > 0
      ? programme.sum([programme.volatility(risk), net], [goal.multiple, 1])
      : net;
  });
  if (goal.kind !== "limit") return { goals, constraints };
  const cap = {
    name: "the target risk",
    limit: goal.volatility,
    at: (weights: Vector) => Math.sqrt(quadraticForm(risk, weights)),
    form: (programme: PortfolioProgramme) => programme.volatility(risk),
  };
  return { goals, constraints: { ...constraints, caps: [...(constraints.caps ?? []), cap] } };
}
