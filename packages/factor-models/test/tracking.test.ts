// A cap on tracking error is met in the factors, and gives the answer of the interior-point method on the full matrix.
import { allocate, context, fitEstimator } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { convex, maxReturn, maxSharpe, meanVariance, minVariance } from "@tailfolio/optimizers";
import { describe, expect, it } from "vitest";
import { factor } from "../src/index.js";

const forecast = fitEstimator(factor({ factors: 2 }), sampleReturns(200, 25), context()).forecast();
const inFactors = { ...forecast, moments: () => expect.unreachable("The covariance was laid out.") };
const setting = context({ riskFree: -1e-3, holdings: new Float64Array(25).fill(0.04) });

describe.each([{}, { maxWeight: 0.06, tradingCost: 1e-4 }, { minWeight: -0.1, maxTurnover: 0.5 }])(
  "under %o",
  (more) => {
    const limits = { ...more, maxTrackingError: 0.01 };
    it.each([
      ["min-variance", minVariance()],
      ["max-return", maxReturn()],
      ["max-sharpe", maxSharpe()],
      ["a utility", meanVariance()],
      ["a target risk", meanVariance({ targetRisk: 1 })],
    ])("%s", async (_, objective) => {
      const found = await allocate({ forecast: inFactors, objective, limits, context: setting });
      const full = await allocate({ forecast, objective, limits, solver: convex(), context: setting });
      const error = Math.sqrt(252 * forecast.portfolio(found.weights.map((weight) => weight - 0.04)).variance);
      expect(error).toBeCloseTo(0.01, 8);
      found.weights.forEach((weight, i) => expect(weight).toBeCloseTo(full.weights[i], 4));
    });
  },
);

it("a cap that is out of reach is refused with the limits at fault", async () => {
  const limits = { maxTrackingError: 0.001, groups: { first: { assets: [forecast.assets[0]], min: 0.5 } } };
  const refusal = await allocate({ forecast: inFactors, objective: minVariance(), limits, context: setting }).catch(
    (error) => error,
  );
  expect(refusal.finding).toMatchObject({
    code: "conflicting-limits",
    options: ["limits.maxTrackingError", "limits.groups"],
  });
});
