import { type Matrix, dot, matrix, solveLower } from "@tailfolio/core-linalg";
import { LOG_ROOT_TWO_PI, logGamma, studentLogPeak } from "@tailfolio/core-stats";
import { lowerRoot } from "../correlation/root.js";
import { orderByName } from "../margins.js";
import { outlooksOf } from "../outlook.js";
import { type Dependence, MAX_JOINT_ASSETS } from "../two-step.js";
import { rescoring } from "./scores.js";

/** Degrees of freedom are tried at even steps of their reciprocal, from 500 down to 3. */
const [NODES, LEAST_RECIPROCAL, MOST_RECIPROCAL] = [14, 1 / 500, 1 / 3];

/**
 * The log-likelihood of the copula for each of some degrees of freedom, which may be infinite. Of many assets it takes a
 * spread of `MAX_JOINT_ASSETS`, whose copula has the same degrees of freedom.
 */
export function copulaLikelihoods(dependence: Dependence, normalScores: Matrix, degrees: readonly number[]): number[] {
  const { columns } = normalScores;
  const stride = Math.ceil(columns / MAX_JOINT_ASSETS);
  const chosen = orderByName(dependence.margins.assets).filter((_, rank) => rank % stride === 0);
  const n = chosen.length;
  const [maps, densities] = [degrees.map(rescoring), degrees.map((nu) => logDensityOf(nu, n))];
  const margins = degrees.map((nu) => logDensityOf(nu, 1));
  const [totals, scores, block] = [degrees.map(() => 0), new Float64Array(n), matrix(n, n)];
  let [factored, root, logRoot]: [Matrix | undefined, Matrix, number] = [undefined, block, 0];
  for (const [t, { correlation }] of outlooksOf(dependence)) {
    if (correlation !== factored) {
      for (let i = 0; i < n; i++)
        for (let j = 0; j < n; j++) block.data[i * n + j] = correlation.data[chosen[i] * columns + chosen[j]];
      [factored, root, logRoot] = [correlation, lowerRoot(block), 0];
      for (let i = 0; i < n; i++) logRoot += Math.log(root.data[i * n + i]);
    }
    for (let k = 0; k < degrees.length; k++) {
      for (let i = 0; i < n; i++)
        totals[k] -= margins[k]((scores[i] = maps[k](normalScores.data[t * columns + chosen[i]])) ** 2);
      solveLower(root, scores, scores);
      totals[k] += densities[k](dot(scores, scores)) - logRoot;
    }
  }
  return totals;
}

/** The most likely degrees of freedom given the correlations: the peak of a parabola through the best three nodes. */
export function estimateDegrees(dependence: Dependence, normalScores: Matrix): number {
  const step = (MOST_RECIPROCAL - LEAST_RECIPROCAL) / (NODES - 1);
  const degreesAt = (node: number): number => 1 / (LEAST_RECIPROCAL + step * node);
  const values = copulaLikelihoods(
    dependence,
    normalScores,
    Array.from({ length: NODES }, (_, node) => degreesAt(node)),
  );
  const best = values.indexOf(Math.max(...values));
  const middle = Math.min(Math.max(best, 1), NODES - 2);
  const [left, centre, right] = values.slice(middle - 1);
  const bend = 2 * centre - left - right;
  return degreesAt(bend > 0 ? Math.min(Math.max(middle + (right - left) / (2 * bend), 0), NODES - 1) : best);
}

/** Of the spherical law with unit variances in `n` dimensions, by the squared distance. */
function logDensityOf(nu: number, n: number): (distance: number) => number {
  if (nu === Infinity) return (distance) => -0.5 * distance - n * LOG_ROOT_TWO_PI;
  const peak =
    n === 1 ? studentLogPeak(nu) : logGamma((nu + n) / 2) - logGamma(nu / 2) - 0.5 * n * Math.log(Math.PI * (nu - 2));
  return (distance) => peak - 0.5 * (nu + n) * Math.log1p(distance / (nu - 2));
}
