// The long portfolio in which each asset contributes its budgeted share of a covariance's volatility.
import { type Matrix, type Vector, diagonal, dot, multiplyVector, sum } from "@tailfolio/core-linalg";
import { InfeasibleError } from "@tailfolio/core-plugin";

/** All that is needed of a covariance, so that a factor model is never laid out. */
export interface CovarianceOperator {
  readonly variances: Vector;
  times(weights: Vector): Vector;
}

export const operatorOf = (covariance: Matrix): CovarianceOperator => ({
  variances: diagonal(covariance),
  times: (weights) => multiplyVector(covariance, weights),
});

const MAX_STEPS = 200;

/** Spinu (2013): the minimum of y' C y / 2 - sum of b ln y has the budgeted contributions. Damped Newton steps cannot fail on it. */
export function budgetedWeights({ variances, times }: CovarianceOperator, budgets: Vector): Vector {
  const least = budgets.reduce((a, b) => Math.min(a, b));
  const b = budgets.map((budget) => budget / least);
  const y = b.map((budget, i) => Math.sqrt(budget / variances[i]));
  const size = Math.sqrt(sum(b) / dot(y, times(y)));
  for (let i = 0; i < y.length; i++) y[i] *= size;
  for (let steps = 0; steps < MAX_STEPS && Number.isFinite(size); steps++) {
    const gradient = times(y).map((value, i) => value - b[i] / y[i]);
    const step = conjugateGradients(
      { variances, times },
      y.map((value, i) => b[i] / value ** 2),
      gradient,
    );
    const largest = step.reduce((most, value, i) => Math.max(most, Math.abs(value) / y[i]), 0);
    const share = largest > 0.3 ? 1 / (1 + largest) : 1;
    for (let i = 0; i < y.length; i++) y[i] -= share * step[i];
    // Far along a direction with no risk, steps shrink while the contributions stay wrong.
    if (!(largest <= 1e-8 && gradient.every((value, i) => Math.abs(value * y[i]) < 1e-3 * b[i]))) continue;
    const total = sum(y);
    return y.map((value) => value / total);
  }
  throw new InfeasibleError(
    "Risk parity has no solution, since some long portfolio has no risk at all. Leave out assets that hedge each other exactly, or use a longer window or ledoit-wolf.",
    { code: "riskless-asset", options: ["assets", "window", "estimator"] },
  );
}

/** Solves (C + diag `extra`) x = `right`, scaled by its diagonal. That leaves few distinct eigenvalues, so it takes few products. */
function conjugateGradients({ variances, times }: CovarianceOperator, extra: Vector, right: Vector): Vector {
  const n = right.length;
  const [x, rest, direction] = [new Float64Array(n), right.slice(), new Float64Array(n)];
  for (let steps = 0, before = Infinity, first = 0; steps < 2 * n + 10; steps++) {
    let size = 0;
    for (let i = 0; i < n; i++) size += rest[i] ** 2 / (variances[i] + extra[i]);
    first ||= size;
    if (!(size > 1e-10 * first)) break;
    for (let i = 0; i < n; i++) direction[i] = rest[i] / (variances[i] + extra[i]) + (size / before) * direction[i];
    const product = times(direction);
    for (let i = 0; i < n; i++) product[i] += extra[i] * direction[i];
    const length = size / dot(direction, product);
    for (let i = 0; i < n; i++) {
      x[i] += length * direction[i];
      rest[i] -= length * product[i];
    }
    before = size;
  }
  return x;
}
