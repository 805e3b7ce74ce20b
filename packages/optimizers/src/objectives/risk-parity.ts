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
import {
  InfeasibleError,
  InputError,
  byName,
  defineObjective,
  lazy,
  riskMatrixOf,
  smoothProblem,
  z,
} from "@tailfolio/core-plugin";
import { refuseUnknownAssets } from "../means/by-asset.js";
import { minVariance } from "./min-variance.js";
import { eligibleAssets, refuseRiskless, restrict, spread } from "./rule.js";

export const riskParity = defineObjective({
  name: "risk-parity",
  description: "Equal or budgeted contributions to volatility, or the closest to that within the limits",
  options: {
    budgets: byName(z.number().positive())
      .optional()
      .describe(
        "Shares of risk by asset, as in budgets.AAPL=0.2. Assets left out share the rest; if none is, they are rescaled to sum to 1",
      ),
  },
  create: ({ budgets = {} }) => ({
    frontier: minVariance(),
    pose(forecast, constraints) {
      const eligible = eligibleAssets(constraints);
      const all = sharesOf(budgets, forecast.assets);
      const own = Float64Array.from(eligible, (i) => all[i]);
      const total = sum(own);
      const shares = spread(
        own.map((share) => share / total),
        eligible,
        all.length,
      );
      const risk = lazy(() => riskMatrixOf(forecast));
      return smoothProblem(
        forecast,
        constraints,
        (weights, gradient) => budgetError(risk(), shares, weights, gradient),
        {
          unconstrained: lazy(() => {
            refuseRiskless("risk-parity", forecast, eligible);
            return spread(budgetedWeights(restrict(risk(), eligible), own), eligible, all.length);
          }),
        },
      );
    },
  }),
});

function sharesOf(budgets: Readonly<Record<string, number>>, assets: readonly string[]): Vector {
  const given = new Map(Object.entries(budgets));
  refuseUnknownAssets(budgets, assets, "risk budgets");
  const [rest, others] = [1 - sum([...given.values()]), assets.length - given.size];
  if (others > 0 && rest < 1e-12)
    throw new InputError(
      `The risk budgets leave nothing for ${assets.find((asset) => !given.has(asset))}. Name every asset, or let the budgets sum to less than 1.`,
    );
  return Float64Array.from(assets, (asset) => given.get(asset) ?? rest / others);
}

/** The sum of squared gaps between each asset's share of the variance and its budget. */
function budgetError(risk: Matrix, budgets: Vector, weights: Vector, gradient?: Vector): number {
  const marginal = multiplyVector(risk, weights);
  const variance = dot(weights, marginal);
  if (!(variance > 0)) return Infinity;
  const gaps = weights.map((weight, i) => (weight * marginal[i]) / variance - budgets[i]);
  if (gradient) {
    const weighted = gaps.map((gap, i) => gap * weights[i]);
    const common = (2 * dot(weighted, marginal)) / variance;
    multiplyVector(risk, weighted, gradient);
    for (let i = 0; i < gradient.length; i++)
      gradient[i] = (2 * (gradient[i] + (gaps[i] - common) * marginal[i])) / variance;
  }
  return dot(gaps, gaps);
}

const MAX_STEPS = 200;

/** Spinu (2013): the minimum of y' C y / 2 - sum of b ln y has the budgeted contributions. Damped Newton steps cannot fail on it. */
function budgetedWeights(risk: Matrix, budgets: Vector): Vector {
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
