// The methods for many assets, against the general ones and against the optimality conditions.
import {
  type Vector,
  cholesky,
  choleskySolve,
  filled,
  gram,
  matrix,
  multiplyVector,
  sum,
  transpose,
  useSimd,
} from "@tailfolio/core-linalg";
import { type Forecast, ellipticalForecast } from "@tailfolio/core-plugin";
import { seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { expect, it } from "vitest";
import {
  convex,
  equalWeight,
  maxSharpe,
  meanVariance,
  minVariance,
  riskContributions,
  riskParity,
} from "../src/index.js";
import { choose, expectClose, randomLimits } from "./fixtures.js";

/** One law twice: with its matrix alone, and with factors and a matrix that must not be asked for. */
function factorModel(n: number, seed: number): { dense: Forecast; lowRank: Forecast } {
  const random = seededRandom(seed);
  const assets = Array.from({ length: n }, (_, i) => `S${i}`);
  const loadings = matrix(
    n,
    3,
    new Float64Array(3 * n).map((_, k) => 0.01 * ((k % 3 === 0 ? 1 : 0) + 0.4 * random.normal())),
  );
  const specific = filled(n, 1e-4).map((variance) => variance * (0.3 + 3 * random.uniform()));
  const mean = filled(n, 5e-4).map((level) => level * (1 + random.normal()));
  const covariance = gram(transpose(loadings));
  specific.forEach((variance, i) => (covariance.data[i * n + i] += variance));
  const dense = ellipticalForecast(assets, () => ({ mean, covariance }));
  const moments = () => ({
    mean,
    get covariance(): never {
      throw new Error("The covariance was laid out.");
    },
  });
  const factors = () => ({
    mean,
    loadings,
    specific,
    covariance: matrix(3, 3, Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1)),
  });
  return { dense, lowRank: { ...dense, moments, factors } };
}

it.each(
  [minVariance(), maxSharpe(), meanVariance({ riskAversion: 20 }), equalWeight()].map(
    (one) => [one.origin.spec.name, one] as const,
  ),
)("%s is the same by factors, by pivoting and by the interior-point method, under random limits", (_, objective) =>
  fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const { dense, lowRank } = factorModel(60, seed);
      const extras = { ...randomLimits(dense.assets, seed), riskFree: -5e-4 };
      const { weights } = await choose(dense, objective, extras);
      expectClose((await choose(lowRank, objective, extras)).weights, weights, 1e-6);
      expectClose((await choose(dense, objective, { ...extras, solver: convex() })).weights, weights, 2e-4);
    }),
    { numRuns: 6 },
  ),
);

it("long-short minimum variance is the closed form", async () => {
  const { dense, lowRank } = factorModel(150, 1);
  const direction = choleskySolve(cholesky(dense.moments!().covariance)!, filled(150, 1));
  const best = direction.map((value) => value / sum(direction));
  for (const forecast of [dense, lowRank])
    expectClose((await choose(forecast, minVariance(), { limits: { minWeight: -1 } })).weights, best, 1e-10);
});

it("risk parity and its contributions need no matrix", async () => {
  const { dense, lowRank } = factorModel(150, 2);
  const { weights } = await choose(lowRank, riskParity());
  const parts = multiplyVector(dense.moments!().covariance, weights).map((marginal, i) => marginal * weights[i]);
  for (const shares of [parts.map((part) => part / sum(parts)), riskContributions(lowRank, weights).variance as Vector])
    expectClose(shares, filled(150, 1 / 150), 1e-10);
});

it("the blocked Cholesky factor has the bytes of the plain one, and refuses what that refuses", () => {
  const { covariance } = factorModel(45, 3).dense.moments!();
  const blocked = cholesky(covariance);
  useSimd(false);
  const plain = cholesky(covariance);
  useSimd(true);
  expect(blocked).toEqual(plain);
  covariance.data[45 * 45 - 1] = 0;
  expect(cholesky(covariance)).toBeUndefined();
});
