import { type Vector, dot, largestSize } from "@tailfolio/core-linalg";
import {
  type Constraints,
  type DecisionContext,
  InputError,
  NotConvergedError,
  type Polytope,
  type QuadraticProblem,
  brokenCap,
  byVariable,
  covarianceTimes,
  pointAt,
  polytopeOf,
  weightsAt,
} from "@tailfolio/core-plugin";
import { type RiskModel, riskModelOf, vertexOf } from "./risk-model.js";

/** The portfolio with the least variance / 2 - tolerance * reward. */
interface FrontierPoint {
  readonly tolerance: number;
  readonly point: Vector;
  readonly weights: Vector;
  readonly variance: number;
  readonly reward: number;
}

/**
 * Every quadratic goal is met somewhere on the efficient frontier. Between its corners, reward is linear in the risk
 * tolerance t and variance in t² (Markowitz's critical line), so each goal is the root of a piecewise linear
 * function of t or t², which secants find exactly in a few warm-started solves.
 */
export function solveQuadratic(problem: QuadraticProblem, constraints: Constraints, context: DecisionContext): Vector {
  const [{ goal }, { start }] = [problem, context];
  const polytope = polytopeOf(constraints);
  const risk = riskModelOf(problem, constraints, polytope, start);
  const rewards = problem.reward?.();
  const { variances } = risk;
  if (!variances.every(Number.isFinite) || !(rewards?.every(Number.isFinite) ?? true))
    throw new InputError(
      "The forecast has no finite mean and variance. Use an objective that needs no variance, such as min-es.",
      { code: "no-finite-moment", options: ["objective"] },
    );
  const gross = rewards && byVariable(polytope, rewards);
  const penalty = polytope.cost.slopes.map((slope, k) => slope - (gross?.[k] ?? 0));
  const describe = (tolerance: number, at: Vector): FrontierPoint => {
    const weights = weightsAt(polytope, at);
    const variance = risk.varianceOf(weights);
    return { tolerance, point: at, weights, variance, reward: -dot(penalty, at) - polytope.cost.constant };
  };
  const capped = trackingCap(problem, polytope, risk);
  const solve = (tolerance: number): FrontierPoint => {
    const slopes = penalty.map((value) => tolerance * value);
    return describe(tolerance, capped(risk.minimise(slopes), slopes, 1));
  };

  if (goal.kind === "utility") return solve(1 / goal.riskAversion).weights;
  if (goal.kind === "volatility" && !rewards && !constraints.cost) return solve(0).weights;
  const top = describe(Infinity, capped(vertexOf(polytope, penalty), penalty, 0));
  const typical = Math.sqrt(variances.reduce((most, value) => Math.max(most, value)));
  const spread = largestSize(penalty);
  if (spread === 0 || typical === 0) return typical === 0 ? top.weights : solve(0).weights;
  if (goal.kind === "ratio") {
    if (top.reward <= 0) return top.weights;
    const next = (at: FrontierPoint): number => (at.reward > 0 ? at.variance / at.reward : 2 * at.tolerance);
    // The last answer is near this one, where the top of the frontier is many corners away.
    const last = start?.length === variances.length ? describe(Infinity, pointAt(polytope, start)) : top;
    const first = Math.min(next(top), last.variance > 1e-6 * top.variance ? next(last) : Infinity);
    return rootOf(solve, 1, (at) => at.variance - at.tolerance * at.reward, next, first).weights;
  }
  if (goal.kind === "volatility") {
    if (goal.multiple === 0) return top.weights;
    const next = (at: FrontierPoint): number => Math.sqrt(at.variance) / goal.multiple;
    return rootOf(solve, 2, (at) => at.variance - (goal.multiple * at.tolerance) ** 2, next, next(top)).weights;
  }
  return mostRewardWithin(goal.volatility ** 2, top, solve, spread).weights;
}

/** The frontier's point with the variance `limit`, or else the end that is nearer to it. `spread` is the size of a reward. */
function mostRewardWithin(
  limit: number,
  top: FrontierPoint,
  solve: (tolerance: number) => FrontierPoint,
  spread: number,
): FrontierPoint {
  if (top.variance <= limit) return top;
  const safest = solve(0);
  if (safest.variance >= limit || spread === 0) return safest;
  // Where several portfolios share the top reward, the frontier may end below the limit.
  const gap = (at: FrontierPoint): number =>
    at.variance < limit && at.reward >= top.reward - 1e-13 * spread ? 0 : limit - at.variance;
  return rootOf(solve, 2, gap, (at) => at.tolerance, limit / spread, safest);
}

/**
 * Takes the point with the least `curvature` * variance / 2 + slopes' x to the best one within the cap on tracking error.
 * The variance is the squared error plus a linear term, so that point is on the frontier of active risk (Roll 1992).
 */
function trackingCap(
  { forecast, constraints }: QuadraticProblem,
  polytope: Polytope,
  risk: RiskModel,
): (best: Vector, slopes: Vector, curvature: number) => Vector {
  const [cap] = constraints.caps ?? [];
  if (!cap?.tracks) return (best) => best;
  const pull = byVariable(polytope, covarianceTimes(forecast, cap.tracks.weights));
  return (best, slopes, curvature) => {
    const penalty = slopes.map((slope, k) => slope + curvature * pull[k]);
    const describe = (tolerance: number, point: Vector): FrontierPoint => {
      const weights = weightsAt(polytope, point);
      return { tolerance, point, weights, variance: cap.at(weights) ** 2, reward: -dot(penalty, point) };
    };
    const solve = (tolerance: number): FrontierPoint =>
      describe(tolerance, risk.minimise(penalty.map((value, k) => tolerance * value - pull[k])));
    const { point, weights } = mostRewardWithin(cap.limit ** 2, describe(Infinity, best), solve, largestSize(penalty));
    if (!brokenCap(constraints, weights)) return point;
    throw new NotConvergedError("The cap on tracking error was not met. Loosen it.", {
      code: "not-converged",
      options: ["limits.maxTrackingError"],
    });
  };
}

const MAX_SOLVES = 100;

/**
 * The frontier point where `gap`, positive below it and piecewise linear in tolerance^`power`, is zero.
 * `guess` proposes a second tolerance from the first. Secants, kept within what is known by halving or doubling.
 */
function rootOf(
  solve: (tolerance: number) => FrontierPoint,
  power: number,
  gap: (at: FrontierPoint) => number,
  guess: (at: FrontierPoint) => number,
  first: number,
  known?: FrontierPoint,
): FrontierPoint {
  let [low, high, tolerance, previous] = [0, Infinity, first, known];
  for (let solves = 0; solves < MAX_SOLVES; solves++) {
    const at = solve(tolerance);
    const here = gap(at);
    if (here > 0) low = tolerance;
    else high = tolerance;
    if (Math.abs(here) <= 1e-11 * at.variance || high - low <= 1e-12 * low || high <= 1e-10 * first) return at;
    const [x, before] = [tolerance ** power, (previous?.tolerance ?? 0) ** power];
    const secant = previous ? (x - (here * (x - before)) / (here - gap(previous))) ** (1 / power) : guess(at);
    const trusted = secant > low && secant < Math.min(high, 1e3 * tolerance) && (solves < 10 || solves % 2 === 0);
    tolerance = trusted ? secant : high === Infinity ? 8 * low : low === 0 ? high / 8 : Math.sqrt(low * high);
    previous = at;
  }
  throw new NotConvergedError(
    "The search along the efficient frontier did not converge. Use the solver simplex-search.",
    { code: "not-converged", options: ["solver"] },
  );
}
