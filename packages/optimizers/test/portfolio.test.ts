import { dot, multiplyVector, sum } from "@tailfolio/core-linalg";
import { type Limits, type Objective, context, ellipticalForecast, momentsOf } from "@tailfolio/core-plugin";
import { mean, seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { maxSortino, maxStarr, minCdar, minEs, minLpm } from "../../downside-risk/src/index.js";
import {
  accountWeights,
  efficientFrontier,
  maxSharpe,
  meanVariance,
  minVariance,
  riskContributions,
  wholeShareTrades,
} from "../src/index.js";
import { choose, expectClose, opaque, randomWeights, sampleForecast, solvers } from "./fixtures.js";

const forecast = sampleForecast(250, 6);

describe("efficientFrontier", () => {
  const trace = (objective: Objective, limits: Limits = { maxWeight: 0.5 }) =>
    efficientFrontier({ forecast, objective, solvers, limits, context: context() }, 6);

  it.each([minVariance, minEs, minLpm, minCdar].map((define) => [define.name, define] as const))(
    "of %s is the optimum at evenly rising returns",
    async (_, define) => {
      const points = await trace(define({ minReturn: 0.2 }));
      const means = points.map((weights) => forecast.portfolio(weights).mean);
      const top = mean(momentsOf(forecast).mean.slice().sort().subarray(-2));
      expectClose(
        means,
        means.map((_, k) => means[0] + (k * (top - means[0])) / 5),
        1e-10,
      );
      expectClose(points[0], (await choose(forecast, define(), { limits: { maxWeight: 0.5 } })).weights, 1e-6);
      expectClose(
        points[3],
        (await choose(forecast, define({ minReturn: (1 + means[3]) ** 252 - 1 }), { limits: { maxWeight: 0.5 } }))
          .weights,
        1e-6,
      );
    },
  );

  it("of a ratio or a trade-off is that of its risk", async () => {
    const pairs = [
      [maxSharpe(), minVariance()],
      [meanVariance(), minVariance()],
      [maxStarr(), minEs()],
      [maxSortino(), minLpm()],
    ];
    for (const [ratio, risk] of pairs) expect(await trace(ratio)).toEqual(await trace(risk));
  });

  it("is one point where the limits leave no choice", async () =>
    expect(await trace(minVariance(), { maxWeight: 1 / 6 })).toHaveLength(1));
});

describe("riskContributions", () => {
  const weights = Float64Array.of(0.4, 0.3, 0.3, 0.2, -0.2, 0);

  it("are each position's co-moment with the portfolio, also from portfolios alone", () => {
    const { returns } = forecast.scenarios!();
    const outcomes = multiplyVector(returns, weights);
    const centred = outcomes.map((value) => value - mean(outcomes));
    const [exact, differenced] = [forecast, opaque(forecast)].map((view) => riskContributions(view, weights));
    (["variance", "skewness", "kurtosis"] as const).forEach((moment, k) => {
      const powers = centred.map((value) => value ** (k + 1));
      const expected = weights.map(
        (weight, i) =>
          (weight * sum(powers.map((power, t) => power * (returns.data[6 * t + i] - momentsOf(forecast).mean[i])))) /
          dot(powers, centred),
      );
      expectClose(exact[moment]!, expected, 1e-10);
      expectClose(differenced[moment]!, expected, 1e-4);
    });
  });

  it("leave out a moment that is zero", () => {
    expect(
      Object.keys(
        riskContributions(
          ellipticalForecast(forecast.assets, () => momentsOf(forecast)),
          weights,
        ),
      ),
    ).toEqual(["variance", "kurtosis"]);
    expect(riskContributions(forecast, new Float64Array(6))).toEqual({});
  });
});

describe("wholeShareTrades", () => {
  const account = { assets: ["A", "B", "C"], prices: [100, 30, 7], shares: [0, 0, 100], cash: 300 };

  it("works an example", () => {
    expectClose(accountWeights(account), [0, 0, 0.7], 1e-15);
    const { orders, cashLeft } = wholeShareTrades(account, Float64Array.of(0.62, 0.38, 0));
    expect([...orders.map(({ trade }) => trade), cashLeft]).toEqual([6, 13, -100, 10]);
  });

  it("keeps the money, never overdraws, and ends near the weights", () =>
    fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: 1, max: 12 }),
        fc.constantFrom(0, 0.01),
        fc.constantFrom(0.5, 1, 1.5),
        fc.boolean(),
        (seed, n, rate, exposure, short) => {
          const random = seededRandom(seed);
          const prices = new Float64Array(n).map(() => 10 ** (7 * random.uniform() - 4));
          const shares = prices.map(() => random.integer(20));
          const cash = 10 ** (6 * random.uniform());
          const weights = randomWeights(random, n).map((weight) => exposure * (short ? 2 * weight - 1 / n : weight));
          const { orders, cost, cashLeft } = wholeShareTrades(
            { assets: Array.from(prices, (_, i) => `${i}`), prices, shares, cash },
            weights,
            rate,
          );
          const wealth = cash + dot(prices, shares);
          expect(cost).toBeCloseTo(rate * sum(orders.map(({ trade, price }) => Math.abs(trade * price))), 6);
          expect(cashLeft).toBeCloseTo(cash - cost - sum(orders.map(({ trade, price }) => trade * price)), 5);
          expect(cashLeft).toBeGreaterThanOrEqual(Math.min(1 - exposure, 0) * wealth);
          for (const { asset, price, target } of orders) {
            expect(Number.isInteger(target) && target * weights[+asset] >= 0).toBe(true);
            expect(Math.abs(target * price - weights[+asset] * (wealth - cost))).toBeLessThanOrEqual(
              1.5 * Math.max(...prices),
            );
          }
        },
      ),
      { numRuns: 400 },
    ));

  it("refuses a missing price and an empty account", () => {
    expect(() => wholeShareTrades({ ...account, prices: [NaN, 30, 7] }, Float64Array.of(1, 0, 0))).toThrow(
      /A has no positive price/,
    );
    expect(() => accountWeights({ ...account, cash: -700 })).toThrow(/nothing to invest/);
  });
});
