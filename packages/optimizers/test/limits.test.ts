// Every limit, for every objective and every solver that takes its problem. The limits are checked here from their definitions.
import { type Vector, dot, sum } from "@tailfolio/core-linalg";
import { type Limits, constraintsOf, context, createRegistry } from "@tailfolio/core-plugin";
import { describe, expect, it } from "vitest";
import downsideRisk from "../../downside-risk/src/index.js";
import optimizers, { convex, linear, minVariance, quadratic, sampling, simplexSearch, smooth } from "../src/index.js";
import { choose, expectClose, sampleForecast } from "./fixtures.js";

const forecast = { ...sampleForecast(120, 6, 3), assets: [..."ABCDEF"] };
const holdings = Float64Array.of(0, 0.05, 0.1, 0.15, 0.3, 0.4);
const turnover = (weights: Vector) => sum(weights.map((weight, i) => Math.abs(weight - holdings[i])));
const held = (weights: Vector) => weights.filter((weight) => weight !== 0);
const SLACK = 1e-8;

/** Each with what it leaves to spare, which must not be negative. */
const cases: [string, Limits, (weights: Vector) => number[]][] = [
  [
    "bounds",
    { maxWeight: 0.3, bounds: { A: { max: 0.05 }, F: { min: 0.35, max: 0.5 } } },
    (w) => [0.05 - w[0], w[5] - 0.35, 0.3 - Math.max(...w.subarray(0, 5)), ...w],
  ],
  [
    "groups",
    { groups: { calm: { assets: ["A", "B"], max: 0.1 }, wild: { assets: ["E", "F"], min: 0.6 } } },
    (w) => [0.1 - w[0] - w[1], w[4] + w[5] - 0.6],
  ],
  [
    "a linear equality",
    { linear: [{ coefficients: { A: 2, C: -1 }, min: -0.1, max: -0.1 }] },
    (w) => [-Math.abs(2 * w[0] - w[2] + 0.1)],
  ],
  [
    "short positions",
    { minWeight: -0.5, maxGross: 1.3, bounds: { F: { max: -0.1 } } },
    (w) => [1.3 - sum(w.map(Math.abs)), -0.1 - w[5]],
  ],
  ["turnover and costs", { maxTurnover: 0.2, tradingCost: 1e-4 }, (w) => [0.2 - turnover(w)]],
  [
    "few, large holdings",
    { maxHoldings: 3, minPosition: 0.25 },
    (w) => [3 - held(w).length, Math.min(...held(w)) - 0.25],
  ],
  [
    "a volatility target",
    { targetVolatility: 0.05 },
    (w) => [-Math.abs(Math.sqrt(252 * forecast.portfolio(w).variance) - 0.05)],
  ],
];
const solvers = [
  quadratic(),
  linear(),
  smooth(),
  convex(),
  simplexSearch({ evaluations: 300 }),
  sampling({ samples: 60 }),
];
const objectives = createRegistry([optimizers, downsideRisk]).definitions("objectives");

describe.each(objectives.map((define) => [define.name, define()] as const))("%s", (_, objective) => {
  it.each(cases)("meets %s with every solver", async (_, limits, spare) => {
    const problem = objective.pose(forecast, constraintsOf(limits, forecast.assets, holdings), context());
    for (const solver of [undefined, ...solvers.filter((candidate) => candidate.accepts(problem))]) {
      const { weights, cash } = await choose(forecast, objective, { limits, holdings, solver, riskFree: -0.002 });
      expect(sum(weights) + cash).toBeCloseTo(1, 9);
      expect(Math.min(...spare(weights)), solver?.origin.spec.name).toBeGreaterThan(-SLACK);
    }
  });

  it("trades less when trading costs more", async () => {
    const traded = async (tradingCost: number) =>
      turnover((await choose(forecast, objective, { limits: { tradingCost }, holdings, riskFree: -0.002 })).weights);
    expect(await traded(0.5)).toBeLessThan(0.5 * (await traded(0)));
  });
});

it("the search for holdings finds the best subset, and gives no note", async () => {
  const { weights, notes } = await choose(forecast, minVariance(), { limits: { maxHoldings: 2 } });
  expect(notes).toEqual([]);
  let best = Infinity;
  for (const a of forecast.assets)
    for (const b of forecast.assets) {
      const pair = await choose(forecast, minVariance(), {
        limits: { maxWeight: 0, bounds: { [a]: { max: 1 }, [b]: { max: 1 } } },
      });
      best = Math.min(best, forecast.portfolio(pair.weights).variance);
    }
  expect(forecast.portfolio(weights).variance / best).toBeCloseTo(1, 9);
});

it("a volatility target borrows only as far as it may", async () => {
  const { weights, cash, solution, notes } = await choose(forecast, minVariance(), {
    limits: { targetVolatility: 2, maxLeverage: 1.5 },
  });
  expectClose([cash, dot(weights, solution) / dot(solution, solution)], [-0.5, 1.5], 1e-12);
  expect(notes.join()).toMatch(/below its target/);
});
