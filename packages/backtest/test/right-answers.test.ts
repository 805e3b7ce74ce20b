import { appendReturns, scenarioForecast, sliceReturns } from "@tailfolio/core-plugin";
import { seededRandom } from "@tailfolio/core-stats";
import optimizers from "@tailfolio/optimizers";
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { compare } from "../src/comparison/compare.js";
import { backtest, latestWindow, riskRecord, runtime, studyResultSchema, testCoverage } from "../src/index.js";
import { checkpointFolder } from "../src/node.js";
import { day, even, history, noise, rule, tableOf, toys } from "./fixtures.js";

const halves = { estimator: history(), objective: rule(even) };
const following = { estimator: "history", objective: "momentum" };

function withGaps(returns, column, start, end) {
  for (let t = start; t < end; t++) returns.values.data[t * returns.assets.length + column] = NaN;
  return returns;
}

describe("the assets of a window", () => {
  it("include one that misses a few rows at the start, and name the others with the reason", () => {
    const returns = noise(100, 5);
    for (const gap of [
      [1, 0, 3],
      [2, 0, 30],
      [3, 90, 100],
      [4, 50, 51],
    ])
      withGaps(returns, ...gap);
    const window = latestWindow(returns);
    expect([window.returns.assets, window.returns.dates[0]]).toEqual([["A", "B"], day(3)]);
    expect(window.leftOut).toEqual([
      { asset: "C", reason: `its returns start on ${day(30)}` },
      { asset: "D", reason: `its returns end on ${day(89)}` },
      { asset: "E", reason: `it has no return on ${day(50)}` },
    ]);
    expect(latestWindow(noise(100, 2))).toMatchObject({ notes: [], leftOut: [] });
  });

  it("in a backtest follow the same rule, for 1/N too, and each rebalance names who was left out", async () => {
    const returns = withGaps(withGaps(noise(80, 3), 1, 0, 2), 2, 0, 20);
    const { strategies, benchmark } = await backtest(returns, { window: 40, step: 20, strategies: [halves] });
    expect(strategies[0].rebalances).toMatchObject([
      { weights: { A: 0.5, B: 0.5, C: 0 }, leftOut: ["C"] },
      { weights: { C: 1 / 3 } },
    ]);
    expect(benchmark.returns).toEqual(strategies[0].returns);
  });

  it("lose one for good at a total loss, which the ledger takes", async () => {
    const returns = tableOf([
      [0.01, 0.02],
      [0.02, 0.01],
      [0, -1],
      [0.1, NaN],
    ]);
    const result = await backtest(returns, { window: 2, step: 1, strategies: [halves] });
    expect(result.strategies[0]).toMatchObject({ returns: [-0.5, 0.1], forcedSales: [], fallbacks: 0 });
    expect(result.leftOut).toMatchObject([{ asset: "B", reason: "total loss" }]);
  });
});

it("no memory behind a window, its side data or new rows holds a later row", async () => {
  const returns = { ...noise(90, 2), side: { factors: noise(90, 1, 7) } };
  const later = [];
  const look = (table) => {
    for (const { data } of [table.values, table.side.factors.values])
      later.push(new Float64Array(data.buffer, data.byteOffset + data.byteLength).some((value) => value !== 0));
    expect(table.side.factors.dates).toEqual(table.dates);
  };
  const fitOf = (window) => ({
    forecast: () => scenarioForecast(window.assets, window.values),
    advance: (rows) => (look(rows), fitOf(appendReturns(window, rows))),
  });
  const estimator = { fit: (window) => (look(window), fitOf(window)) };
  const { notes } = await backtest(returns, {
    window: 10,
    step: 4,
    refit: 2,
    blockSize: 4,
    strategies: [{ ...halves, estimator }],
  });
  expect(notes).toEqual([]);
  expect(later).toEqual(new Array(2 * 80).fill(false));
});

it("a turnover limit moves toward a cap that drift has broken, and the breach is recorded", async () => {
  const returns = noise(100, 4);
  for (let t = 20; t < 30; t++) returns.values.data[4 * t] = 0.1;
  const strategies = [{ estimator: "history", objective: "min-variance" }];
  const limits = { maxWeight: 0.3, maxTurnover: 0.1 };
  const result = await backtest(returns, { window: 20, step: 10, limits, strategies, plugins: [toys, optimizers] });
  const { rebalances, fallbacks, notes } = result.strategies[0];
  expect([fallbacks, rebalances[1].breaches.length > 0, rebalances.at(-1).breaches]).toEqual([0, true, undefined]);
  expect(rebalances[1].turnover).toBeCloseTo(0.1, 6);
  expect(notes.join()).toMatch(/left a limit broken.*A at/);
});

describe("the verdict", () => {
  const contest = (own, benchmark) =>
    compare(
      {
        strategies: [{ name: "own", returns: own }],
        benchmark: { name: "1/N", returns: benchmark },
        riskFree: own.map(() => 0),
        periodsPerYear: 252,
        forecasts: [],
      },
      { seed: 1, alpha: 0.05 },
    );

  it("names a winner exactly when the interval lies above zero", () => {
    const random = seededRandom(4);
    const draw = (mean) => Array.from({ length: 93 }, () => mean + 0.01 * random.normal());
    const outcomes = Array.from({ length: 60 }, () => contest(draw(0.003), draw(0)));
    const won = outcomes.map(({ verdict }) => verdict.startsWith("own beat"));
    expect(won).toEqual(outcomes.map(({ strategies }) => strategies[0].difference.low > 0));
    expect(new Set(won).size).toBe(2);
  });

  it("names a ruin, however high the Sharpe ratio before it", () => {
    const own = [...Array.from({ length: 200 }, (_, t) => 0.2 + 0.01 * (t % 3)), -1];
    expect(contest(own, [...noise(201, 1).values.data]).verdict).toBe("own lost everything. No strategy beat 1/N.");
  });
});

describe("size", () => {
  it.each([
    [{ seeds: 5000, strategies: [{ ...following, grid: { "objective.hurdle": [1, 2, 3] } }] }, /15,000 runs.*10,000/],
    [{ seeds: 9000, strategies: [following] }, /GB, and the limit is 2 GB/],
  ])("is refused before any work: %#", (changes, message) =>
    expect(backtest(noise(3000, 2), { window: 10, step: 1, plugins: [toys], ...changes })).rejects.toThrow(message),
  );
});

describe("checkpoints", () => {
  const returns = noise(40, 2);
  returns.values.data.set(returns.values.data.map((value) => Math.round(value * 1e4) / 1e4));

  async function resume(edit = (text) => text) {
    const folder = mkdtempSync(join(tmpdir(), "tailfolio-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    cpSync(new URL("stored/checkpoints-1", import.meta.url), folder, { recursive: true });
    for (const name of readdirSync(folder, { recursive: true }).filter((each) => each.endsWith(".json")))
      writeFileSync(join(folder, name), edit(readFileSync(join(folder, name), "utf8")));
    const [said, progress] = [[], []];
    const result = await backtest(returns, {
      ...{ window: 10, step: 5, blockSize: 2, cost: 0.001, plugins: [toys], strategies: [following] },
      checkpoints: checkpointFolder(folder, (message) => said.push(message)),
      onProgress: (each) => progress.push(each),
    });
    expect(result.strategies[0].metrics.finalWealth).toBeCloseTo(1.0422358414093875, 13);
    expect(result.provenance.runtime).toBe(runtime());
    return { resumed: progress.at(-1).resumed, said };
  }

  it("of the first release open whole", async () => expect(await resume()).toEqual({ resumed: 6, said: [] }));

  it("of another runtime are computed again, with one message", async () => {
    const { resumed, said } = await resume((text) => text.replace("{", '{"runtime":"Node 3",'));
    expect([resumed, said]).toEqual([0, [expect.stringMatching(/from Node 3 are computed again/)]]);
  });
});

describe("a horizon", () => {
  it("tests the compounded return of the portfolio bought and held, and keeps the result's schema", async () => {
    const returns = noise(50, 2);
    const estimator = {
      fit: (window) => ({
        forecast: () => scenarioForecast(window.assets, window.values),
        paths: (horizon, count) => ({ horizon, count, data: new Float64Array(2 * horizon * count).fill(-0.01) }),
      }),
    };
    const result = await backtest(returns, {
      window: 20,
      step: 10,
      horizon: 3,
      strategies: [{ ...halves, estimator }],
    });
    const { valueAtRisk, realised, coverage } = result.strategies[0].risk;
    const growth = (j) => [20, 21, 22].reduce((total, t) => total * (1 + returns.values.data[2 * t + j]), 1);
    expect(realised[0]).toBeCloseTo((growth(0) + growth(1)) / 2 - 1, 14);
    expect(valueAtRisk[0]).toBeCloseTo(1 - 0.99 ** 3, 14);
    expect([realised.slice(-2), coverage.periods, coverage.horizon]).toEqual([[null, null], 28, 3]);
    expect(studyResultSchema.safeParse(JSON.parse(JSON.stringify(result))).error).toBeUndefined();
  });

  it("is simulated once in so many periods for a fit that can only advance, whatever the benchmark", async () => {
    const study = { window: 20, step: 10, horizon: 5, alpha: 0.1, strategies: [halves] };
    const [alone, beside] = await Promise.all(
      [undefined, "A"].map((benchmark) => backtest(noise(30, 2), { ...study, benchmark })),
    );
    expect([alone.strategies[0].risk.coverage.periods, alone.notes.join()]).toEqual([
      2,
      expect.stringMatching(/once in 5 periods/),
    ]);
    expect(beside.strategies[0].risk).toEqual(alone.strategies[0].risk);
  });

  it("leaves a right forecast unrejected, where tests blind to the overlap reject it, and still rejects a wrong one", () => {
    const random = seededRandom(8);
    const rejected = { blind: 0, right: 0, wrong: 0 };
    for (let run = 0; run < 100; run++) {
      const steps = Array.from({ length: 2009 }, () => random.normal() / Math.sqrt(10));
      const realised = steps.slice(9).map((_, t) => steps.slice(t, t + 10).reduce((a, b) => a + b));
      const rejects = (level, horizon) => {
        const none = realised.map(() => 0);
        const series = { realised, valueAtRisk: realised.map(() => level), expectedShortfall: none, volatility: none };
        return Number(testCoverage(series, 0.05, 1, horizon).conditionalCoverage.pValue < 0.05);
      };
      rejected.blind += rejects(1.645, 1);
      rejected.right += rejects(1.645, 10);
      rejected.wrong += rejects(1.1, 10);
    }
    expect(rejected.blind).toBeGreaterThan(90);
    expect(rejected.right).toBeLessThanOrEqual(5);
    expect(rejected.wrong).toBeGreaterThan(80);
  });
});

it("one portfolio's record of VaR is that of a backtest which restores it daily", async () => {
  const returns = noise(90, 2);
  const record = riskRecord(returns, { estimator: history(), weights: [0.5, 0.5], window: 30, refit: 7 });
  const { strategies } = await backtest(returns, { window: 30, step: 1, refit: 7, strategies: [halves] });
  expect(record).toMatchObject({ ...strategies[0].risk, coverage: { periods: 60 }, dates: strategies[0].dates });
  expect(riskRecord(sliceReturns(returns, 0, 30), { estimator: history(), weights: [0.5, 0.5] })).toBeUndefined();
});
