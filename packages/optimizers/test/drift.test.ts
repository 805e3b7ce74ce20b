// Limits in a backtest: holdings that have drifted past them, and names that a window lacks.
import { type Vector, dot, sum } from "@tailfolio/core-linalg";
import { context } from "@tailfolio/core-plugin";
import { allocate, withMean } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import {
  blackLitterman,
  equalWeight,
  maxSharpe,
  meanVariance,
  minVariance,
  riskParity,
  wholeShareTrades,
} from "../src/index.js";
import { choose, expectClose, normalForecast, randomWeights, sampleForecast } from "./fixtures.js";

const forecast = { ...sampleForecast(200, 6, 4), assets: [..."ABCDEF"] };
const distance = (a: Vector, b: Vector) => sum(a.map((value, i) => Math.abs(value - b[i])));

describe("limits that turnover keeps out of reach", () => {
  it("are approached by all that turnover allows, and no breach grows", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), async (seed) => {
        const holdings = randomWeights(seededRandom(seed), 6);
        const over = (weights: Vector) => sum(weights.map((weight) => Math.max(weight - 0.2, 0)));
        const limits = { maxWeight: 0.2, maxTurnover: 0.1 };
        const { weights, breaches } = await choose(forecast, minVariance(), { limits, holdings });
        expect(distance(weights, holdings)).toBeLessThan(0.1 + 1e-9);
        expect(over(weights)).toBeCloseTo(Math.max(over(holdings) - 0.05, 0), 7);
        weights.forEach((weight, i) => expect(weight).toBeLessThan(Math.max(holdings[i], 0.2) + 1e-9));
        expect(breaches !== undefined).toBe(over(holdings) > 0.05);
      }),
      { numRuns: 30 },
    ));

  it("cut the largest breach first, and what is sold fills a floor", async () => {
    const holdings = Float64Array.of(0.5, 0.35, 0.05, 0.05, 0.05, 0);
    const limits = { maxWeight: 0.3, bounds: { F: { min: 0.02 } }, maxTurnover: 0.2 };
    const { weights, breaches } = await choose(forecast, equalWeight(), { limits, holdings });
    expectClose(weights.subarray(0, 2), [0.4, 0.35], 1e-7);
    expect(breaches).toEqual(["A at 40%, over its cap of 30%", "B at 35%, over its cap of 30%"]);
  });

  it("include groups and the number of holdings", async () => {
    const holdings = Float64Array.of(0.4, 0.3, 0.2, 0.06, 0.03, 0.01);
    const groups = { big: { assets: ["A", "B"], max: 0.5 } };
    const grouped = await choose(forecast, minVariance(), { limits: { groups, maxTurnover: 0.1 }, holdings });
    expect(grouped.breaches).toEqual(["the group big (at most 0.5) at 0.65"]);
    const few = await choose(forecast, minVariance(), { limits: { maxHoldings: 3, maxTurnover: 0.1 }, holdings });
    expectClose(few.weights.subarray(3), [0.05, 0, 0], 1e-7);
    expect(few.breaches).toEqual(["4 holdings, over maxHoldings 3"]);
  });

  it("are still refused if no turnover would meet them", () =>
    expect(
      choose(forecast, minVariance({ minReturn: 50 }), {
        limits: { maxTurnover: 0.1 },
        holdings: new Float64Array(6).fill(1 / 6),
      }),
    ).rejects.toThrow(/attainable range/));
});

describe("an asset that is not listed yet", () => {
  const universe = [...forecast.assets, "NEW"];

  it("is skipped by budgets, bounds and groups", async () => {
    const limits = { bounds: { NEW: { min: 0.1 } }, groups: { young: { assets: ["NEW"], min: 0.2 } } };
    const { weights } = await choose(forecast, riskParity({ budgets: { NEW: 0.3, A: 0.5 } }), { limits, universe });
    expectClose(weights, (await choose(forecast, riskParity({ budgets: { A: 0.5 } }))).weights, 1e-12);
  });

  it("is skipped by views, with every view that it is part of", () => {
    const returns = { ...sampleReturns(200, 6, 4), assets: forecast.assets };
    const means = (options) => blackLitterman(options).estimate(returns, forecast, context({ universe }));
    const portfolioViews = [{ weights: { NEW: 1, B: -1 }, return: 0.05 }];
    expect(means({ views: { NEW: 0.2, A: 0.1 }, portfolioViews })).toEqual(means({ views: { A: 0.1 } }));
    expect(() => means({ views: { NEX: 0.2 } })).toThrow(/Did you mean "NEW"/);
  });

  it("is told from a misspelt one, which is refused if the universe is known and warned of if not", async () => {
    const limits = { bounds: { AA: { max: 0.1 } } };
    await expect(choose(forecast, minVariance(), { limits, universe })).rejects.toThrow(/"AA", which is not an asset/);
    const warned = vi.spyOn(console, "warn").mockImplementation(() => undefined);
    await allocate({ forecast, objective: minVariance(), limits, context: context() });
    expect(warned.mock.calls.join()).toMatch(/"AA"/);
    warned.mockRestore();
  });
});

it("a cap of 1 binds under borrowing only if it was set", async () => {
  const calm = normalForecast(
    [0, 0],
    [
      [1e-6, 0],
      [0, 3e-6],
    ],
  );
  const limits = { targetVolatility: 0.5, maxLeverage: 3 };
  expectClose((await choose(calm, minVariance(), { limits })).weights, [2.25, 0.75], 1e-9);
  for (const cap of [{ maxWeight: 1 }, { bounds: { A: { max: 1 } } }])
    expectClose((await choose(calm, minVariance(), { limits: { ...limits, ...cap } })).weights, [1, 1 / 3], 1e-9);
});

describe("answers that the model cannot support", () => {
  it("near twins held long and short are both named", async () => {
    const twins = normalForecast(
      [0, 0, 0],
      [
        [1, 1.045, 0],
        [1.045, 1.1, 0],
        [0, 0, 1],
      ],
    );
    expect((await choose(twins, minVariance(), { limits: { minWeight: -1 } })).notes.join()).toMatch(
      /A and B are near twins/,
    );
    expect((await choose(twins, minVariance())).notes).toEqual([]);
  });

  it("a ratio names a riskless asset, and doubts log returns", async () => {
    const withCash = normalForecast(
      [1e-3, 1e-4],
      [
        [1e-4, 0],
        [0, 1e-20],
      ],
    );
    await expect(choose(withCash, maxSharpe())).rejects.toThrow(/^B has no risk/);
    const notes = async (returnKind) => (await choose(forecast, maxSharpe(), { returnKind, riskFree: -0.01 })).notes;
    expect([(await notes("log")).join(), await notes("simple")]).toEqual([expect.stringMatching(/simple returns/), []]);
  });

  it("a share dearer than its part of the account is named", () => {
    const trade = (cash: number) =>
      wholeShareTrades({ assets: ["A", "B"], prices: [20, 9000], cash }, Float64Array.of(0.5, 0.5));
    expect(trade(6000).notes).toEqual([expect.stringMatching(/share of B costs 9000.*3000.*none/)]);
    expect(trade(60_000).notes).toBeUndefined();
  });
});

it("other expected returns keep every view, known or not", () => {
  class Custom {
    assets = forecast.assets;
    horizon = 1;
    #secret = 7;
    portfolio = forecast.portfolio;
    novel() {
      return this.#secret;
    }
  }
  const [means, weights] = [Float64Array.of(1, 2, 3, 4, 5, 6), randomWeights(seededRandom(1), 6)];
  const moved = withMean(new Custom(), means) as Custom;
  expect(moved.novel()).toBe(7);
  expect(moved.portfolio(weights).mean).toBeCloseTo(dot(means, weights), 12);
});

it("a cost model is charged as it stands: by asset, on shorts, and along a curve", async () => {
  // With one free weight w, utility is 0.02 w - (w² + (1 - w)²) 0.01 less the cost, so its peak can be found on a grid.
  const two = normalForecast(
    [0.02, 0],
    [
      [0.01, 0],
      [0, 0.01],
    ],
  );
  const holdings = Float64Array.of(0.2, 0.8);
  const costs = {
    trade: (asset: number, change: number) =>
      [0.001, 0.003][asset] * Math.abs(change) + 0.004 * Math.abs(change) ** 1.5,
    hold: (_: number, weight: number) => 0.002 * Math.max(-weight, 0),
  };
  const utility = (w: number) =>
    0.02 * w - 0.01 * (w * w + (1 - w) ** 2) - costs.trade(0, w - 0.2) - costs.trade(1, 0.2 - w);
  const best = Array.from({ length: 100_001 }, (_, k) => k / 100_000).reduce((a, b) =>
    utility(b) > utility(a) ? b : a,
  );
  const objective = meanVariance({ riskAversion: 2 });
  const { weights } = await allocate({
    forecast: two,
    objective,
    costs,
    limits: { minWeight: -1 },
    context: context({ holdings }),
  });
  expect(weights[0]).toBeCloseTo(best, 4);
});
