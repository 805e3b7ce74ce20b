import { type Matrix, row, unitVector } from "@tailfolio/core-linalg";
import type { Distribution } from "@tailfolio/core-stats";
import type { Forecast } from "../contract/forecast.js";

/** The forecast of each row of weights, all at once where the forecast prefers that. */
export function portfoliosOf(forecast: Forecast, weights: Matrix): Distribution[] {
  return (
    forecast.portfolios?.(weights) ??
    Array.from({ length: weights.rows }, (_, k) => forecast.portfolio(row(weights, k)))
  );
}

/** The forecast of each asset held alone. */
export function marginalsOf(forecast: Forecast): Distribution[] {
  const n = forecast.assets.length;
  return forecast.assets.map((_, i) => forecast.portfolio(unitVector(n, i)));
}
