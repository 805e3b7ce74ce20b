import { column, dot, filled, fromRows, matrix, row, sum } from "@tailfolio/core-linalg";
import {
  InfeasibleError,
  allocate,
  context,
  distributionProblem,
  ellipticalForecast,
  minimising,
  quadraticProblem,
  scenarioForecast,
} from "@tailfolio/core-plugin";
import { solverChecks } from "@tailfolio/core-plugin/testing";
import { centredNoncentralT, mean, normal, seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { sampling } from "../src/index.js";
import { dataDrivenMixture, drawSimplex, tailIndexOf } from "../src/sampling/draws.js";
import { profitsTilt } from "../src/sampling/sampling.js";

const ASSETS = ["A", "B", "C"];
const VOLATILITIES = [0.01, 0.015, 0.02];
const forecastOf = (means = [0.0002, 0.0008, 0.0014]) =>
  ellipticalForecast(ASSETS, () => ({
    mean: Float64Array.from(means),
    covariance: fromRows(VOLATILITIES.map((s, i) => VOLATILITIES.map((_, j) => (i === j ? s * s : 0)))),
  }));
const shortfall = (portfolio) => -portfolio.tailMean("lower", 0.05);
const leastShortfall = (minMean?) => ({
  pose: (forecast, constraints) => distributionProblem(forecast, constraints, shortfall, { minMean }),
});
const solve = (
  options,
  objective: object = leastShortfall(),
  { forecast = forecastOf(), limits = {}, extra = {} } = {},
) => allocate({ forecast, objective: objective as never, solver: sampling(options), limits, context: context(extra) });

describe("draws", () => {
  it("lie on the simplex", () => {
    const draws = fc.constantFrom("uniform" as const, 0.3, 1, 8, 5000);
    fc.assert(
      fc.property(draws, fc.integer({ min: 1, max: 40 }), fc.nat(), (draw, assets, seed) => {
        const points = drawSimplex(draw, 20, assets, seededRandom(seed));
        expect(Math.min(...points.data)).toBeGreaterThanOrEqual(0);
        for (let k = 0; k < 20; k++) expect(sum(row(points, k))).toBeCloseTo(1, 13);
      }),
    );
  });

  it("are uniform where they should be: a weight is Beta(1, n - 1), and a sum of two Beta(2, n - 2)", () => {
    const points = drawSimplex("uniform", 20_000, 5, seededRandom(1));
    const kolmogorov = (values, cdf) =>
      Math.sqrt(values.length) *
      values.sort().reduce((most, x, k) => Math.max(most, Math.abs(cdf(x) - k / values.length)), 0);
    for (let j = 0; j < 5; j++) expect(kolmogorov(column(points, j), (x) => 1 - (1 - x) ** 4)).toBeLessThan(1.63);
    const pairs = column(points, 0).map((x, k) => x + points.data[5 * k + 1]);
    expect(kolmogorov(pairs, (x) => 1 - (1 - x) ** 3 * (1 + 3 * x))).toBeLessThan(1.63);
  });

  it("concentrate as the exponent grows", () => {
    const concentration = (draw) => mean(drawSimplex(draw, 2000, 10, seededRandom(1)).data.map((w) => w * w));
    const ordered = [0.1, 1, "uniform", 7.99, 8, 32].map(concentration);
    expect(ordered).toEqual([...ordered].sort((a, b) => a - b));
  });

  it("are mixed by the median and spread of the tail indices", () => {
    const counts = (...nus) =>
      dataDrivenMixture(
        nus.map((nu) => centredNoncentralT(nu, 0)),
        1000,
        8,
      ).map(([, count]) => count);
    expect(counts(4, 4, 4)).toEqual([100, 720, 180]);
    expect(counts(30, 50, 90)).toEqual([100, 0, 900]);
    expect(counts(5.5, 7, 8.5)).toEqual([600, 200, 200]);
    expect(counts(3, 8, 20)).toEqual([1000, 0, 0]);
  });

  it("take a missing tail index from the kurtosis", () => {
    const { kurtosis } = centredNoncentralT(7, 0);
    expect(tailIndexOf({ kurtosis } as never)).toBeCloseTo(7, 10);
    expect(tailIndexOf(normal(0, 1))).toBe(30);
  });
});

describe("the sampling solver", () => {
  for (const { name, run } of solverChecks(sampling())) it(name, run);

  it("comes near the known minimum variance, with or without a forecast of the portfolio", async () => {
    const precisions = VOLATILITIES.map((s) => s ** -2);
    for (const terms of [{}, { risk: () => forecastOf().moments!().covariance }]) {
      const objective = { pose: (forecast, constraints) => quadraticProblem(forecast, constraints, terms) };
      const { weights } = await solve({ samples: 20_000 }, objective);
      weights.forEach((weight, i) => expect(Math.abs(weight - precisions[i] / sum(precisions))).toBeLessThan(0.02));
    }
  });

  it("takes the least shortfall among the cloud's candidates that meet the mean", async () => {
    const { weights, cloud } = await solve({ cloud: true }, leastShortfall(0.001));
    const eligible = cloud!.shortfalls.filter((_, k) => cloud!.means[k] >= 0.001);
    expect(cloud!.means).toHaveLength(900);
    expect(shortfall(forecastOf().portfolio(weights))).toBe(Math.min(...eligible));
  });

  it("holds cash exactly when fewer than the cutoff meet the mean", async () => {
    const objective = leastShortfall(0.0011);
    const { cloud } = await solve({ cloud: true }, objective);
    const eligible = cloud!.means.filter((value) => value >= 0.0011).length;
    expect((await solve({ cutoff: eligible }, objective)).status).toBe("ok");
    expect(await solve({ cutoff: eligible + 1 }, objective)).toMatchObject({ status: "no-trade", cash: 1 });
    expect((await solve({}, leastShortfall(0.01))).status).toBe("no-trade");
  });

  it("takes the best mean over shortfall only if that shortfall is small", async () => {
    const objective = leastShortfall(0.0003);
    const bold = await solve({ maxShortfall: 0.05, cloud: true }, objective);
    const portfolio = forecastOf().portfolio(bold.weights);
    expect(portfolio.mean / shortfall(portfolio)).toBe(
      Math.max(...bold.cloud!.means.map((m, k) => m / bold.cloud!.shortfalls[k])),
    );
    expect((await solve({ maxShortfall: shortfall(portfolio) }, objective)).weights).toEqual(
      (await solve({}, objective)).weights,
    );
  });

  it("tilts toward assets with a high mean over shortfall, in good markets only", async () => {
    const assets = [-1, 1, 3].map((m) => ({ mean: m, tailMean: () => -10 }));
    expect(Array.from(profitsTilt(assets as never, 0.05, 0.75), (x) => x.toFixed(3))).toEqual([
      "0.000",
      "0.100",
      "0.250",
    ]);
    const forecast = forecastOf([-0.001, 0.0008, 0.0014]);
    const run = (options) => solve(options, leastShortfall(0.0002), { forecast });
    expect((await run({ profits: 1 })).weights[0]).toBe(0);
    expect((await run({ profits: 1, profitsShare: 1 })).weights).toEqual((await run({})).weights);
    const falling = forecastOf([-0.001, -0.001, 0.0001]);
    expect((await solve({ profits: 0.016 }, leastShortfall(), { forecast: falling })).status).toBe("no-trade");
  });

  it("scores only portfolios that meet the limits", async () => {
    const holdings = Float64Array.of(0.2, 0.2, 0.6);
    const cases: [object, (w) => boolean][] = [
      [{ minWeight: 0.25, maxWeight: 0.4 }, (w) => w.every((x) => x > 0.25 - 1e-9 && x < 0.4 + 1e-9)],
      [{ groups: { calm: { assets: ["A", "B"], max: 0.3 } } }, (w) => w[0] + w[1] < 0.3 + 1e-8],
      [{ minWeight: -1, maxWeight: 2, maxGross: 1.4 }, (w) => sum(w.map(Math.abs)) < 1.4 + 1e-8],
      [{ maxTurnover: 0.1 }, (w) => sum(w.map((x, i) => Math.abs(x - holdings[i]))) < 0.1 + 1e-8],
    ];
    for (const [limits, holds] of cases) {
      const seen: Float64Array[] = [];
      const base = forecastOf();
      const forecast = { ...base, portfolio: (w) => (seen.push(w.slice()), base.portfolio(w)) };
      await solve({ samples: 200, draws: "corner" }, leastShortfall(), { forecast, limits, extra: { holdings } });
      expect(seen).toHaveLength(200);
      expect(seen.every(holds)).toBe(true);
    }
  });

  it("goes short where that pays", async () => {
    const { weights } = await solve(
      {},
      minimising((portfolio) => -portfolio.mean),
      { limits: { minWeight: -0.5, maxWeight: 2 } },
    );
    expect(dot(weights, forecastOf().moments!().mean)).toBeGreaterThan(0.0014);
  });

  it("scores shared candidates once, and answers the same whatever ran before", async () => {
    const random = seededRandom(2);
    const rows = matrix(
      60,
      3,
      filled(180, 0).map(() => 0.002 + 0.01 * random.normal()),
    );
    const variants = [{ samples: 300 }, { draws: "uniform" }, {}, { cutoff: 8 }, { profits: 0.5 }, { draws: "corner" }];
    const run = (options, forecast, rest = {}) => solve(options, leastShortfall(0), { forecast, ...rest });
    const alone: unknown[] = [];
    for (const options of variants) alone.push(await run(options, scenarioForecast(ASSETS, rows)));
    let scored = 0;
    const base = scenarioForecast(ASSETS, rows);
    const shared = { ...base, portfolios: (weights) => ((scored += weights.rows), base.portfolios!(weights)) };
    await run({}, shared, { limits: { maxWeight: 0.4 } });
    expect(await run({}, shared, { extra: { seed: 2 } })).not.toEqual(alone[2]);
    for (const [k, options] of variants.entries()) expect(await run(options, shared)).toEqual(alone[k]);
    const before = scored;
    await run({ cutoff: 20, maxShortfall: 0.02 }, shared);
    expect(scored).toBe(before);
  });

  it("refuses options that would do nothing, and an objective that nothing meets", async () => {
    expect(() => sampling({ samples: 5, cutoff: 6 })).toThrow(/never trade/);
    expect(() => sampling({ draws: "uniform", exponent: 4 })).toThrow(/no effect/);
    expect(() => sampling({ profitsShare: 0.2 })).toThrow(/only with profits/);
    await expect(solve({ cutoff: 8 })).rejects.toThrow(/minimum return/);
    await expect(
      solve(
        {},
        minimising(() => Infinity),
      ),
    ).rejects.toThrow(InfeasibleError);
  });
});
