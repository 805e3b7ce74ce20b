import { multiplyVector, quadraticForm } from "@tailfolio/core-linalg";
import { momentsOf } from "@tailfolio/core-plugin";
import { describe, expect, it } from "vitest";
import { equalWeight, maxDiversification, maxSharpe, meanVariance, minVariance, riskParity } from "../src/index.js";
import { choose, expectClose, normalForecast, sampleForecast } from "./fixtures.js";

// With no correlation, every objective has a closed form.
const variances = [1e-4, 4e-4, 9e-4];
const means = [4e-4, 8e-4, 12e-4];
const independent = normalForecast(
  means,
  variances.map((variance, i) => variances.map((_, j) => (i === j ? variance : 0))),
);
const shares = (values: number[]) => values.map((value) => value / values.reduce((a, b) => a + b));

describe("on uncorrelated assets", () => {
  const inverseVolatility = shares(variances.map((variance) => variance ** -0.5));
  it.each([
    ["equal-weight", equalWeight(), shares([1, 1, 1])],
    ["min-variance", minVariance(), shares(variances.map((variance) => 1 / variance))],
    ["max-sharpe", maxSharpe(), shares(variances.map((variance, i) => (means[i] - 1e-4) / variance))],
    ["risk-parity", riskParity(), inverseVolatility],
    ["max-diversification", maxDiversification(), inverseVolatility],
  ])("%s has its closed form", async (_, objective, expected) =>
    expectClose((await choose(independent, objective, { riskFree: 1e-4 })).weights, expected, 1e-10),
  );

  it("equal-weight shares out what a cap leaves", async () =>
    expectClose(
      (await choose(independent, equalWeight(), { limits: { bounds: { A: { max: 0.1 } } } })).weights,
      [0.1, 0.45, 0.45],
      1e-10,
    ));

  it("max-sharpe refuses when nothing beats cash", () =>
    expect(choose(independent, maxSharpe(), { riskFree: 0.01 })).rejects.toThrow(/above the risk-free rate/));

  it("an unreachable minimum return is refused with the range", () =>
    expect(choose(independent, minVariance({ minReturn: 0.5 }))).rejects.toThrow(/0\.106 to 0\.3529/));
});

describe("mean-variance", () => {
  it("gives one portfolio by risk aversion, by its return and by its risk", async () => {
    const forecast = sampleForecast(400, 8);
    const { weights } = await choose(forecast, meanVariance({ riskAversion: 10 }));
    const { mean, variance } = forecast.portfolio(weights);
    expectClose((await choose(forecast, meanVariance({ targetReturn: (1 + mean) ** 252 - 1 }))).weights, weights, 1e-8);
    expectClose(
      (await choose(forecast, meanVariance({ targetRisk: Math.sqrt(252 * variance) }))).weights,
      weights,
      1e-8,
    );
  });

  it("refuses a target risk below the least, and two targets", async () => {
    await expect(choose(independent, meanVariance({ targetRisk: 0.05 }))).rejects.toThrow(
      /least volatility .* 0\.1361/,
    );
    expect(() => meanVariance({ targetRisk: 0.1, riskAversion: 2 })).toThrow(/only one/);
  });
});

describe("risk-parity", () => {
  const forecast = sampleForecast(300, 5);
  const { covariance } = momentsOf(forecast);
  const contributions = (weights: Float64Array) =>
    multiplyVector(covariance, weights).map(
      (marginal, i) => (marginal * weights[i]) / quadraticForm(covariance, weights),
    );

  it("meets its budgets, with the rest shared", async () => {
    const { weights } = await choose(forecast, riskParity({ budgets: { "asset 2": 0.6 } }));
    expectClose(contributions(weights), [0.1, 0.6, 0.1, 0.1, 0.1], 1e-10);
  });

  it("under a cap, evens out the others", async () => {
    const { weights } = await choose(forecast, riskParity(), { limits: { bounds: { "asset 1": { max: 0.1 } } } });
    const [, ...others] = contributions(weights);
    expect(weights[0]).toBe(0.1);
    expect(Math.max(...others) - Math.min(...others)).toBeLessThan(0.02);
  });

  it("refuses budgets that name no asset, or leave nothing", async () => {
    await expect(choose(forecast, riskParity({ budgets: { "aset 1": 0.5 } }))).rejects.toThrow(/asset 1/);
    await expect(choose(forecast, riskParity({ budgets: { "asset 1": 1 } }))).rejects.toThrow(/leave nothing/);
  });
});
