// Euler's allocation of a risk to the positions: weight times slope, as a share of the sum.
import { type Vector, allFinite, sum } from "@tailfolio/core-linalg";
import {
  type DecisionContext,
  type Forecast,
  InputError,
  type RiskMeasure,
  VOLATILITY,
  context as usualContext,
  informedContext,
  portfolioRisk,
  shortfallMeasure,
  statedShares,
} from "@tailfolio/core-plugin";

/**
 * Each position's share of a risk. The shares sum to 1, and a hedge's is negative; times the risk, they are Euler's
 * contributions. The weights need not sum to 1. `undefined` if the risk is zero or not finite.
 * @throws InputError unless there is one finite weight for each of the forecast's assets.
 * @example
 * ```ts
 * import { scenarioForecast } from "@tailfolio/core-plugin";
 * import { sampleReturns } from "@tailfolio/core-plugin/testing";
 * import { measureContributions, volatility } from "@tailfolio/optimizers";
 *
 * const { assets, values } = sampleReturns();
 * console.log(measureContributions(scenarioForecast(assets, values), Float64Array.of(0.5, 0.4, -0.2, 0.1), volatility()));
 * ```
 */
export function measureContributions(
  forecast: Forecast,
  weights: Vector,
  measure: RiskMeasure,
  context: DecisionContext = usualContext(),
): Vector | undefined {
  if (weights.length !== forecast.assets.length || !allFinite(weights))
    throw new InputError(`Give one finite weight for each of the ${forecast.assets.length} assets.`, {
      code: "bad-argument",
    });
  if (weights.every((weight) => weight === 0)) return undefined;
  const gradient = new Float64Array(weights.length);
  const risk = portfolioRisk(measure, forecast, informedContext(forecast, context)).at(weights, gradient);
  const parts = weights.map((weight, i) => (weight === 0 ? 0 : weight * gradient[i]));
  const total = sum(parts);
  const shares = parts.map((part) => (part === 0 ? 0 : part / total));
  return risk !== 0 && total !== 0 && Number.isFinite(risk) && allFinite(shares) ? shares : undefined;
}

/** Each position's share of the variance, which is also its share of the volatility. See `measureContributions`. */
export function varianceContributions(forecast: Forecast, weights: Vector): Vector | undefined {
  return measureContributions(forecast, weights, VOLATILITY);
}

/**
 * Each position's share of the expected shortfall: its own mean loss in the worst fraction `alpha` of the portfolio's
 * outcomes. Over scenarios it is exact, with the one on the boundary counted in part. See `measureContributions`.
 */
export function shortfallContributions(forecast: Forecast, weights: Vector, alpha = 0.05): Vector | undefined {
  if (!(alpha > 0 && alpha <= 1))
    throw new InputError(`alpha cannot be ${alpha}. Give the tail's probability, such as 0.05.`, {
      code: "bad-option",
      options: ["alpha"],
    });
  const shares = measureContributions(forecast, weights, shortfallMeasure(alpha));
  return shares && statedShares(forecast, weights, alpha, shares);
}
