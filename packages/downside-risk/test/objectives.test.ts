import { type Vector, fromRows, matrix, multiplyVector, row } from "@tailfolio/core-linalg";
import {
  type Forecast,
  type Objective,
  constraintsOf,
  context,
  ellipticalForecast,
  momentsOf,
  scenarioForecast,
} from "@tailfolio/core-plugin";
import { pluginChecks } from "@tailfolio/core-plugin/testing";
import { discrete, mean, noncentralT, seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import optimizers, { maxSharpe, simplexSearch } from "../../optimizers/src/index.js";
import { repairer } from "../../optimizers/src/solvers/repair.js";
import {
  choose,
  expectClose,
  opaque,
  randomLimits,
  randomWeights,
  sampleForecast,
} from "../../optimizers/test/fixtures.js";
import downsideRisk, {
  conditionalDrawdown,
  expectedShortfall,
  lowerPartialMoment,
  maxSortino,
  maxStarr,
  minCdar,
  minEs,
  minLpm,
  rachev,
  semideviation,
  varRatio,
} from "../src/index.js";

const seeds = fc.integer({ min: 1, max: 1e6 });
const normalLike = (forecast: Forecast) => ellipticalForecast(forecast.assets, () => momentsOf(forecast));

describe("conformance", () => {
  for (const { name, run } of pluginChecks(downsideRisk, { plugins: [optimizers] })) it(name, run);
});

const convex: [string, Objective, string, (returns: Vector) => number][] = [
  ["min-es", minEs({ alpha: 0.07 }), "linear", (x) => expectedShortfall(x, 0.07)],
  ["min-cdar", minCdar(), "linear", (x) => conditionalDrawdown(x)],
  ["min-lpm of degree 1", minLpm({ degree: 1, target: 0.002 }), "linear", (x) => lowerPartialMoment(x, 1, 0.002)],
  ["min-lpm of degree 1.5", minLpm({ degree: 1.5 }), "smooth", (x) => lowerPartialMoment(x, 1.5)],
  ["min-lpm of degree 7.5", minLpm({ degree: 7.5 }), "smooth", (x) => lowerPartialMoment(x, 7.5) ** (1 / 7.5)],
  ["max-sortino", maxSortino(), "smooth", (x) => -(mean(x) + 0.002) / semideviation(x, -0.002)],
  ["max-starr", maxStarr(), "linear", (x) => -(mean(x) + 0.002) / (expectedShortfall(x) - 0.002)],
];

describe.each(convex)("%s over scenarios", (_, objective, solver, measure) => {
  const riskFree = -0.002;

  it("is beaten by no random portfolio, and the black-box route agrees", () =>
    fc.assert(
      fc.asyncProperty(seeds, fc.integer({ min: 2, max: 5 }), async (seed, n) => {
        const forecast = sampleForecast(150, n, seed);
        const score = (weights: Vector) => measure(multiplyVector(forecast.scenarios!().returns, weights));
        const exact = await choose(forecast, objective, { riskFree });
        const best = score(exact.weights);
        expect(exact.solver).toBe(solver);
        const random = seededRandom(seed);
        for (let k = 0; k < 100; k++) expect(score(randomWeights(random, n))).toBeGreaterThanOrEqual(best);
        const searched = score((await choose(forecast, objective, { riskFree, solver: simplexSearch() })).weights);
        expect((searched - best) / Math.abs(best)).toBeGreaterThan(-1e-9);
        expect((searched - best) / Math.abs(best)).toBeLessThan(1e-3);
      }),
      { numRuns: 8 },
    ));

  it("is optimal under any mix of limits and costs", () =>
    fc.assert(
      fc.asyncProperty(seeds, fc.integer({ min: 2, max: 12 }), async (seed, n) => {
        const forecast = sampleForecast(120, n, seed);
        const options = { ...randomLimits(forecast.assets, seed), riskFree };
        const { weights } = await choose(forecast, objective, options);
        const problem = objective.pose(
          forecast,
          constraintsOf(options.limits, forecast.assets, options.holdings),
          context(options),
        );
        const [best, random, repair] = [problem.loss(weights), seededRandom(seed), repairer(problem.constraints)];
        for (let k = 0; k < 10; k++)
          expect(problem.loss(repair(weights.map((weight) => weight + 0.01 * random.normal())))).toBeGreaterThan(
            best - 1e-7 * Math.abs(best),
          );
      }),
      { numRuns: 20 },
    ));
});

it("weighs scenarios by their probabilities", async () => {
  const { assets, scenarios } = sampleForecast(60, 4);
  const { returns } = scenarios!();
  const repeated = scenarioForecast(assets, fromRows(Array.from({ length: 80 }, (_, t) => row(returns, t % 60))));
  const probabilities = new Float64Array(60).map((_, t) => (t < 20 ? 2 : 1) / 80);
  const weighted: Forecast = {
    ...opaque(repeated),
    portfolio: (weights) => discrete(multiplyVector(returns, weights), probabilities),
    scenarios: () => ({ returns, probabilities }),
  };
  for (const objective of [
    minEs({ alpha: 0.2 }),
    minLpm({ degree: 1 }),
    minLpm({ degree: 3 }),
    maxStarr(),
    maxSortino(),
  ])
    expectClose((await choose(weighted, objective)).weights, (await choose(repeated, objective)).weights, 1e-6);
});

describe.each(
  [minEs, minLpm, minCdar, maxSortino, maxStarr, varRatio, rachev].map((define) => [define.name, define] as const),
)("%s", (_, define) => {
  const forecast = sampleForecast(250, 4, 5);

  it("finds one answer from a common shape, from a joint law and from portfolios alone", async () => {
    const shaped = normalLike(forecast);
    const { weights } = await choose(shaped, define());
    const joint = await choose({ ...shaped, standardised: undefined }, define());
    expect(joint.solver).toBe("smooth");
    expectClose(joint.weights, weights, 1e-3);
    expectClose((await choose(opaque(shaped), define())).weights, weights, 2e-3);
  });

  it("meets a minimum return, or gives the attainable range", async () => {
    const floor = 0.98 * Math.max(...momentsOf(forecast).mean);
    const { weights } = await choose(forecast, define({ minReturn: (1 + floor) ** 252 - 1 }));
    expect(forecast.portfolio(weights).mean).toBeGreaterThan(floor * (1 - 1e-8));
    await expect(choose(forecast, define({ minReturn: 20 }))).rejects.toThrow(/attainable range/);
  });
});

it("min-lpm takes a degree whose moment underflows, and refuses one that is infinite", async () => {
  const forecast = sampleForecast(100, 4);
  const worst = (weights: Vector) => -Math.min(...multiplyVector(forecast.scenarios!().returns, weights));
  const minimax = worst((await choose(forecast, minEs({ alpha: 0.01 }))).weights);
  expect(worst((await choose(forecast, minLpm({ degree: 400 }))).weights) / minimax).toBeLessThan(1.01);
  const heavy = ellipticalForecast(forecast.assets, () => momentsOf(forecast), noncentralT(4, 0));
  await expect(choose(heavy, minLpm({ degree: 5 }))).rejects.toThrow(/too heavy/);
});

it("ratios refuse when nothing beats cash, and a confidence level is not taken for alpha", async () => {
  for (const objective of [maxSortino(), maxStarr(), varRatio()])
    await expect(choose(sampleForecast(100, 3), objective, { riskFree: 0.05 })).rejects.toThrow(
      /above the risk-free rate/,
    );
  expect(() => minEs({ alpha: 0.95 })).toThrow(/0\.05 for 95%/);
});

describe("var-ratio", () => {
  const forecast = normalLike(sampleForecast(300, 4));
  const riskFree = 1e-4;

  it.each([
    [0.005, 1],
    [0.022, -1],
  ])("lends or borrows so that VaR is %f", async (limit, sign) => {
    const { weights, cash, solution } = await choose(forecast, varRatio({ limit }), { riskFree });
    expect(-(forecast.portfolio(weights).quantile(0.05) + cash * riskFree)).toBeCloseTo(limit, 12);
    expect(Math.sign(cash)).toBe(sign);
    expectClose(solution, (await choose(forecast, maxSharpe(), { riskFree })).weights, 1e-9);
  });

  it("stops at the leverage cap, and says so", async () => {
    const { cash, notes } = await choose(forecast, varRatio({ limit: 0.5, maxLeverage: 1.5 }));
    expect(cash).toBe(-0.5);
    expect(notes.join()).toMatch(/maxLeverage is 1.5/);
  });
});

describe("rachev", () => {
  it("prefers a portfolio whose worst tail is a gain", async () => {
    const { assets, scenarios } = sampleForecast(100, 2);
    const data = scenarios!().returns.data.map((value, k) => (k % 2 ? value : 0.004 + 0.05 * value));
    const forecast = scenarioForecast(assets, matrix(100, 2, data));
    expect(forecast.portfolio((await choose(forecast, rachev())).weights).tailMean("lower", 0.05)).toBeGreaterThan(0);
  });

  it("has an answer when nothing beats the benchmark", async () => {
    const forecast = normalLike(sampleForecast(100, 3));
    const { mean, covariance } = momentsOf(forecast);
    const sharpes = mean.map((value, i) => (value - 0.005) / Math.sqrt(covariance.data[4 * i]));
    expect((await choose(forecast, rachev({ benchmark: 0.005 }))).weights[sharpes.indexOf(Math.max(...sharpes))]).toBe(
      1,
    );
  });
});
