// Rules that hold for every registered model, so that a new one inherits them.
import { symmetricEigen } from "@tailfolio/core-linalg";
import {
  allocate,
  context,
  createRegistry,
  defaultSolvers,
  fitEstimator,
  momentsOf,
  selectAssets,
} from "@tailfolio/core-plugin";
import { pluginChecks, sampleReturns } from "@tailfolio/core-plugin/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { PACKAGE_CONTENTS } from "../../core-plugin/src/definitions/catalogue.js";
import { plugins } from "../src/index.js";

const registry = createRegistry(plugins);
const solvers = defaultSolvers(registry);
const namesOf = (role) => registry.definitions(role).map(({ name }) => name);
const forecastOf = (estimator, returns) =>
  fitEstimator(registry.create("estimators", estimator), returns, context()).forecast();
const weightsOf = async (estimator, objective, returns, limits?) =>
  (
    await allocate({
      forecast: forecastOf(estimator, returns),
      objective: registry.create("objectives", objective),
      solvers,
      limits,
      context: context(),
    })
  ).weights;
const scaled = (returns, factor) => ({
  ...returns,
  values: { ...returns.values, data: returns.values.data.map((value) => factor * value) },
});
const distance = (a, b) => Math.max(...Array.from(a, (weight: number, j) => Math.abs(weight - b[j])));

/** Every mean is clearly above zero, so that ratios of reward to risk have an optimum. */
const markets = fc.noShrink(fc.integer({ min: 1, max: 1e6 })).map((seed) => {
  const returns = sampleReturns(300, 3, seed);
  return { ...returns, values: { ...returns.values, data: returns.values.data.map((value) => value + 0.001) } };
});
const orders = fc.constantFrom([1, 2, 0], [2, 1, 0], [0, 2, 1]);

// Every estimator with one objective, and every objective with one estimator. any-with-any.test.ts runs all the pairs.
const pairs = [
  ...namesOf("estimators").map((estimator) => [estimator, "min-variance"]),
  ...namesOf("objectives")
    .filter((name) => name !== "min-variance")
    .map((objective) => ["sample", objective]),
];

/** These depend on the unit by design, and say so in their documentation. */
const NOT_SCALE_FREE = {
  "nct-aparch": "its fixed parameters are for daily per cent",
  markov: "compounding over the horizon is not linear",
  "min-moments": "moments of different orders are added",
  "max-growth": "the log of wealth weighs a mean against a variance",
  "worst-case": "a mean is weighed against a variance",
  "mean-variance": "a mean is weighed against a variance",
};

describe.each(pairs)("%s with %s", (estimator, objective) => {
  const runs = { numRuns: 3 };

  it("gives weights on the simplex and within bounds", async () => {
    const bounds = fc.record({ minWeight: fc.constantFrom(0, 0.1, 0.3), maxWeight: fc.constantFrom(0.34, 0.5, 1) });
    await fc.assert(
      fc.asyncProperty(markets, bounds, async (returns, limits) => {
        const weights = await weightsOf(estimator, objective, returns, limits);
        expect(weights.reduce((a, b) => a + b)).toBeCloseTo(1, 9);
        expect(weights.every((weight) => weight >= limits.minWeight && weight <= limits.maxWeight)).toBe(true);
      }),
      runs,
    );
  });

  it("reorders the weights when the assets are reordered", async () => {
    await fc.assert(
      fc.asyncProperty(markets, orders, async (returns, order) => {
        const weights = await weightsOf(estimator, objective, returns);
        expect(
          distance(
            await weightsOf(estimator, objective, selectAssets(returns, order)),
            order.map((j) => weights[j]),
          ),
        ).toBeLessThan(1e-3);
      }),
      runs,
    );
  });

  it.skipIf(NOT_SCALE_FREE[estimator] ?? NOT_SCALE_FREE[objective])(
    "leaves the weights alone when the returns are rescaled",
    async () => {
      await fc.assert(
        fc.asyncProperty(markets, fc.constantFrom(0.01, 0.3, 3), async (returns, factor) => {
          expect(
            distance(
              await weightsOf(estimator, objective, scaled(returns, factor)),
              await weightsOf(estimator, objective, returns),
            ),
          ).toBeLessThan(1e-3);
        }),
        runs,
      );
    },
  );
});

it.each(namesOf("estimators"))("%s has a positive semidefinite covariance", (estimator) => {
  fc.assert(
    fc.property(markets, (returns) => {
      const { values } = symmetricEigen(momentsOf(forecastOf(estimator, returns)).covariance);
      expect(values[0]).toBeGreaterThanOrEqual(-1e-12 * values[2]);
    }),
    { numRuns: 3 },
  );
});

describe.each(plugins)("the plugin $name", (plugin) => {
  for (const { name, run } of pluginChecks(plugin, { plugins })) it(name, run);

  it("is named as the home of each of its models", () => {
    const offered = Object.values(createRegistry([plugin]).describe()).flatMap((definitions) =>
      definitions.map(({ name }) => name),
    );
    expect(new Set(PACKAGE_CONTENTS[`@tailfolio/${plugin.name}`])).toEqual(new Set(offered));
  });
});
