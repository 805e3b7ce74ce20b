import { type Vector, dot } from "@tailfolio/core-linalg";
import type { Constraints, Limits } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import { InputError } from "../errors.js";
import { distanceBetween } from "./feasibility.js";

/** The multiple of wealth at which the portfolio's forecast volatility meets `targetVolatility`, if that is set. */
export function targetedExposure(
  limits: Limits,
  forecast: Forecast,
  weights: Vector,
  context: DecisionContext,
): number | undefined {
  const { targetVolatility, maxLeverage = 1 } = limits;
  if (targetVolatility === undefined) return undefined;
  const volatility = Math.sqrt((forecast.portfolio(weights).variance * context.periodsPerYear) / forecast.horizon);
  if (!Number.isFinite(volatility))
    throw new InputError(
      "The forecast has no finite volatility to target. Use another estimator, or no targetVolatility.",
    );
  if (targetVolatility <= maxLeverage * volatility) return targetVolatility / volatility;
  context.note(`The volatility is below its target, since maxLeverage is ${maxLeverage}.`);
  return maxLeverage;
}

/** The most that the portfolio can be levered before a position passes a cap. The default cap of 1 is none. */
export function mostExposure(limits: Limits, { lower, upper, linear = [] }: Constraints, weights: Vector): number {
  const room = (value: number, least: number, most: number): number =>
    value > 0 && most > 0 ? most / value : value < 0 && least < 0 ? least / value : Infinity;
  let most = (limits.maxGross ?? Infinity) / distanceBetween(weights, new Float64Array(weights.length));
  weights.forEach((weight, i) => (most = Math.min(most, room(weight, lower[i], upper[i] === 1 ? Infinity : upper[i]))));
  for (const row of linear) most = Math.min(most, room(dot(row.coefficients, weights), row.lower, row.upper));
  return Math.max(most, 1);
}
