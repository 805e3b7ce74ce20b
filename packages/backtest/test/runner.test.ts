import { row } from "@tailfolio/core-linalg";
import { sliceReturns } from "@tailfolio/core-plugin";
import fc from "fast-check";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { backtest, receiveShipment } from "../src/index.js";
import { checkpointFolder } from "../src/node.js";
import { calls, day, even, history, momentum, noise, rule, toys } from "./fixtures.js";

const following = { estimator: "history", objective: "momentum" };
const study = { window: 10, step: 5, strategies: [following], plugins: [toys] };

beforeEach(() => Object.assign(calls, { fits: [], advances: 0 }));

describe("windows", () => {
  it("roll or expand, end before the first period held, and are fitted once for all objectives", async () => {
    await backtest(noise(22, 2), { ...study, strategies: [following, { estimator: history(), objective: "lottery" }] });
    expect(calls.fits.map(({ first, last, warm }) => [first, last, warm])).toEqual([
      [day(0), day(9), false],
      [day(5), day(14), true],
      [day(10), day(19), true],
    ]);
    await backtest(noise(22, 2), { ...study, expanding: true });
    expect(calls.fits.at(-1)).toMatchObject({ first: day(0), last: day(19) });
  });

  it("advance between refits", async () => {
    await backtest(noise(60, 2), { ...study, refit: 4, varForecasts: false });
    expect([calls.fits.length, calls.advances]).toEqual([3, 7]);
  });

  it("follow the calendar from a start date", async () => {
    const dates = async (step) =>
      (await backtest(noise(130, 2), { ...study, step, start: "2020-01-20" })).benchmark.rebalances.map(
        ({ date }) => date,
      );
    expect(await dates("monthly")).toEqual(["2020-01-19", "2020-01-31", "2020-02-29", "2020-03-31", "2020-04-30"]);
    expect(await dates("quarterly")).toEqual(["2020-01-19", "2020-03-31"]);
    expect((await dates("weekly")).slice(0, 3)).toEqual(["2020-01-19", "2020-01-26", "2020-02-02"]);
  });

  it("never see later rows, nor how many there are", async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 12, max: 99 }), async (seed, end) => {
        const strategies = [following, { ...following, objective: "lottery" }];
        const [whole, part] = await Promise.all(
          [100, end].map((rows) =>
            backtest(sliceReturns(noise(100, 2, seed), 0, rows), { ...study, strategies, compare: false }),
          ),
        );
        part.strategies.forEach(({ rebalances }, k) =>
          expect(whole.strategies[k].rebalances.slice(0, rebalances.length)).toEqual(rebalances),
        );
      }),
    );
  });
});

describe("blocks", () => {
  const timid = { ...study, step: 2, strategies: [{ ...following, objective: "momentum:hurdle=0" }] };

  it("forecast the holdings that a fallback kept, wherever a block starts", async () => {
    const [one, many] = await Promise.all(
      [1000, 2].map((blockSize) => backtest(noise(200, 3), { ...timid, blockSize })),
    );
    expect(many.strategies[0].fallbacks).toBeGreaterThan(10);
    expect(many.strategies).toEqual(one.strategies);
  });

  it("give each decision the true holdings when it depends on them", async () => {
    const bySeed = new Map();
    const objective = rule((forecast, { holdings, seed }) => (bySeed.set(seed, holdings[0]), even(forecast)));
    const result = await backtest(noise(60, 2), {
      ...study,
      blockSize: 2,
      strategies: [{ estimator: history(), objective, limits: { maxTurnover: 1 } }],
    });
    const seen = [...bySeed.values()];
    result.strategies[0].rebalances
      .slice(1)
      .forEach(({ turnover }, k) => expect(2 * Math.abs(seen[k + 1] - 0.5)).toBeCloseTo(turnover, 14));
  });

  it("give the same bytes when shipped, run backwards and sent through JSON", async () => {
    const executor = {
      open({ shipment }) {
        const run = receiveShipment(structuredClone(shipment), [toys]);
        const late = (job) => new Promise((resume) => setTimeout(resume, 100 - job.first));
        return {
          run: async (job) => (await late(job), JSON.parse(JSON.stringify(await run(job)))),
          close: () => undefined,
        };
      },
    };
    expect(JSON.stringify(await backtest(noise(200, 3), { ...timid, executor }))).toBe(
      JSON.stringify(await backtest(noise(200, 3), timid)),
    );
  });

  it("report progress, stop on abort, and resume from checkpoints of the same study only", async () => {
    const folder = mkdtempSync(join(tmpdir(), "tailfolio-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const resumable = { ...study, blockSize: 2, checkpoints: checkpointFolder(folder) };
    const stop = new AbortController();
    const onProgress = ({ done }) => done >= 6 && stop.abort(new Error("Enough"));
    await expect(backtest(noise(110, 2), { ...resumable, onProgress, signal: stop.signal })).rejects.toThrow("Enough");
    const own = join(folder, readdirSync(folder)[0]);
    const saved = readdirSync(own);
    writeFileSync(join(own, saved[0]), "{ damaged");
    const resume = async (returns, changes = {}) => {
      let last;
      const result = await backtest(returns, { ...resumable, ...changes, onProgress: (progress) => (last = progress) });
      return { ...last, text: JSON.stringify(result) };
    };
    const fresh = await resume(noise(110, 2), { checkpoints: undefined });
    expect(await resume(noise(110, 2))).toEqual({ ...fresh, done: 20, total: 20, resumed: 2 * (saved.length - 1) });
    expect((await resume(noise(110, 2, 5))).resumed).toBe(0);
    expect((await resume(noise(110, 2), { alpha: 0.01 })).resumed).toBe(0);
  });
});

describe("VaR forecasts", () => {
  it("are for the drifted portfolio, from the rows before", async () => {
    const returns = noise(30, 2);
    const { risk } = (
      await backtest(returns, { ...study, alpha: 0.01, strategies: [{ estimator: history(), objective: rule(even) }] })
    ).strategies[0];
    const [a, b] = row(returns.values, 10);
    const weight = (1 + a) / (2 + a + b);
    const outcomes = returns.dates.map(
      (_, t) => weight * row(returns.values, t)[0] + (1 - weight) * row(returns.values, t)[1],
    );
    expect(risk.valueAtRisk[1]).toBeCloseTo(-Math.min(...outcomes.slice(0, 11)), 14);
    expect(risk.realised[1]).toBeCloseTo(outcomes[11], 14);
  });
});

describe("repeats and sweeps", () => {
  it("run each seed as a study with that seed would", async () => {
    const drawn = { ...study, strategies: [{ name: "luck", estimator: "history", objective: "lottery" }] };
    const { strategies, repeats } = await backtest(noise(60, 2), { ...drawn, seeds: 3 });
    expect(strategies.map(({ name }) => name)).toEqual(["luck #1", "luck #2", "luck #3"]);
    expect(strategies[1].returns).toEqual((await backtest(noise(60, 2), { ...drawn, seed: 2 })).strategies[0].returns);
    expect(repeats[0].metrics.sharpe.max).toBe(Math.max(...strategies.map(({ metrics }) => metrics.sharpe)));
    expect(repeats[0].metrics.sharpe.standardDeviation).toBeGreaterThan(0);
  });

  it("run every point of a grid", async () => {
    const grid = { "objective.hurdle": [-1, 1], "limits.minWeight": [0, -1] };
    const { strategies } = await backtest(noise(60, 2), {
      ...study,
      strategies: [{ estimator: history(), objective: momentum(), grid }],
    });
    expect(strategies.map(({ fallbacks }) => fallbacks)).toEqual([0, 0, 10, 10]);
    expect(strategies[3].name).toBe("history / momentum:hurdle=1 (minWeight=-1)");
  });
});

describe("failures", () => {
  const broken = { name: "broken", estimator: { fit: () => null.rows }, objective: "momentum" };

  it("of one strategy leave the others to finish", async () => {
    const { strategies, notes } = await backtest(noise(30, 2), { ...study, strategies: [broken, following] });
    expect(strategies.map(({ fallbacks }) => fallbacks)).toEqual([4, 0]);
    expect(notes[0]).toMatch(/^broken: 4 of 4 rebalances failed/);
  });

  it.each([
    [{ strategies: [broken] }, /Every window failed/],
    [{ window: 30 }, /window of 30.*has 30/],
    [{ step: 0 }, /step cannot be 0/],
    [{ windw: 3 }, /"windw".*"window"/],
    [{ riskFree: 2 }, /0\.02 is 2%/],
    [{ strategies: [] }, /list of strategies/],
    [{ strategies: [following, following] }, /Two strategies/],
    [{ strategies: [{ ...following, estimator: history }] }, /Call it/],
    [{ strategies: [{ ...following, grid: { hurdle: [1] } }] }, /objective\.alpha/],
    [{ limits: { maxWeight: 0.2 } }, /0\.2/],
    [{ start: "2020-01-02" }, /start must lie from 2020-01-11/],
  ])("are refused: %j", async (changes, message) => {
    await expect(backtest(noise(30, 2), { ...study, ...changes })).rejects.toThrow(message);
  });
});
