import { scenarioForecast, sliceReturns } from "@tailfolio/core-plugin";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { backtest } from "../src/index.js";
import { combinations, pathsThrough } from "../src/validation/splits.js";
import { day, even, noise, rule, tableOf } from "./fixtures.js";

const singles = ["A", "B", "C"].map((asset) => ({ name: asset, weights: { [asset]: 1 } }));

describe("selection", () => {
  it("follows the best of the last periods, and pays for its own switches", async () => {
    const returns = tableOf([
      [0.1, 0],
      [0.1, 0],
      [-0.2, 0.1],
      [0, 0.1],
      [0, 0.3],
    ]);
    const study = { step: 2, cost: 0.01, strategies: singles.slice(0, 2), select: "finalWealth", selectWindow: 2 };
    const selected = (await backtest(returns, study)).strategies[2];
    expect(selected.rebalances.map(({ followed }) => followed)).toEqual([undefined, "A", "B"]);
    const drifted = 0.5 / (0.5 * 1.21 + 0.5);
    expect(selected.metrics.finalWealth).toBeCloseTo(0.99 * 1.105 * (1 - 0.02 * drifted) * 0.8 * 0.98 * 1.3, 14);
  });

  it("takes the least of a metric of which less is better", async () => {
    const returns = noise(60, 3);
    for (let t = 0; t < 60; t++) returns.values.data[3 * t + 1] /= 10;
    const { strategies } = await backtest(returns, { step: 20, strategies: singles, select: "volatility" });
    expect(strategies[3].rebalances.map(({ followed }) => followed)).toEqual([undefined, "B", "B"]);
  });

  it("never changes its past when the future changes", async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 25, max: 59 }), fc.nat(3), async (seed, end, delay) => {
        const study = { step: 4, delay, strategies: singles, select: "sharpe", selectWindow: 8, compare: false };
        const run = async (rows) =>
          (await backtest(sliceReturns(noise(60, 3, seed), 0, rows), study)).strategies[3].returns;
        expect((await run(60)).slice(0, end)).toEqual(await run(end));
      }),
      { numRuns: 30 },
    );
  });
});

describe("cross-validation", () => {
  it("makes 5 paths from the 15 splits of 6 folds, which use each tested fold once", () => {
    const splits = combinations(6, 2);
    const paths = pathsThrough(splits, 6);
    expect([splits.length, paths.length]).toEqual([15, 5]);
    const used = paths.flatMap((path) => path.map((split, fold) => `${split}:${fold}`));
    expect(used.sort()).toEqual(splits.flatMap((folds, split) => folds.map((fold) => `${split}:${fold}`)).sort());
  });

  it("trains on no row of a test fold, its purge or its embargo, and holds through all the data", async () => {
    const returns = noise(40, 2);
    const windows = [];
    const estimator = {
      fit: ({ assets, dates, values }) => (windows.push(dates), { forecast: () => scenarioForecast(assets, values) }),
    };
    const settings = { window: 39, step: 5, cost: 0.001, varForecasts: false, folds: 4, purge: 1, embargo: 2 };
    const progress = [];
    const { crossValidation } = await backtest(returns, {
      onProgress: (each) => progress.push(each),
      ...settings,
      strategies: [{ estimator, objective: rule(even) }],
    });
    const days = (start, end) => Array.from({ length: end - start }, (_, k) => day(start + k));
    // After the walk forward, the second split tests the first and third folds.
    expect(windows[2]).toEqual([...days(13, 19), ...days(33, 40)]);
    expect(progress.at(-1)).toEqual({ done: 1 + 6, total: 1 + 6, resumed: 0 });
    const held = await backtest(returns, { weights: { A: 0.5, B: 0.5 }, step: 5, cost: 0.001 });
    expect(crossValidation.strategies[0].paths).toEqual(new Array(3).fill(held.strategies[0].metrics));
  });
});
