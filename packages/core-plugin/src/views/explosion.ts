import type { Matrix, Vector } from "@tailfolio/core-linalg";
import { NotConvergedError } from "../errors.js";

/** A forecast may be this many times the largest return that its window has seen, for each root of a period. */
const MOST_MULTIPLE = 10;

/**
 * Refuses a forecast that no model of these returns could mean. That is one with a figure (a mean, volatility or
 * quantile) of more than all that is invested, and far beyond what the wildest period seen would give over the horizon.
 * @throws NotConvergedError
 */
export function refuseExplosion(
  figures: readonly number[],
  weights: Vector,
  horizon: number,
  seen: () => Matrix,
): void {
  const gross = weights.reduce((total, weight) => total + Math.abs(weight), 0);
  // Heavy tails make some figures infinite, and that is no explosion.
  const size = Math.max(...figures.filter(Number.isFinite).map(Math.abs)) / gross;
  if (!(size > 1)) return;
  const moves = seen().data.filter(Number.isFinite).map(Math.abs);
  const largest = moves.reduce((most, move) => Math.max(most, move), 0);
  const usual = moves.reduce((total, move) => total + move, 0) / moves.length;
  if (size <= MOST_MULTIPLE * largest * Math.sqrt(horizon) * (1 + usual) ** (horizon - 1)) return;
  throw new NotConvergedError(
    "The forecast explodes: it has returns of over 100%, and of many times the largest in the data. Fit the model again, on a longer window, or use another estimator.",
    { code: "forecast-explodes", options: ["estimator"] },
  );
}
