import { inline, receiveShipment } from "@tailfolio/backtest";
import { matrix, sum } from "@tailfolio/core-linalg";
import { sliceReturns } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { seededRandom } from "@tailfolio/core-stats";
import optimizers from "@tailfolio/optimizers";
import volatility, { sample } from "@tailfolio/volatility";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type BacktestOptions, backtest, optimize } from "../src/index.js";

const N = 6;
const market = sampleReturns(110, N);
const dates = market.dates.map((_, t) => new Date(Date.UTC(2021, 0, 1 + t)).toISOString().slice(0, 10));
const returns = { ...market, dates };
const { assets } = returns;
const at = (t: number, j: number) => returns.values.data[t * N + j];
const tableOf = (cell: (t: number, j: number) => number) => ({
  assets,
  dates,
  values: matrix(
    dates.length,
    N,
    Float64Array.from({ length: dates.length * N }, (_, k) => cell(Math.floor(k / N), k % N)),
  ),
});
const noise = (seed: number) => {
  const random = seededRandom(seed);
  return tableOf(() => 1e-3 * random.normal());
};
const labels = {
  Sector: Object.fromEntries(assets.map((asset, j) => [asset, j < 2 ? "Banks" : j < 4 ? "Oil" : "Tech"])),
};
const QUICK = { estimator: sample(), window: 50, step: 6, compare: false, varForecasts: false };
const study = (options: BacktestOptions, data = returns) =>
  backtest(data, { ...QUICK, objective: "mean-variance:riskAversion=20", ...options });
const warnings = ({ findings }) => findings.filter(({ level }) => level === "warning").map(({ code }) => code);
const near = (values: object, digits = 9) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, digits)]));

describe("dated inputs", () => {
  it("never change an earlier decision when a later row changes", async () => {
    const kinds = fc.constantFrom<(table: ReturnType<typeof noise>) => BacktestOptions>(
      (forecasts) => ({ forecasts, plan: 3, cost: 1e-3 }),
      (scores) => ({ scores, objective: undefined, policy: "top-bottom:top=2" }),
      (table) => ({ universe: tableOf((t, j) => Number(j === 0 || table.values.data[t * N + j] > -5e-4)) }),
    );
    await fc.assert(
      fc.asyncProperty(kinds, fc.nat(), fc.integer({ min: 50, max: 95 }), async (optionsOf, seed, cut) => {
        const [first, other] = [noise(seed), noise(seed + 1)];
        const changed = tableOf((t, j) => (t > cut ? other : first).values.data[t * N + j]);
        const [before, after] = await Promise.all(
          [first, changed].map(async (table) => (await study(optionsOf(table))).strategies[0].rebalances),
        );
        const early = ({ date }) => date <= dates[cut];
        expect(after.filter(early)).toEqual(before.filter(early));
        expect(after).not.toEqual(before);
      }),
      { seed: 3, numRuns: 9 },
    );
  });

  it("give optimize the weights of the backtest on that date", async () => {
    const universe = { name: assets, from: assets.map(() => ""), to: assets.map((_, j) => (j === 1 ? dates[60] : "")) };
    const shared = {
      forecasts: noise(1),
      universe,
      plan: 4,
      decay: 0.7,
      limits: { tradingCost: 3e-4, maxWeight: 0.5 },
    };
    const { rebalances } = (await study({ ...shared, step: 1 }, sliceReturns(returns, 0, 72))).strategies[0];
    const { weights, period } = rebalances[19];
    const grown = assets.map((asset, j) => weights[asset] * (1 + at(50 + period, j)));
    const held = Object.fromEntries(assets.map((asset, j) => [asset, grown[j] / sum(grown)]));
    const asked = {
      ...shared,
      estimator: sample(),
      objective: "mean-variance:riskAversion=20",
      window: 50,
      to: rebalances[20].date,
    };
    const today = await optimize(returns, { ...asked, weights: held });
    expect(today.weights).toEqual(near(rebalances[20].weights, 6));
    expect(today.turnover).toBeCloseTo(rebalances[20].turnover, 6);
  });

  it("are shipped to a worker whole, and tell their checkpoints apart", async () => {
    const fingerprints = new Set();
    const elsewhere = {
      open(work) {
        fingerprints.add(work.fingerprint);
        const runHere = receiveShipment(structuredClone(work.shipment), [volatility, optimizers]);
        return inline().open({ ...work, runHere });
      },
    };
    const universe = tableOf((t, j) => Number(j > 0 || t < 70));
    const options = {
      forecasts: noise(1),
      universe,
      labels,
      plan: 2,
      cost: 1e-3,
      blockSize: 2,
      limits: { maxGroup: { sector: 0.5 } },
    };
    expect(JSON.stringify(await study({ ...options, executor: elsewhere }))).toBe(JSON.stringify(await study(options)));
    const changes = [
      { forecasts: noise(2) },
      { universe: tableOf(() => 1) },
      { labels: { Sector: { ...labels.Sector, [assets[0]]: "Oil" } } },
    ];
    for (const change of changes) await study({ ...options, ...change, executor: elsewhere });
    expect(fingerprints.size).toBe(4);
  });
});

describe("a signal", () => {
  it("of scores is standardised, then multiplied by volatility and skill", async () => {
    const asked = { estimator: sample(), objective: "mean-variance:riskAversion=20" };
    const deviation = (j: number) => {
      const own = dates.map((_, t) => at(t, j));
      return Math.sqrt(sum(own.map((value) => (value - sum(own) / own.length) ** 2)) / (own.length - 1));
    };
    const byScores = await optimize(returns, { ...asked, scores: tableOf((_, j) => (j % 2 ? 130 : 70)), skill: 0.1 });
    const byForecasts = await optimize(returns, {
      ...asked,
      forecasts: tableOf((_, j) => (j % 2 ? 0.1 : -0.1) * deviation(j)),
    });
    expect(byScores.weights).toEqual(near(byForecasts.weights, 7));
  });

  it("is warned of if it knows its own date's return or the next, or is not used", async () => {
    const [clean, same, next] = await Promise.all(
      [noise(4), tableOf(at), tableOf((t, j) => at(t + 1, j))].map((scores) => study({ scores })),
    );
    expect([clean, same, next].map(warnings)).toEqual([[], ["look-ahead"], ["look-ahead"]]);
    expect([same.signal?.sameDate, next.signal?.informationCoefficient]).toEqual([
      expect.closeTo(1, 12),
      expect.closeTo(1, 12),
    ]);
    expect(Math.abs(next.signal?.decay[1].informationCoefficient ?? 1)).toBeLessThan(0.2);
    expect(warnings(await study({ scores: noise(4), objective: "min-variance" }))).toEqual(["unused-option"]);
  });
});

describe("a universe", () => {
  it("sells a leaver at its real price, even within a band", async () => {
    const crashing = { ...returns, values: tableOf((t, j) => (t === 53 && j === 0 ? -0.6 : at(t, j))).values };
    const universe = tableOf((t, j) => Number(j > 0 || t < 52));
    const { strategies, benchmark } = await study({ objective: "equal-weight", universe, band: 0.5 }, crashing);
    expect(strategies[0].returns[3]).toBeLessThan(-0.07);
    expect([strategies[0], benchmark].map(({ rebalances }) => rebalances[1].weights[assets[0]])).toEqual([0, 0]);
  });

  it("holds an entrant with a short past, which would otherwise wait for a window", async () => {
    const listed = { ...returns, values: tableOf((t, j) => (j === 0 && t < 60 ? NaN : at(t, j))).values };
    const weightsOf = async (options: BacktestOptions) =>
      (await study({ objective: "equal-weight", varForecasts: true, ...options }, listed)).strategies[0].rebalances.map(
        ({ weights }) => weights[assets[0]] > 0,
      );
    expect((await weightsOf({})).includes(true)).toBe(false);
    expect((await weightsOf({ universe: tableOf((t, j) => Number(j > 0 || t >= 60)) })).indexOf(true)).toBe(4);
    const today = await optimize(listed, {
      estimator: sample(),
      objective: "equal-weight",
      universe: tableOf(() => 1),
    });
    expect([today.weights[assets[0]], warnings(today)]).toEqual([expect.closeTo(1 / N, 12), ["young-asset"]]);
  });
});

describe("labels", () => {
  const sectors = (weights) => [0, 2, 4].map((j) => weights[assets[j]] + weights[assets[j + 1]]);
  const asked = { estimator: sample(), objective: "mean-variance", forecasts: noise(5), labels };

  it("make groups neutral, to 0 or to a mix, and limit them", async () => {
    const hedged = await optimize(returns, {
      ...asked,
      benchmark: "cash",
      limits: { neutral: "sector", budget: 0, minWeight: -0.3 },
    });
    expect(sectors(hedged.weights)).toEqual([0, 0, 0].map((level) => expect.closeTo(level, 9)));
    const benchmark = { [assets[0]]: 0.5, [assets[2]]: 0.3, [assets[5]]: 0.2 };
    const matched = await optimize(returns, { ...asked, benchmark, limits: { neutral: ["Sector"] } });
    expect(sectors(matched.weights)).toEqual([0.5, 0.3, 0.2].map((level) => expect.closeTo(level, 9)));
    const capped = await optimize(returns, { ...asked, limits: { maxGroup: { sector: 0.45, "sector:oil": 0.1 } } });
    expect(sectors(capped.weights)).toEqual([0.45, 0.1, 0.45].map((level) => expect.closeTo(level, 9)));
    await expect(optimize(returns, { ...asked, limits: { neutral: "sector" } })).rejects.toThrow("budget of 0");
    await expect(optimize(returns, { ...asked, limits: { maxGroup: { "sector:Oyl": 0.1 } } })).rejects.toThrow("Oil");
  });

  it("have a market-neutral strategy judged against cash", async () => {
    const options = { forecasts: noise(5), limits: { budget: 0, minWeight: -0.3 }, riskFree: 0.05, compare: true };
    expect(warnings(await study(options))).toEqual(["neutral-benchmark"]);
    const result = await study({ ...options, benchmark: "cash" });
    expect([warnings(result), result.benchmark.metrics.turnover]).toEqual([[], 0]);
    expect(result.benchmark.metrics.finalWealth).toBeCloseTo(1.05 ** (60 / returns.periodsPerYear), 12);
  });
});

describe("attribution", () => {
  it("adds up by asset, by label, against the benchmark and by factor", async () => {
    const factors = {
      ...returns,
      assets: ["first"],
      values: matrix(
        dates.length,
        1,
        Float64Array.from(dates, (_, t) => at(t, 0)),
      ),
    };
    const limits = { budget: 0.8, minWeight: -0.3 };
    const { strategies, benchmark } = await study({
      forecasts: noise(6),
      labels,
      factors,
      limits,
      cost: 2e-3,
      borrowFee: 0.05,
      riskFree: 0.03,
      weights: { [assets[0]]: 1 },
    });
    for (const { attribution, metrics } of strategies) {
      const {
        assets: gains,
        cash,
        costs,
        labels: [{ groups }],
        active,
        factors: byFactor,
        specific,
      } = attribution;
      const total = sum(Object.values(gains));
      expect(total + cash + costs).toBeCloseTo(metrics.finalWealth - 1, 13);
      expect([sum(groups.map(({ gain }) => gain)), byFactor.first + specific]).toEqual([
        expect.closeTo(total, 13),
        expect.closeTo(total, 13),
      ]);
      const effects = sum(groups.map(({ allocation, selection }) => allocation + selection));
      expect(effects + active.cash + active.costs).toBeCloseTo(metrics.finalWealth - benchmark.metrics.finalWealth, 13);
    }
    expect(strategies[0].attribution?.specific).toBeCloseTo(0, 10);
  });

  it("is all allocation for the benchmark's own mix within each group, and all selection for its mix of groups", async () => {
    const mix = (...weights: number[]) => Object.fromEntries(assets.map((asset, j) => [asset, weights[j]]));
    const mixes = { tilted: mix(0.3, 0.3, 0.1, 0.1, 0.1, 0.1), picked: mix(1 / 3, 0, 0, 1 / 3, 1 / 3, 0) };
    const { strategies } = await backtest(returns, { mixes, labels, step: 1, compare: false });
    const sizes = strategies.map(({ attribution }) =>
      ["allocation", "selection"].map(
        (effect) => sum(attribution.labels[0].groups.map((group) => Math.abs(group[effect]))) > 1e-12,
      ),
    );
    expect(sizes).toEqual([
      [true, false],
      [false, true],
    ]);
  });
});

it("blends strategies, whose opposite trades cancel", async () => {
  const [a, b] = assets;
  const mixes = { one: { [a]: 1.5, [b]: -0.5 }, two: { [a]: -0.5, [b]: 1.5 }, half: { [a]: 0.5, [b]: 0.5 } };
  const { strategies } = await backtest(returns, {
    mixes,
    blend: { one: 0.5, 2: 0.5 },
    step: 5,
    cost: 0.01,
    compare: false,
  });
  expect(strategies.map(({ name }) => name)).toEqual(["one", "two", "half", "blend"]);
  expect(strategies[3].returns).toEqual(strategies[2].returns);
  await expect(backtest(returns, { mixes, blend: { won: 1 } })).rejects.toThrow("no strategy");
});
