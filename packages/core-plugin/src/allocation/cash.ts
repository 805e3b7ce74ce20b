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
      { code: "no-finite-moment", options: ["estimator", "limits.targetVolatility"] },
    );
  if (targetVolatility <= maxLeverage * volatility) return targetVolatility / volatility;
  context.note(`The volatility is below its target, since maxLeverage is ${maxLeverage}.`, {
    code: "limit-binds",
    options: ["limits.maxLeverage"],
  });
  return maxLeverage;
}

/** The most, up to `wanted`, that the portfolio can be levered before it passes a cap that was set. The default cap is none. */
export function mostExposure(
  limits: Limits,
  assets: readonly string[],
  { lower, upper, linear = [], caps = [] }: Constraints,
  weights: Vector,
  wanted: number,
): number {
  const bounds = new Map(Object.entries(limits.bounds ?? {}));
  const capOf = (i: number): number =>
    upper[i] === 1 && (bounds.get(assets[i])?.max ?? limits.maxWeight) === undefined ? Infinity : upper[i];
  const room = (value: number, least: number, most: number): number =>
    value > 0 && most > 0 ? most / value : value < 0 && least < 0 ? least / value : Infinity;
  let most = (limits.maxGross ?? Infinity) / distanceBetween(weights, new Float64Array(weights.length));
  weights.forEach((weight, i) => (most = Math.min(most, room(weight, lower[i], capOf(i)))));
  for (const row of linear) most = Math.min(most, room(dot(row.coefficients, weights), row.lower, row.upper));
  const meetsCaps = (exposure: number): boolean =>
    caps.every((cap) => cap.at(weights.map((weight) => weight * exposure)) <= cap.limit);
  let [low, high] = [1, Math.max(Math.min(most, wanted), 1)];
  if (meetsCaps(high)) return high;
  while (high - low > 1e-12 * high) {
    if (meetsCaps((low + high) / 2)) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}
