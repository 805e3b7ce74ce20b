import { type Matrix, cholesky, diagonal, dot, matrix, quadraticForm } from "@tailfolio/core-linalg";
import { type Fit, type Forecast, InputError, type Moments, defineEstimator, lazy, z } from "@tailfolio/core-plugin";
import { covariance, mixtureOfNormals, normal } from "@tailfolio/core-stats";
import { addLowerProduct } from "../multivariate/correlation/root.js";
import { minimumDeterminant, shrunkMoments } from "./minimum-determinant.js";

/** The fewest rows from which the turbulent part is estimated. */
const FEWEST_ROWS = 5;

interface Component extends Moments {
  readonly probability: number;
}

/**
 * Independent periods, each calm or turbulent and normal within that (Gambacciani and Paolella 2017). The calm rows are
 * those of minimum covariance determinant, and their share of the window is their probability.
 * @throws InputError if the window leaves fewer than five turbulent rows.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { risk } from "@tailfolio/portfolio";
 * import { mcdMixture } from "@tailfolio/volatility";
 *
 * console.log((await risk(simulatedMarket(), { estimator: mcdMixture(), window: 250 })).forecast);
 * ```
 */
export const mcdMixture = defineEstimator({
  name: "mcd-mixture",
  description:
    "A calm and a turbulent normal law, split by the minimum covariance determinant (Gambacciani and Paolella)",
  options: { calm: z.number().min(0.5).max(0.99).default(0.75).describe("The share of the periods that are calm") },
  create: ({ calm }) => ({
    maxAssets: 2000,
    check(periods) {
      const least = Math.ceil(FEWEST_ROWS / (1 - calm) - 1e-9);
      if (periods < least)
        throw new InputError(
          `mcd-mixture needs at least ${least} returns, but there are ${periods}. Give a longer window.`,
        );
    },
    fit({ assets, values }) {
      const variances = diagonal(covariance(values));
      const split = minimumDeterminant(values, Math.floor(calm * values.rows), variances);
      const components = [split.calm, split.turbulent].map((rows) => ({
        ...shrunkMoments(values, rows, variances),
        probability: rows.length / values.rows,
      }));
      return fitOf(assets, components);
    },
  }),
});

function fitOf(assets: readonly string[], components: readonly Component[]): Fit {
  const n = assets.length;
  const [calm, turbulent] = components;
  const roots = lazy(() => components.map((component) => cholesky(component.covariance) as Matrix));
  const forecast: Forecast = {
    assets,
    horizon: 1,
    portfolio(weights) {
      const parts = components.map(({ probability, mean, covariance: own }) => ({
        probability,
        mean: dot(mean, weights),
        deviation: Math.sqrt(quadraticForm(own, weights)),
      }));
      return parts[0].deviation > 0 ? mixtureOfNormals(parts) : normal(0, 0);
    },
    moments: lazy(() => {
      const [p, q] = [calm.probability, turbulent.probability];
      const gap = turbulent.mean.map((mean, i) => mean - calm.mean[i]);
      const data = calm.covariance.data.map(
        (value, k) => p * value + q * turbulent.covariance.data[k] + p * q * gap[Math.floor(k / n)] * gap[k % n],
      );
      return { mean: calm.mean.map((mean, i) => mean + q * gap[i]), covariance: matrix(n, n, data) };
    }),
  };
  return {
    forecast: () => forecast,
    paths(horizon, count, random) {
      const [data, shocks] = [new Float64Array(count * horizon * n), new Float64Array(n)];
      for (let at = 0; at < data.length; at += n) {
        const k = Number(random.uniform() >= calm.probability);
        for (let i = 0; i < n; i++) shocks[i] = random.normal();
        data.set(components[k].mean, at);
        addLowerProduct(roots()[k], shocks, 1, data.subarray(at, at + n));
      }
      return { count, horizon, data };
    },
  };
}
