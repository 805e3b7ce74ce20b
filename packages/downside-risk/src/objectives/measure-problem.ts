import { type Vector, dot, multiplyVector } from "@tailfolio/core-linalg";
import {
  type BlackBoxProblem,
  type Constraints,
  type Forecast,
  type Moments,
  type ProblemTraits,
  type QuadraticTerms,
  type SmoothProblem,
  differenceGradients,
  startsNear,
  tradingCostOf,
} from "@tailfolio/core-plugin";
import { type Distribution, locationScale } from "@tailfolio/core-stats";

/** What is minimised, as a function of the portfolio's return after trading costs. */
export type Measure = (portfolio: Distribution) => number;

export interface MeasureTraits extends ProblemTraits {
  /** A variance-based problem with a similar answer. A search starts there. */
  readonly near?: QuadraticTerms;
}

const STEP = 1e-5;

/**
 * The problem of minimising a measure. A joint law with a density makes it smooth. Scenarios have kinks, and a
 * forecast that fits each portfolio is noisy, so those make a black box.
 */
export function measureProblem(
  forecast: Forecast,
  constraints: Constraints,
  measure: Measure,
  { near, ...traits }: MeasureTraits,
): BlackBoxProblem | SmoothProblem {
  const net = (portfolio: Distribution, cost: number): number =>
    measure(cost === 0 ? portfolio : locationScale(portfolio, -cost, 1));
  const lossOf = (portfolio: Distribution, weights: Vector): number =>
    net(portfolio, tradingCostOf(constraints, weights));
  const problem = {
    ...traits,
    // A model fitted to each portfolio need not keep the measure's convexity.
    convex: traits.convex && Boolean(forecast.moments),
    starts: startsNear(forecast, constraints, near),
    forecast,
    constraints,
    lossOf,
    loss: (weights: Vector) => lossOf(forecast.portfolio(weights), weights),
  };
  const moments = forecast.moments?.bind(forecast);
  if (!moments || forecast.scenarios) return { ...problem, kind: "black-box" };
  return {
    ...problem,
    kind: "smooth",
    evaluate(weights, gradient, cost) {
      const loss: Measure = (portfolio) => net(portfolio, cost);
      if (gradient && forecast.standardised)
        gradientByShape(forecast.standardised(), moments(), loss, weights, gradient);
      else if (gradient) differenceGradients(forecast, weights, (portfolio) => [loss(portfolio)], [gradient]);
      return loss(forecast.portfolio(weights));
    },
  };
}

/** With one shape for all portfolios, the loss depends on the mean and volatility alone: two differences serve every asset. */
function gradientByShape(
  shape: Distribution,
  { mean, covariance }: Moments,
  loss: Measure,
  weights: Vector,
  gradient: Vector,
): void {
  const marginal = multiplyVector(covariance, weights);
  const [location, scale] = [dot(mean, weights), Math.sqrt(Math.max(dot(marginal, weights), Number.MIN_VALUE))];
  const step = STEP * scale;
  const slope = (shift: number, stretch: number): number =>
    (loss(locationScale(shape, location + shift, scale + stretch)) -
      loss(locationScale(shape, location - shift, scale - stretch))) /
    (2 * step);
  const [byMean, byScale] = [slope(step, 0), slope(0, step)];
  for (let i = 0; i < gradient.length; i++) gradient[i] = byMean * mean[i] + (byScale * marginal[i]) / scale;
}
