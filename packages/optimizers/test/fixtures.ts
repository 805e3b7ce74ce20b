import { type Vector, dot, fromRows, sum } from "@tailfolio/core-linalg";
import {
  type AllocationRequest,
  type DecisionContext,
  type Forecast,
  type Limits,
  type Objective,
  allocate,
  context,
  createRegistry,
  defaultSolvers,
  ellipticalForecast,
  scenarioForecast,
} from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { type Random, seededRandom } from "@tailfolio/core-stats";
import { expect } from "vitest";
import optimizers from "../src/index.js";

export const solvers = defaultSolvers(createRegistry([optimizers]));

export function sampleForecast(periods = 300, assets = 6, seed = 1) {
  const returns = sampleReturns(periods, assets, seed);
  return scenarioForecast(returns.assets, returns.values);
}

export const normalForecast = (mean: number[], covariance: number[][]) =>
  ellipticalForecast(
    mean.map((_, i) => "ABCDEFGH"[i]),
    () => ({ mean: Float64Array.from(mean), covariance: fromRows(covariance) }),
  );

/** The same forecast with no view but `portfolio`, as a collapsing estimator gives. */
export const opaque = ({ assets, horizon, portfolio }: Forecast): Forecast => ({ assets, horizon, portfolio });

type Extras = Partial<Pick<AllocationRequest, "limits" | "solver">> & Partial<DecisionContext>;

export async function choose(forecast: Forecast, objective: Objective, { limits, solver, ...rest }: Extras = {}) {
  const notes: string[] = [];
  const decision = context({ note: (message) => void notes.push(message), ...rest });
  return { ...(await allocate({ forecast, objective, limits, solver, solvers, context: decision })), notes };
}

export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(...Array.from(actual, (value, i) => Math.abs(value - expected[i])))).toBeLessThanOrEqual(tolerance);
}

export function randomWeights(random: Random, assets: number): Vector {
  const draws = new Float64Array(assets).map(() => random.gamma(1));
  const total = sum(draws);
  return draws.map((draw) => draw / total);
}

/** A random mix of the convex limits, built around a portfolio that meets them all. */
export function randomLimits(assets: readonly string[], seed: number): { limits: Limits; holdings: Vector } {
  const random = seededRandom(seed);
  const [inside, holdings] = [0, 1].map(() => randomWeights(random, assets.length));
  const sometimes = (limits: Limits) => (random.uniform() < 0.5 ? limits : {});
  const slack = () => (random.uniform() < 0.3 ? 0 : 0.1 * random.uniform());
  const half = Math.ceil(assets.length / 2);
  const grouped = sum(inside.subarray(0, half));
  const betas = inside.map(() => random.normal());
  const beta = dot(betas, inside);
  const coefficients = Object.fromEntries(assets.map((asset, i) => [asset, betas[i]]));
  const limits = {
    ...sometimes({ maxWeight: Math.max(...inside) + slack() }),
    ...sometimes({ minWeight: -0.3, ...sometimes({ maxGross: 1 + 4 * slack() }) }),
    ...sometimes({ bounds: { [assets[0]]: { min: inside[0] - slack(), max: inside[0] + slack() } } }),
    ...sometimes({
      groups: { half: { assets: assets.slice(0, half), min: grouped - slack(), max: grouped + slack() } },
    }),
    ...sometimes({ linear: [{ coefficients, min: beta - slack(), max: beta + slack() }] }),
    ...sometimes({ maxTurnover: sum(inside.map((weight, i) => Math.abs(weight - holdings[i]))) + slack() }),
    ...sometimes({ tradingCost: 1e-4 * random.uniform() }),
  };
  return { limits, holdings };
}
