import { backtest as walkForward } from "@tailfolio/backtest";
import { findingOf } from "@tailfolio/core-plugin";
import optimizers from "@tailfolio/optimizers";
import { ewma, garch, sample } from "@tailfolio/volatility";
import { describe, expect, it } from "vitest";
import { backtest, fit, optimize, risk } from "../src/index.js";
import { covariance, market, prices, rows, series } from "./fixtures.js";

const study = { estimator: sample(), objective: "min-variance", window: 200, step: 50 };

describe("backtest", () => {
  it("takes rows of numbers and names, keeps the data's notes, and decides as the runner does", async () => {
    const { estimator, objective, ...settings } = study;
    const wanted = await walkForward(market, {
      ...settings,
      strategies: [{ estimator, objective }],
      plugins: [optimizers],
    });
    const result = await backtest(rows, { ...study, assets: market.assets });
    expect(result.strategies[0].returns).toEqual(wanted.strategies[0].returns);
    expect(result.notes.join()).toMatch(/252/);
  });

  it("crosses its models, and takes a benchmark from outside the assets", async () => {
    const models = { estimator: [sample(), ewma()], objective: ["min-variance", "equal-weight"] };
    const result = await backtest(market, { ...study, ...models, assets: ["A", "B"], benchmark: "C" });
    expect([result.strategies.length, result.assets]).toEqual([4, ["A", "B"]]);
    expect(result.benchmark.returns).toEqual(
      series(2)
        .slice(200)
        .map((value) => expect.closeTo(value, 14)),
    );
  });

  it("simulates as many paths as it is told to", async () => {
    const at = async (paths) => {
      const options = { weights: { A: 1 }, estimator: sample(), window: 100, step: 5, horizon: 3, paths };
      return (await backtest(market, { ...options, to: market.dates[110], compare: false })).strategies[0].risk
        .valueAtRisk;
    };
    const scatter = (values) => covariance(values.slice(0, 8), values.slice(0, 8));
    expect(scatter(await at(100))).toBeGreaterThan(2 * scatter(await at(20_000)));
  });
});

it("optimize is charged a cost model as it is the same rate", async () => {
  const options = { estimator: sample(), objective: "mean-variance", holdings: { A: 10_000, B: 10_000, C: 10_000 } };
  const modelled = await optimize(prices, { ...options, costModels: ["proportional:rate=0.0002"], costAware: true });
  const plain = await optimize(prices, { ...options, limits: { tradingCost: 0.0002 } });
  for (const asset of market.assets) expect(modelled.weights[asset]).toBeCloseTo(plain.weights[asset], 5);
  expect(modelled.trades.cost / plain.trades.cost).toBeCloseTo(1, 3);
  expect(modelled.weights.A).not.toBeCloseTo((await optimize(prices, options)).weights.A, 2);
});

describe.each([
  ["fit", (more) => fit(series(0), { model: garch(), ...more })],
  ["risk", (more) => risk(market, { estimator: sample(), ...more })],
  ["optimize", (more) => optimize(market, { estimator: sample(), objective: "min-variance", ...more })],
  ["backtest", (more) => backtest(market, { ...study, ...more })],
])("%s", (_, call) => {
  it("reports progress to the end", async () => {
    const shares = [];
    await call({ onProgress: ({ done, total }) => shares.push(done / total) });
    expect([shares[0], shares.at(-1), shares]).toEqual([0, 1, shares.toSorted()]);
  });

  it("stops when its signal is aborted", async () => {
    const controller = new AbortController();
    const onProgress = ({ done }) => done > 0 && controller.abort(new Error("Enough"));
    await expect(call({ signal: controller.signal, onProgress })).rejects.toThrow("Enough");
  });

  it("refuses a bad value as data, and names no flag", async () => {
    const error = await call({ window: 2.5 }).catch((thrown) => thrown);
    expect(findingOf(error)).toMatchObject({ code: "input", options: ["window"] });
    expect(error.message).toBe("The window cannot be 2.5. Give a whole number (option window).");
  });
});

it("a fault in an asset that is not held is no warning", async () => {
  const split = prices.map((row, t) => ({ ...row, C: t < 150 ? row.C : row.C / 4 }));
  const warnings = async (weights) =>
    (await risk(split, { estimator: sample(), weights })).findings.filter(({ level }) => level === "warning");
  expect(await warnings({ A: 1 })).toEqual([]);
  expect(await warnings({ C: 1 })).toMatchObject([{ assets: ["C"] }]);
});
