// Rules that hold for every registered model, so that a new one inherits them.
import { eigenpairs } from "@tailfolio/core-linalg";
import {
  allocate,
  context,
  createRegistry,
  defaultSolvers,
  fitEstimator,
  momentsOf,
  selectAssets,
} from "@tailfolio/core-plugin";
import { pluginChecks } from "@tailfolio/core-plugin/testing";
import { deriveSeed } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { RUNS, SEED } from "../../../tools/testing/properties.js";
import { PACKAGE_CONTENTS } from "../../core-plugin/src/definitions/catalogue.js";
import { plugins } from "../src/index.js";
import { marketsOf } from "./markets.js";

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
      context: context({ window: () => returns }),
    })
  ).weights;
const scaled = (returns, factor) => ({
  ...returns,
  values: { ...returns.values, data: returns.values.data.map((value) => factor * value) },
});
const distance = (a, b) => Math.max(...Array.from(a, (weight: number, j) => Math.abs(weight - b[j])));

const markets = fc.noShrink(marketsOf(5));
/** Each test has cases of its own. */
const runs = (count: number) => ({ numRuns: count * RUNS, seed: deriveSeed(SEED, expect.getState().currentTestName) });
/** As shares of the way from 1/N to no limit. */
const bounds = fc.record({ floor: fc.constantFrom(1, 0.7, 0.1), cap: fc.constantFrom(1, 0.3, 0.02) });

async function expectOnSimplex(estimator, objective, returns, { floor, cap }) {
  const even = 1 / returns.assets.length;
  const limits = { minWeight: even * (1 - floor), maxWeight: even + cap * (1 - even) };
  const weights = await weightsOf(estimator, objective, returns, limits);
  expect(weights.reduce((a, b) => a + b)).toBeCloseTo(1, 9);
  expect(weights.every((weight) => weight >= limits.minWeight && weight <= limits.maxWeight)).toBe(true);
}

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
  const isQuick = estimator === "sample";

  it("gives weights on the simplex and within bounds", async () => {
    await fc.assert(
      fc.asyncProperty(isQuick ? fc.noShrink(marketsOf(12)) : markets, bounds, (returns, limits) =>
        expectOnSimplex(estimator, objective, returns, limits),
      ),
      runs(isQuick ? 8 : 3),
    );
  });

  it("reorders the weights when the assets are reordered", async () => {
    await fc.assert(
      fc.asyncProperty(markets, fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }), async (returns, places) => {
        const order = places.filter((j) => j < returns.assets.length);
        const weights = await weightsOf(estimator, objective, returns);
        const shuffled = selectAssets(returns, order);
        const [found, moved] = [
          await weightsOf(estimator, objective, shuffled),
          Float64Array.from(order, (j) => weights[j]),
        ];
        const forecast = forecastOf(estimator, shuffled);
        // A model that is fitted to each portfolio has a rough risk, with many portfolios about as good as the best.
        const [a, b] = [found, moved].map((each) => Math.sqrt(forecast.portfolio(each).variance));
        expect(forecast.moments ? distance(found, moved) : Math.abs(a / b - 1)).toBeLessThan(1e-3);
      }),
      runs(2),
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
        runs(2),
      );
    },
  );
});

it("any pair gives weights on the simplex and within bounds", async () => {
  const [estimators, objectives] = ["estimators", "objectives"].map((role) => fc.constantFrom(...namesOf(role)));
  // A model's own means may all be negative.
  const check = (...given) =>
    expectOnSimplex(...given).catch((error) => expect(error.finding?.code, error.message).toBe("no-excess-return"));
  await fc.assert(
    fc.asyncProperty(
      fc.noShrink(estimators),
      fc.noShrink(objectives),
      fc.noShrink(marketsOf(4)),
      fc.noShrink(bounds),
      check,
    ),
    { ...runs(25), unbiased: true },
  );
});

it.each(namesOf("estimators"))("%s has a positive semidefinite covariance", (estimator) => {
  fc.assert(
    fc.property(markets, (returns) => {
      const { values } = eigenpairs(momentsOf(forecastOf(estimator, returns)).covariance);
      expect(values.at(-1)).toBeGreaterThanOrEqual(-1e-12 * values[0]);
    }),
    runs(2),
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
