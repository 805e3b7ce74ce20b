// The long portfolio in which each asset contributes its budgeted share of any risk that has a gradient.
import {
  type Matrix,
  type Vector,
  cholesky,
  choleskySolve,
  dot,
  matrix,
  quadraticForm,
  sum,
} from "@tailfolio/core-linalg";

/** Writes the gradient, if given somewhere to. */
export type Risk = (weights: Vector, gradient?: Vector) => number;

const MAX_STEPS = 60;
const [CLOSE, SHORTEST] = [1e-9, 1 / 32];

/** The sum of squared gaps between each asset's Euler share of the risk and its budget. */
export function parityError(
  risk: Risk,
  budgets: Vector,
  weights: Vector,
  gradient = new Float64Array(weights.length),
): number {
  risk(weights, gradient);
  const total = dot(weights, gradient);
  return total > 0 ? sum(budgets.map((budget, i) => ((weights[i] * gradient[i]) / total - budget) ** 2)) : Infinity;
}

/**
 * Newton's steps on ln risk - sum of b ln w, in which `covariance` stands in for the risk's curvature. The gradient is
 * the risk's own, so the stand-in changes the path and not the answer. All of the budgets are positive.
 */
export function budgetedByGradient(
  risk: Risk,
  budgets: Vector,
  covariance: Matrix,
  start: Vector,
): { weights: Vector; error: number } {
  const n = budgets.length;
  let [weights, gradient] = [start, new Float64Array(n)];
  let error = parityError(risk, budgets, weights, gradient);
  for (
    let steps = 0, share = 1;
    steps < MAX_STEPS && error > CLOSE ** 2 && error < Infinity && share >= SHORTEST;
    steps++
  ) {
    const variance = quadraticForm(covariance, weights);
    const hessian = matrix(
      n,
      n,
      covariance.data.map((value) => value / variance),
    );
    for (let i = 0; i < n; i++) hessian.data[i * n + i] += budgets[i] / weights[i] ** 2;
    const total = dot(weights, gradient);
    const slopes = gradient.map((slope, i) => slope / total - budgets[i] / weights[i]);
    const step = choleskySolve(cholesky(hessian, hessian) as Matrix, slopes);
    const moved = weights.map((weight, i) => weight * Math.exp(-share * Math.min(Math.max(step[i] / weight, -1), 1)));
    const size = sum(moved);
    const [next, nextGradient] = [moved.map((weight) => weight / size), new Float64Array(n)];
    const nextError = parityError(risk, budgets, next, nextGradient);
    if (nextError < error) [weights, gradient, error, share] = [next, nextGradient, nextError, Math.min(2 * share, 1)];
    else share /= 2;
  }
  return { weights, error };
}
