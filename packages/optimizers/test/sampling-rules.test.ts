import { dot } from "@tailfolio/core-linalg";
import { context } from "@tailfolio/core-plugin";
import { allocate, scenarioForecast } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { expect, it } from "vitest";
import { minVariance, sampling } from "../src/index.js";

const { assets, values } = sampleReturns(300, 8);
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
