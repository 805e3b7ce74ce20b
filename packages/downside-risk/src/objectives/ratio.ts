// What the ratios of reward to downside risk share.
import {
  type Constraints,
  type Forecast,
  type Problem,
  type ProblemTraits,
  type QuadraticTerms,
  quadraticProblem,
} from "@tailfolio/core-plugin";
import { type Measure, measureProblem } from "./measure-problem.js";

/**
 * The angle of (risk, reward) ranks portfolios as their ratio does while the risk is positive, and goes on rising
 * where the risk is zero or a gain, as the ratio does not.
 */
export function angleLoss(reward: number, risk: number): number {
  return -Math.atan2(reward, risk);
}

/** For a ratio whose reward is the excess mean. While that is not positive, it is raised: more risk must not score better. */
export function excessRatioLoss(excess: number, risk: number): number {
  return excess > 0 ? angleLoss(excess, risk) : -excess;
}

export const tangency = (hurdle: number): QuadraticTerms => ({ goal: { kind: "ratio" }, reward: hurdle });

/**
 * Where all portfolios have one shape, every such ratio rises with the Sharpe ratio, and its optimum is the tangency
 * portfolio. `hurdle` is what the weights themselves must earn, beside the interest on cash.
 */
export function ratioProblem(
  forecast: Forecast,
  constraints: Constraints,
  hurdle: number,
  measure: Measure,
  traits: ProblemTraits,
): Problem {
  const { budget = 1 } = constraints;
  const near = tangency(budget === 0 ? 0 : hurdle / budget);
  return forecast.standardised && (budget !== 0 || hurdle === 0)
    ? quadraticProblem(forecast, constraints, { ...traits, ...near, convex: true })
    : measureProblem(forecast, constraints, measure, { ...traits, near });
}
