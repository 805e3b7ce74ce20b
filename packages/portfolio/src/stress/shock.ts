import { dot, unitVector } from "@tailfolio/core-linalg";
import { type Forecast, InputError, type Vector } from "@tailfolio/core-plugin";
import { slopesOn } from "../risk/regress.js";

/**
 * The portfolio's return if the assets in `columns` move by `moves`, and the others by their conditional expectation
 * under the forecast covariance, with the means left out.
 */
export function shockedReturn(forecast: Forecast, weights: Vector, columns: readonly number[], moves: Vector): number {
  const direct = columns.reduce((total, j, k) => total + weights[j] * moves[k], 0);
  const others = weights.map((weight, j) => (columns.includes(j) ? 0 : weight));
  if (others.every((weight) => weight === 0)) return direct;
  const slopes = slopesOn(
    forecast,
    others,
    columns.map((j) => unitVector(weights.length, j)),
  );
  if (slopes) return direct + dot(slopes, moves);
  throw new InputError(
    `Under this forecast ${columns.map((j) => forecast.assets[j]).join(", ")} cannot move independently, or have no finite variance. Shock fewer of them.`,
    { options: ["shock"] },
  );
}
