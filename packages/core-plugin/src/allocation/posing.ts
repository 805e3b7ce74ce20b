// What objectives build their problems with. Each helper puts trading costs into the loss.
import { type Matrix, type Vector, dot, quadraticForm } from "@tailfolio/core-linalg";
import { type Distribution, locationScale } from "@tailfolio/core-stats";
import type { Constraints } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import type {
  BlackBoxProblem,
  Objective,
  ProblemTraits,
  QuadraticGoal,
  QuadraticProblem,
  SmoothProblem,
} from "../contract/problem.js";
import { lazy } from "../lazy.js";
import { factorsTimes } from "../views/factors.js";
import { meansOf, momentsOf } from "../views/derived.js";
import { tradingCostOf } from "./feasibility.js";

/** The objective that minimises a function of the portfolio's forecast. It works with every estimator and limit. */
export function minimising(loss: (portfolio: Distribution, context: DecisionContext) => number): Objective {
  return {
    pose: (forecast, constraints, context) =>
      distributionProblem(forecast, constraints, (portfolio) => loss(portfolio, context)),
  };
}

/**
 * The problem of minimising a function of the portfolio's forecast. The function sees returns net of trading costs;
 * if a sure loss does not move it, as with a standard deviation, the costs are added to it.
 */
export function distributionProblem(
  forecast: Forecast,
  constraints: Constraints,
  loss: (portfolio: Distribution) => number,
  traits: ProblemTraits = {},
): BlackBoxProblem {
  const lossOf = (portfolio: Distribution, weights: Vector): number => {
    const cost = tradingCostOf(constraints, weights);
    if (cost === 0) return loss(portfolio);
    const net = loss(locationScale(portfolio, -cost, 1));
    return net === loss(portfolio) ? net + cost : net;
  };
  return {
    ...traits,
    kind: "black-box",
    forecast,
    constraints,
    lossOf,
    loss: (weights) => lossOf(forecast.portfolio(weights), weights),
  };
}

/** The problem of minimising `value`, which writes its gradient if given somewhere to. Trading costs are added to it. */
export function smoothProblem(
  forecast: Forecast,
  constraints: Constraints,
  value: (weights: Vector, gradient?: Vector) => number,
  traits: ProblemTraits = {},
): SmoothProblem {
  return {
    ...traits,
    kind: "smooth",
    forecast,
    constraints,
    evaluate: (weights, gradient, cost) => value(weights, gradient) + cost,
    loss: (weights) => value(weights) + tradingCostOf(constraints, weights),
  };
}

export interface QuadraticTerms extends ProblemTraits {
  /** Default: the least volatility. */
  readonly goal?: QuadraticGoal;
  /** Default: the forecast's covariance. Pass `forecast.riskMatrix` to honour that. */
  readonly risk?: () => Matrix;
  /** That `risk` as low rank plus diagonal, if it is. Without `risk`, the forecast's own factors serve. */
  readonly factors?: QuadraticProblem["factors"];
  /** A number makes the reward the forecast's mean less that hurdle. Default: no reward. */
  readonly reward?: number | (() => Vector);
}

/** Steep enough that no return pays for passing a limit on volatility. */
const LIMIT_PENALTY = 1e3;

/** The loss that a goal gives to a variance and a reward. */
export function quadraticLoss(goal: QuadraticGoal, variance: number, reward: number): number {
  const volatility = Math.sqrt(Math.max(variance, 0));
  switch (goal.kind) {
    case "volatility":
      return goal.multiple * volatility - reward;
    case "utility":
      return (goal.riskAversion * variance) / 2 - reward;
    case "ratio":
      // Without a reward, the ratio would rise with the risk and trap a local search.
      return reward > 0 ? -reward / volatility : -reward;
    case "limit":
      return LIMIT_PENALTY * Math.max(volatility - goal.volatility, 0) - reward;
  }
}

/** A trade between variance and a linear reward. No matrix is computed unless a solver asks for it. */
export function quadraticProblem(
  forecast: Forecast,
  constraints: Constraints,
  { goal = { kind: "volatility", multiple: 1 }, risk: ownRisk, reward: given, ...traits }: QuadraticTerms = {},
): QuadraticProblem {
  const risk = lazy(ownRisk ?? (() => momentsOf(forecast).covariance));
  const factors = ownRisk ? traits.factors : forecast.factors?.bind(forecast);
  const reward =
    given === undefined
      ? undefined
      : lazy(typeof given === "number" ? () => meansOf(forecast).map((mean) => mean - given) : given);
  const score = (weights: Vector, variance: number, gross: number): number =>
    quadraticLoss(goal, variance, gross - tradingCostOf(constraints, weights));
  const rewardAt = (weights: Vector): number => (reward ? dot(reward(), weights) : 0);
  const lossOf = ownRisk
    ? undefined
    : (portfolio: Distribution, weights: Vector): number =>
        score(
          weights,
          portfolio.variance,
          typeof given === "number" ? portfolio.mean - given * (constraints.budget ?? 1) : rewardAt(weights),
        );
  const loss = (weights: Vector): number =>
    lossOf && !forecast.moments
      ? lossOf(forecast.portfolio(weights), weights)
      : score(
          weights,
          factors ? dot(weights, factorsTimes(factors(), weights)) : quadraticForm(risk(), weights),
          rewardAt(weights),
        );
  return {
    convex: true,
    ...traits,
    kind: "quadratic",
    forecast,
    constraints,
    goal,
    risk,
    factors,
    reward,
    loss,
    lossOf,
  };
}
