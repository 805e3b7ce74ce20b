import { dot } from "@tailfolio/core-linalg";
import { context } from "@tailfolio/core-plugin";
import { allocate, scenarioForecast } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { describe, expect, it } from "vitest";
import { cashRule, minVariance, sampling } from "../src/index.js";

const returns = sampleReturns(300, 8);
const { assets, values } = returns;
const forecast = scenarioForecast(assets, values);
const choose = (options, more = {}) =>
  allocate({ forecast, objective: minVariance(), solver: sampling(options), context: context(), ...more });

it("with a shortlist, takes the least risk among the draws with the highest means", async () => {
  const { cloud } = await choose({ samples: 300, cloud: true });
  const means = [...cloud.means].sort((a, b) => b - a);
  const [one, twenty] = await Promise.all(
    [1, 20].map(async (shortlist) => forecast.portfolio((await choose({ samples: 300, shortlist })).weights)),
  );
  expect(one.mean).toBeCloseTo(means[0], 12);
  expect(twenty.mean).toBeGreaterThan(means[19] - 1e-12);
  expect(twenty.variance).toBeLessThan(one.variance);
});

it("keeps what is held where no draw is worth the trade", async () => {
  const { weights: holdings } = await choose({ samples: 300 });
  const traded = async (tradingCost) => {
    const { weights } = await choose(
      { samples: 300 },
      { limits: { tradingCost }, context: context({ seed: 2, holdings }) },
    );
    const change = weights.map((weight, j) => weight - holdings[j]);
    return dot(change, change);
  };
  expect(await traded(0.01)).toBeLessThan(1e-20);
  expect(await traded(undefined)).toBeGreaterThan(1e-3);
});

describe("cash-rule", () => {
  const ruled = (options, more = {}) =>
    choose(
      {},
      { solver: cashRule({ samples: 100, ...options }), context: context({ window: () => returns }), ...more },
    );

  it("holds the exact optimum while enough draws promise the return, and otherwise cash", async () => {
    const { cloud } = await choose({ samples: 100, cloud: true });
    const means = [...cloud.means].sort((a, b) => b - a);
    const minReturn = (1 + (means[7] + means[8]) / 2) ** 252 - 1;
    const objective = minVariance({ minReturn });
    const exact = await choose({}, { objective, solver: undefined });
    expect((await ruled({ cutoff: 8 }, { objective })).weights).toEqual(exact.weights);
    expect(await ruled({ cutoff: 9 }, { objective })).toMatchObject({ status: "no-trade", cash: 1 });
    expect((await ruled({ cutoff: 9, minReturn })).status).toBe("no-trade");
  });

  it("asks its own estimator, on the same window", async () => {
    const shifted = (shift) => ({
      fit: (window) => ({
        forecast: () => scenarioForecast(assets, { ...values, data: window.values.data.map((value) => value + shift) }),
      }),
    });
    expect((await ruled({ estimator: shifted(-0.01) })).status).toBe("no-trade");
    expect((await ruled({ estimator: shifted(0.01) })).status).toBe("ok");
    await expect(ruled({ estimator: shifted(0) }, { context: context() })).rejects.toThrow(/Give the context a window/);
  });
});
