import { type Vector, dot, matrix, multiplyVector } from "@tailfolio/core-linalg";
import { type Distribution, locationScale } from "@tailfolio/core-stats";
import type { Forecast } from "../contract/forecast.js";
import { factorsTimes } from "./factors.js";
import { portfoliosOf } from "./portfolios.js";

const FINE_STEP = 1e-5;
/** Wide, since a forecast that refits each portfolio is smooth only to its optimiser's tolerance. */
const WIDE_STEP = 4e-4;
/** Slopes to the left and right that differ by more than this share of the steepest have a jump between them. */
const JUMP = 0.01;
/** Each probe of a portfolio's own tails is a pass over the window. Only this many positions, the riskiest, get one. */
const MOST_PROBED = 32;

/**
 * Writes the gradient in the weights of each figure that `read` takes from a portfolio's forecast. A forecast that looks
 * its shape up in a table jumps here and there, so where the two sides disagree, the median of four slopes is taken.
 */
export function differenceGradients(
  forecast: Forecast,
  weights: Vector,
  read: (portfolio: Distribution) => readonly number[],
  gradients: readonly Vector[],
): void {
  const n = weights.length;
  const gross = weights.reduce((total, weight) => total + Math.abs(weight), 0) || 1;
  const step = gross * (forecast.moments ? FINE_STEP : WIDE_STEP);
  const probe = (assets: readonly number[], by: number): (readonly number[])[] => {
    const probes = matrix(assets.length, n);
    assets.forEach((i, k) => {
      probes.data.set(weights, k * n);
      probes.data[k * n + i] += by;
    });
    return assets.length === 0 ? [] : portfoliosOf(forecast, probes).map(read);
  };
  const all = Array.from(weights.keys());
  if (forecast.withTailsOf && n > MOST_PROBED) {
    const largest = fixedTailGradients(forecast.withTailsOf(weights), weights, step, read, gradients);
    const [up, down] = [probe(largest, step), probe(largest, -step)];
    gradients.forEach((gradient, g) => largest.forEach((i, k) => (gradient[i] = (up[k][g] - down[k][g]) / (2 * step))));
    return;
  }
  const [above, below] = [probe(all, step), probe(all, -step)];
  gradients.forEach((gradient, g) => all.forEach((i) => (gradient[i] = (above[i][g] - below[i][g]) / (2 * step))));
  if (forecast.moments) return;

  const [here] = probe([0], 0);
  const steepest = gradients[0].reduce((most, slope) => Math.max(most, Math.abs(slope)), 0);
  const rough = all.filter((i) => Math.abs(above[i][0] + below[i][0] - 2 * here[0]) > JUMP * steepest * step);
  const [higher, lower] = [probe(rough, 2 * step), probe(rough, -2 * step)];
  rough.forEach((i, k) =>
    gradients.forEach((gradient, g) => {
      const line = [lower[k], below[i], here, above[i], higher[k]].map((figures) => figures[g]);
      const rises = line.slice(1).map((value, j) => value - line[j]);
      const [, second, third] = rises.sort((a, b) => a - b);
      gradient[i] = (second + third) / (2 * step);
    }),
  );
}

/** Writes the gradients under one shape for all, and gives the positions that add most to the variance. */
function fixedTailGradients(
  fixed: Forecast,
  weights: Vector,
  step: number,
  read: (portfolio: Distribution) => readonly number[],
  gradients: readonly Vector[],
): number[] {
  const { moments, standardised } = fixed as Required<Forecast>;
  const factors = fixed.factors?.();
  const means = (factors ?? moments.call(fixed)).mean;
  const marginal = factors ? factorsTimes(factors, weights) : multiplyVector(moments.call(fixed).covariance, weights);
  const [shape, mean, variance] = [standardised.call(fixed), dot(means, weights), dot(marginal, weights)];
  const at = (i: number, by: number): readonly number[] =>
    read(locationScale(shape, mean + by * means[i], Math.sqrt(Math.max(variance + 2 * by * marginal[i], 0))));
  weights.forEach((_, i) => {
    const [up, down] = [at(i, step), at(i, -step)];
    gradients.forEach((gradient, g) => (gradient[i] = (up[g] - down[g]) / (2 * step)));
  });
  const size = (i: number): number => Math.abs(weights[i] * marginal[i]);
  return Array.from(weights.keys())
    .sort((i, j) => size(j) - size(i))
    .slice(0, MOST_PROBED);
}
