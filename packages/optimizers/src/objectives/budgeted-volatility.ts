// The long portfolio in which each asset contributes its budgeted share of a covariance's volatility.
import {
  type Matrix,
  type Vector,
  cholesky,
  choleskySolve,
  copyMatrix,
  diagonal,
  dot,
  multiplyVector,
  quadraticForm,
  scaleSymmetric,
  sum,
} from "@tailfolio/core-linalg";
import { InfeasibleError } from "@tailfolio/core-plugin";

const MAX_STEPS = 200;

/** Spinu (2013): the minimum of y' C y / 2 - sum of b ln y has the budgeted contributions. Damped Newton steps cannot fail on it. */
export function budgetedWeights(risk: Matrix, budgets: Vector): Vector {
  const scales = diagonal(risk).map((variance) => 1 / Math.sqrt(variance));
  const correlation = scaleSymmetric(risk, scales);
  const n = budgets.length;
  const least = budgets.reduce((a, b) => Math.min(a, b));
  const b = budgets.map((budget) => budget / least);
  const y = b.map(Math.sqrt);
  const size = Math.sqrt(sum(b) / quadraticForm(correlation, y));
  for (let i = 0; i < n; i++) y[i] *= size;
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const gradient = multiplyVector(correlation, y).map((value, i) => value - b[i] / y[i]);
    const hessian = copyMatrix(correlation);
    for (let i = 0; i < n; i++) hessian.data[i * n + i] += b[i] / y[i] ** 2;
    const factor = cholesky(hessian, hessian);
    if (!factor) break;
    const step = choleskySolve(factor, gradient);
    const largest = step.reduce((most, value, i) => Math.max(most, Math.abs(value) / y[i]), 0);
    const share = largest > 0.3 ? 1 / (1 + largest) : 1;
    for (let i = 0; i < n; i++) y[i] -= share * step[i];
    if (largest > 1e-7) continue;
    const total = dot(y, scales);
    return y.map((value, i) => (value * scales[i]) / total);
  }
  throw new InfeasibleError(
    "Risk parity has no solution, since some long portfolio has no risk at all. Leave out assets that hedge each other exactly, or use a longer window or ledoit-wolf.",
  );
}
