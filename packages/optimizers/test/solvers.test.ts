import { type Vector, dot, matrix, multiplyVector, quadraticForm, selectColumns, sum } from "@tailfolio/core-linalg";
import {
  NotConvergedError,
  type Objective,
  type Problem,
  constraintsOf,
  context,
  minimising,
  momentsOf,
  quadraticProblem,
  scenarioForecast,
  smoothProblem,
} from "@tailfolio/core-plugin";
import { pluginChecks, sampleReturns } from "@tailfolio/core-plugin/testing";
import { seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import optimizers, { maxSharpe, meanVariance, minVariance, simplexSearch, smooth } from "../src/index.js";
import { repairer } from "../src/solvers/repair.js";
import { choose, expectClose, opaque, randomLimits, randomWeights, sampleForecast } from "./fixtures.js";

const seeds = fc.integer({ min: 1, max: 1e6 });

describe("conformance", () => {
  for (const { name, run } of pluginChecks(optimizers)) it(name, run);
});

/** On the simplex, the variance can fall by no more than this share of itself (Frank and Wolfe's bound). */
function optimalityGap(covariance: ReturnType<typeof matrix>, weights: Vector) {
  const marginal = multiplyVector(covariance, weights);
  return (2 * (dot(marginal, weights) - Math.min(...marginal))) / Math.max(...marginal, 1e-3 * covariance.data[0]);
}

describe("quadratic", () => {
  it("meets the optimality conditions, also with more assets than periods", () =>
    fc.assert(
      fc.asyncProperty(
        seeds,
        fc.integer({ min: 3, max: 120 }),
        fc.integer({ min: 1, max: 80 }),
        async (seed, periods, n) => {
          const forecast = sampleForecast(periods, n, seed);
          const { weights } = await choose(forecast, minVariance());
          expect(optimalityGap(momentsOf(forecast).covariance, weights)).toBeLessThan(1e-6);
        },
      ),
    ));

  it("gives a duplicated asset the weight of the single one", () =>
    fc.assert(
      fc.asyncProperty(seeds, fc.constantFrom(minVariance(), maxSharpe()), async (seed, objective) => {
        const { assets, values } = sampleReturns(600, 4, seed);
        const twinned = scenarioForecast([...assets, "twin"], selectColumns(values, [0, 1, 2, 3, 0]));
        const options = { riskFree: -0.002 };
        const [a, b, c, d, twin] = (await choose(twinned, objective, options)).weights;
        expectClose(
          [a + twin, b, c, d],
          (await choose(scenarioForecast(assets, values), objective, options)).weights,
          1e-7,
        );
      }),
    ));

  it("copes with volatilities that differ 100,000 times, in any unit", () =>
    fc.assert(
      fc.asyncProperty(seeds, fc.constantFrom(1e-4, 1, 100), async (seed, unit) => {
        const { assets, values } = sampleReturns(200, 6, seed);
        const scaled = matrix(
          200,
          6,
          values.data.map((value, k) => unit * value * 10 ** -(k % 6)),
        );
        const forecast = scenarioForecast(assets, scaled);
        const { weights } = await choose(forecast, minVariance());
        const marginal = multiplyVector(momentsOf(forecast).covariance, weights);
        expect(Math.min(...marginal) / dot(marginal, weights)).toBeGreaterThan(1 - 1e-4);
      }),
    ));

  it("reaches a minimum return that only the best asset has", () =>
    fc.assert(
      fc.asyncProperty(seeds, async (seed) => {
        const forecast = sampleForecast(100, 8, seed);
        const { mean } = momentsOf(forecast);
        const top = Math.max(...mean);
        const { weights } = await choose(forecast, minVariance({ minReturn: (1 + top) ** 252 - 1 }));
        expect(weights[mean.indexOf(top)]).toBeCloseTo(1, 7);
      }),
    ));

  it("ends at the same weights from any warm start", async () => {
    const forecast = sampleForecast(200, 20);
    const start = randomWeights(seededRandom(3), 20);
    expectClose(
      (await choose(forecast, maxSharpe(), { start })).weights,
      (await choose(forecast, maxSharpe())).weights,
      1e-9,
    );
  });
});

describe("under any mix of limits", () => {
  const goals = fc.constantFrom<Objective>(minVariance(), maxSharpe(), meanVariance({ riskAversion: 20 }));
  const setUp = (seed: number, n: number, objective: Objective) => {
    const forecast = sampleForecast(150, n, seed);
    const { limits, holdings } = randomLimits(forecast.assets, seed);
    const options = { limits, holdings, riskFree: -0.01 };
    const problem: Problem = objective.pose(
      forecast,
      constraintsOf(limits, forecast.assets, holdings),
      context(options),
    );
    return { forecast, options, problem };
  };

  it("no feasible portfolio nearby beats quadratic, and smooth agrees", () =>
    fc.assert(
      fc.asyncProperty(seeds, fc.integer({ min: 2, max: 14 }), goals, async (seed, n, objective) => {
        const { forecast, options, problem } = setUp(seed, n, objective);
        const { weights } = await choose(forecast, objective, options);
        const best = problem.loss(weights);
        const [random, repair] = [seededRandom(seed), repairer(problem.constraints)];
        for (let k = 0; k < 10; k++) {
          const other = repair(weights.map((weight) => weight + 0.02 * random.normal()));
          expect(problem.loss(other)).toBeGreaterThan(best - 1e-7 * Math.abs(best));
        }
        expectClose((await choose(forecast, objective, { ...options, solver: smooth() })).weights, weights, 1e-5);
      }),
      { numRuns: 150 },
    ));

  it("simplex-search comes close", () =>
    fc.assert(
      fc.asyncProperty(seeds, fc.integer({ min: 2, max: 7 }), goals, async (seed, n, objective) => {
        const { forecast, options } = setUp(seed, n, objective);
        const searched = await choose(forecast, objective, { ...options, solver: simplexSearch() });
        expectClose(searched.weights, (await choose(forecast, objective, options)).weights, 5e-3);
      }),
    ));
});

describe("smooth", () => {
  it("keeps the best of several starts, and says that it may be local", async () => {
    const forecast = sampleForecast(50, 3);
    const heights = [1, 1.2, 3];
    const objective: Objective = {
      pose: (_, constraints) =>
        smoothProblem(
          forecast,
          constraints,
          (weights, gradient) => {
            gradient?.set(weights.map((weight, i) => -2 * heights[i] * weight));
            return -sum(weights.map((weight, i) => heights[i] * weight * weight));
          },
          { starts: () => [Float64Array.of(1, 0, 0), quadraticProblem(forecast, constraints)] },
        ),
    };
    const { weights, notes, solver } = await choose(forecast, objective);
    expect([solver, ...weights]).toEqual(["smooth", 0, 0, 1]);
    expect(notes.join()).toMatch(/only local/);
  });
});

describe("simplex-search", () => {
  const tailRatio = minimising((portfolio) => portfolio.tailMean("upper", 0.05) / portfolio.tailMean("lower", 0.05));
  const lossOf = (forecast: ReturnType<typeof sampleForecast>) =>
    tailRatio.pose(forecast, constraintsOf({}, forecast.assets), context()).loss;

  it("finds the optimum of a concave problem from portfolios alone, adding assets that start at zero", async () => {
    const forecast = sampleForecast(300, 10);
    const start = new Float64Array(10).fill(1, 9);
    const variance = minimising((portfolio) => portfolio.variance);
    const exact = (await choose(forecast, minVariance())).weights;
    expectClose((await choose(opaque(forecast), variance, { start })).weights, exact, 1e-4);
    const paper = await choose(opaque(forecast), variance, { start, solver: simplexSearch({ refine: false }) });
    const { covariance } = momentsOf(forecast);
    expect(quadraticForm(covariance, paper.weights) / quadraticForm(covariance, exact)).toBeLessThan(1.001);
  });

  it("matches brute force on three assets", async () => {
    for (let seed = 1; seed <= 8; seed++) {
      const forecast = sampleForecast(200, 3, seed);
      const loss = lossOf(forecast);
      let least = Infinity;
      for (let a = 0; a <= 60; a++)
        for (let b = 0; a + b <= 60; b++)
          least = Math.min(least, loss(Float64Array.of(a / 60, b / 60, 1 - (a + b) / 60)));
      expect(loss((await choose(forecast, tailRatio)).weights)).toBeLessThan(least + 1e-3);
    }
  });

  it("never ends below its start, and keeps to its budget", () =>
    fc.assert(
      fc.asyncProperty(seeds, fc.integer({ min: 1, max: 300 }), async (seed, evaluations) => {
        const forecast = sampleForecast(100, 5, seed);
        let calls = 0;
        const counted = { ...opaque(forecast), portfolio: (weights: Vector) => (calls++, forecast.portfolio(weights)) };
        const start = randomWeights(seededRandom(seed), 5);
        const { weights } = await choose(counted, tailRatio, { start, solver: simplexSearch({ evaluations }) });
        expect(lossOf(forecast)(weights)).toBeLessThanOrEqual(lossOf(forecast)(start) + 1e-12);
        expect(calls).toBeLessThanOrEqual(evaluations);
      }),
    ));

  it("passes over portfolios that have no forecast, and fails only if none has", async () => {
    const forecast = sampleForecast(100, 5);
    const failingAbove = (most: number) => ({
      ...opaque(forecast),
      portfolio(weights: Vector) {
        if (Math.max(...weights) > most) throw new NotConvergedError("Too wild.");
        return forecast.portfolio(weights);
      },
    });
    const solver = simplexSearch();
    const { weights, notes } = await choose(failingAbove(0.99), minVariance(), { solver });
    expectClose(weights, (await choose(forecast, minVariance())).weights, 5e-3);
    expect(notes.join()).toMatch(/passed over .* Too wild/);
    await expect(choose(failingAbove(0), minVariance(), { solver })).rejects.toThrow("Too wild.");
  });

  it("passes over mixes that have no forecast under a minimum return too", async () => {
    const forecast = sampleForecast(300, 5);
    const objective = minVariance({ minReturn: (1 + 0.9 * Math.max(...momentsOf(forecast).mean)) ** 252 - 1 });
    const patchy = {
      ...opaque(forecast),
      portfolio(weights: Vector) {
        if (Math.max(...weights) < 0.3) throw new NotConvergedError("Too wild.");
        return forecast.portfolio(weights);
      },
    };
    const { weights, notes } = await choose(patchy, objective, { solver: simplexSearch() });
    expectClose(weights, (await choose(forecast, objective)).weights, 5e-3);
    expect(notes.join()).toMatch(/passed over .* Too wild/);
  });

  it("meets a minimum return on the portfolio's own mean, or gives the range", async () => {
    const forecast = sampleForecast(300, 5);
    const { mean } = momentsOf(forecast);
    const minReturn = (1 + 0.9 * Math.max(...mean)) ** 252 - 1;
    const solver = simplexSearch();
    const searched = await choose(opaque(forecast), minVariance({ minReturn }), { solver });
    expectClose(searched.weights, (await choose(forecast, minVariance({ minReturn }))).weights, 5e-3);
    await expect(choose(opaque(forecast), minVariance({ minReturn: 50 }), { solver })).rejects.toThrow(
      /attainable range/,
    );
  });
});
