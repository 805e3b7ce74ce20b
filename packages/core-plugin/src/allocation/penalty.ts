import type { Vector } from "@tailfolio/core-linalg";
import type { Problem } from "../contract/problem.js";
import { brokenCap } from "./feasibility.js";
import type { AllocationRequest } from "./request.js";
import { type Answer, quietly, solveUncapped } from "./solve.js";

const [FIRST_STIFFNESS, STIFFENING] = [30, 4];
const MAX_ROUNDS = 8;
/** A cap is met closely enough to stop at this share of the way from the safest portfolio to the uncapped one. */
const CLOSE = 1e-4;

/**
 * Meets caps with a solver that knows none, by the method of multipliers (Rockafellar 1973). Each round's answer is
 * drawn toward `safest`, which meets the caps, until it meets them too. `free` is the answer without them.
 */
export async function penaltySearch(
  problem: Problem,
  free: Answer,
  safest: Vector,
  request: AllocationRequest,
): Promise<Answer> {
  const { caps = [], ...constraints } = problem.constraints;
  const size = (...values: number[]): number => values.find((value) => value > 0 && value < Infinity) ?? 1;
  const unit = size(problem.loss(safest) - problem.loss(free.weights), Math.abs(problem.loss(free.weights)));
  const spans = caps.map(({ at, limit }) => size(at(free.weights) - at(safest), Math.abs(limit)));
  const excess = (k: number, weights: Vector, gradient?: Vector): number =>
    (caps[k].at(weights, gradient) - caps[k].limit) / spans[k];
  const multipliers = caps.map(() => 0);
  const slopes = new Float64Array(safest.length);
  let [stiffness, best, last] = [FIRST_STIFFNESS, safest, free];
  const penalty = (weights: Vector, gradient?: Vector): number =>
    multipliers.reduce((total, multiplier, k) => {
      const force = Math.max(multiplier + stiffness * excess(k, weights, gradient && slopes), 0);
      for (let i = 0; gradient && i < slopes.length; i++) gradient[i] += (unit * force * slopes[i]) / spans[k];
      return total + (unit * force * force) / (2 * stiffness);
    }, 0);
  const common = {
    ...problem,
    constraints,
    convex: false,
    form: undefined,
    lossOf: undefined,
    verify: undefined,
    unconstrained: undefined,
    starts: () => [last.weights, best],
    loss: (weights: Vector) => problem.loss(weights) + penalty(weights),
  };
  const penalised: Problem =
    problem.kind === "smooth" && caps.every(({ convex = true }) => convex)
      ? {
          ...common,
          kind: "smooth",
          evaluate: (weights, gradient, cost) => problem.evaluate(weights, gradient, cost) + penalty(weights, gradient),
        }
      : { ...common, kind: "black-box" };
  const keep = (weights: Vector): void => {
    const within = drawnWithin(problem, weights, safest);
    if (problem.loss(within) < problem.loss(best)) best = within;
  };
  keep(free.weights);
  for (let round = 0; round < (problem.forecast.moments ? MAX_ROUNDS : MAX_ROUNDS / 2); round++) {
    last = await solveUncapped(penalised, quietly(request, last.weights));
    if (last.status === "no-trade") return { ...last, problem };
    keep(last.weights);
    const moves = multipliers.map((multiplier, k) => Math.max(excess(k, last.weights), -multiplier / stiffness));
    if (moves.every((move) => Math.abs(move) < CLOSE)) break;
    moves.forEach((move, k) => (multipliers[k] += stiffness * move));
    if (round % 2 === 1) stiffness *= STIFFENING;
  }
  request.context.note("The caps on risk are met by a local search, so a better portfolio may exist.", {
    code: "not-proved",
  });
  problem.verify?.(best);
  return { ...last, weights: best, problem, exact: false };
}

/** The portfolio nearest to `weights`, on the line to `safest`, that meets the caps. */
function drawnWithin({ constraints }: Problem, weights: Vector, safest: Vector): Vector {
  const between = (share: number): Vector => weights.map((weight, i) => weight + share * (safest[i] - weight));
  if (!brokenCap(constraints, weights, 0)) return weights;
  let [low, high] = [0, 1];
  while (high - low > 1e-7) {
    if (brokenCap(constraints, between((low + high) / 2), 0)) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return high === 1 ? safest : between(high);
}
