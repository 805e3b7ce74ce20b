import { filled, matrix } from "@tailfolio/core-linalg";
import { describe, expect, it } from "vitest";
import {
  context,
  defineEstimator,
  definePlugin,
  independentPaths,
  minimising,
  projectOnBounds,
  scenarioForecast,
  smoothProblem,
} from "../src/index.js";
import {
  assertConforms,
  estimatorChecks,
  meanModelChecks,
  metricChecks,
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

const scaled = ({ assets, values }, factor, shift = 0) =>
  scenarioForecast(assets, { ...values, data: values.data.map((value) => factor * value + shift) });

/** The window moved by some rows, wherever its memory allows. */
function shifted({ assets, values }, rows) {
  const { buffer, byteOffset, byteLength, length } = values.data;
  const offset = byteOffset + 8 * rows * values.columns;
  const fits = offset >= 0 && offset + byteLength <= buffer.byteLength;
  return scenarioForecast(assets, { ...values, data: fits ? new Float64Array(buffer, offset, length) : values.data });
}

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
    ["answers in per cent", (_, returns) => scaled(returns, 100), /per cent/],
    ["annualises", (_, returns) => scaled(returns, Math.sqrt(252)), /annualised/],
    ["annualises as if the data were monthly", (_, returns) => scaled(returns, Math.sqrt(12)), /times the volatility/],
    ["takes decimals for per cent", (_, returns) => scaled(returns, 0.01), /times the volatility/],
    ["annualises only its mean", (_, returns) => scaled(returns, 1, 0.25), /has the mean/],
    ["peeks at the row after its window", (_, returns) => shifted(returns, 1), /outside its window/],
    ["reads the rows before its window", (_, returns) => shifted(returns, -5), /outside its window/],
  ])("catches an estimator that %s", async (_, spoil, message) => {
    expect(await faults(estimatorChecks(estimator(spoil)))).toMatch(message);
  });

  it("catches paths that are compounded, and a state that loses something", async () => {
    const withFit = (more) => ({ fit: (returns) => ({ ...estimator().fit(returns), ...more(returns) }) });
    const paths = (change) =>
      withFit(({ assets, values }) => ({
        paths(horizon, count, random) {
          const drawn = independentPaths(scenarioForecast(assets, values), horizon, count, random);
          drawn.data.forEach((_, k) => (drawn.data[k] = change(drawn.data, k, horizon)));
          return drawn;
        },
      }));
    expect(await faults(estimatorChecks(paths((data, k) => data[k])))).toBe("");
    expect(await faults(estimatorChecks(paths((data, k) => 100 * data[k])))).toMatch(/first period/);
    const summed = (data, k, horizon) => data[k] + (k % (4 * horizon) < 4 ? 0 : data[k - 4]);
    expect(await faults(estimatorChecks(paths(summed)))).toMatch(/not the compounded/);
    const forgetful = {
      ...withFit(() => ({ state: () => null })),
      restore: (_, window) => ({ forecast: () => scaled(window, 1.001) }),
    };
    expect(await faults(estimatorChecks(forgetful))).toMatch(/restored fit/);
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

  it("catches expected returns that are annualised, and a metric that sorts its input", async () => {
    const means = (factor) => ({ estimate: (_, forecast) => forecast.moments().mean.map((value) => factor * value) });
    expect(await faults(meanModelChecks(means(1)))).toBe("");
    expect(await faults(meanModelChecks(means(252)))).toMatch(/annualised/);
    expect(await faults(metricChecks({ measure: ({ returns }) => returns.toSorted()[0] }))).toBe("");
    expect(await faults(metricChecks({ measure: ({ returns }) => returns.sort()[0] }))).toMatch(/Sort a copy/);
    expect(await faults(metricChecks({ measure: () => NaN }))).toMatch(/finite/);
  });

  it("names the plugin and the model", async () => {
    const thrower = defineEstimator({
      name: "thrower",
      description: "Throws",
      create: () => ({ fit: () => null.rows }),
    });
    await expect(assertConforms(definePlugin({ name: "mine", apiVersion: 1, estimators: [thrower] }))).rejects.toThrow(
      /"mine" fails 17 of 17.*\n- thrower/,
    );
  });
});
