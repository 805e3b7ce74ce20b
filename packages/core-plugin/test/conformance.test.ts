import { filled, matrix } from "@tailfolio/core-linalg";
import { describe, expect, it } from "vitest";
import {
  context,
  defineEstimator,
  definePlugin,
  minimising,
  projectOnBounds,
  scenarioForecast,
  smoothProblem,
} from "../src/index.js";
import {
  assertConforms,
  estimatorChecks,
  objectiveChecks,
  runChecks,
  seriesModelChecks,
  solverChecks,
} from "../src/testing.js";

const faults = async (checks) =>
  (await runChecks(checks)).map(({ check, message }) => `${check}: ${message}`).join("\n");

/** The historical forecast, with `spoil` applied to it. */
const estimator = (spoil = () => ({})) => ({
  fit(returns) {
    const forecast = scenarioForecast(returns.assets, returns.values);
    const changes = spoil(forecast, returns);
    return { forecast: () => ({ ...forecast, ...changes }) };
  },
});

/** Crude, but right: the best of equal weights and of feasible tilts toward the first asset. */
const tilting = {
  accepts: () => true,
  solve(problem) {
    const n = problem.forecast.assets.length;
    const tilts = [0, 0.02, 0.04].map((tilt) =>
      projectOnBounds(
        problem.constraints,
        filled(n, 1 / n).map((weight, j) => (j === 0 ? weight + tilt : weight)),
      ),
    );
    return { weights: tilts.sort((a, b) => problem.loss(a) - problem.loss(b))[0] };
  },
};

describe("the conformance kit", () => {
  it("passes sound models", async () => {
    expect(await faults(estimatorChecks(estimator()))).toBe("");
    expect(await faults(solverChecks(tilting))).toBe("");
    expect(
      await faults(
        objectiveChecks(
          minimising((portfolio) => portfolio.variance),
          [tilting],
        ),
      ),
    ).toBe("");
  });

  let fits = 0;
  it.each([
    [
      "is not deterministic",
      (_, { assets, values }) => (
        fits++,
        scenarioForecast(assets, { ...values, data: values.data.map((value) => value + fits * 1e-9) })
      ),
      /is deterministic/,
    ],
    ["mutates its input", (_, { values }) => void (values.data[0] = 0), /wrote to the returns/],
    [
      "keeps the caller's weights",
      ({ portfolio }) => ({
        portfolio: (weights) =>
          new Proxy(
            {},
            {
              get: (_, key) =>
                ((value, law) => value?.bind?.(law) ?? value)(portfolio(weights)[key], portfolio(weights)),
            },
          ),
      }),
      /Copy them/,
    ],
    [
      "has views that disagree",
      ({ moments }) => ({ moments: () => ({ ...moments(), mean: filled(4, 0.1) }) }),
      /mean from `moments`/,
    ],
    [
      "has an indefinite risk matrix",
      () => ({ riskMatrix: () => matrix(4, 4, filled(16, -1)) }),
      /negative eigenvalue/,
    ],
    [
      "gives NaN",
      ({ portfolio }) => ({ portfolio: (weights) => portfolio(weights.map(() => NaN)) }),
      /valid distribution/,
    ],
  ])("catches an estimator that %s", async (_, spoil, message) => {
    expect(await faults(estimatorChecks(estimator(spoil)))).toMatch(message);
  });

  it.each([
    ["gives infeasible weights", () => ({ weights: Float64Array.of(0.6, 0.2, 0.1, 0.1) }), /infeasible/],
    ["does not optimise", () => ({ weights: filled(4, 0.25) }), /no better than equal/],
    ["writes to the bounds", (problem) => (problem.constraints.lower.fill(0), tilting.solve(problem)), /wrote to/],
  ])("catches a solver that %s", async (_, solve, message) => {
    expect(await faults(solverChecks({ accepts: () => true, solve }))).toMatch(message);
  });

  it("catches an objective with a wrong gradient, or one that needs a view", async () => {
    const sloppy = {
      pose: (forecast, constraints) =>
        smoothProblem(forecast, constraints, (weights, gradient) => (gradient?.fill(0), weights[0] ** 2)),
    };
    expect(await faults(objectiveChecks(sloppy, [tilting]))).toMatch(/gradient of the loss/);
    const choosy = {
      pose: (forecast, constraints) => (
        forecast.scenarios(),
        minimising(() => 0).pose(forecast, constraints, context())
      ),
    };
    expect(await faults(objectiveChecks(choosy, [tilting]))).toMatch(/valid weights from moments alone/);
  });

  it("catches a series model that takes any series", async () => {
    expect(await faults(seriesModelChecks({ minObservations: 10, fit: () => ({}) }))).toMatch(
      /must refuse a short series/,
    );
  });

  it("names the plugin and the model", async () => {
    const thrower = defineEstimator({
      name: "thrower",
      description: "Throws",
      create: () => ({ fit: () => null.rows }),
    });
    await expect(assertConforms(definePlugin({ name: "mine", apiVersion: 1, estimators: [thrower] }))).rejects.toThrow(
      /"mine" fails 7 of 7.*\n- thrower/,
    );
  });
});
