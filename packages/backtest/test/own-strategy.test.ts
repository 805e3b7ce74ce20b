// Given weights, benchmarks and costs, against an account that is kept in money.
import { fromRows } from "@tailfolio/core-linalg";
import { convertReturns, defineCostModel, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { assertConforms } from "@tailfolio/core-plugin/testing";
import optimizers from "@tailfolio/optimizers";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { backtest, costModels, withCosts } from "../src/index.js";
import { day, history, noise, tableOf, toys } from "./fixtures.js";

const rowsOf = ({ values }) =>
  Array.from({ length: values.rows }, (_, t) => [
    ...values.data.subarray(t * values.columns, (t + 1) * values.columns),
  ]);
const daily = (rate) => (1 + rate) ** (1 / 252) - 1;

function inMoney(returns, mix, { step, delay, band, rates, borrowFee, cashSpread, riskFree }) {
  let [cash, positions] = [1, mix.map(() => 0)];
  rowsOf(returns).forEach((row, t) => {
    const total = positions.reduce((a, b) => a + b, cash);
    const gaps = mix.map((weight, j) => Math.abs(weight * total - positions[j]));
    if (t >= delay && (t - delay) % step === 0 && (t === delay || Math.max(...gaps) > band * total)) {
      const wealth = total - gaps.reduce((cost, gap, j) => cost + rates[j] * gap, 0);
      positions = mix.map((weight) => weight * wealth);
      cash = positions.reduce((a, b) => a - b, wealth);
    }
    const short = positions.reduce((sum, value) => sum - Math.min(value, 0), 0);
    cash += cash * daily(riskFree) + Math.min(cash, 0) * daily(cashSpread) - short * daily(borrowFee);
    positions = positions.map((value, j) => value * (1 + row[j]));
  });
  return positions.reduce((a, b) => a + b, cash);
}

describe("given weights", () => {
  it("agree with an account in money under every cost, a delay and a band", async () => {
    const part = (min, max) => fc.integer({ min, max }).map((value) => value / 1000);
    const terms = fc.record({
      ...{ step: fc.integer({ min: 1, max: 9 }), delay: fc.nat(11), band: part(0, 30) },
      ...{ borrowFee: part(0, 90), cashSpread: part(0, 50), riskFree: part(0, 50) },
      rates: fc.tuple(part(0, 9), part(0, 9), part(0, 9)),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.nat(),
        fc.tuple(part(100, 1200), part(-500, 500), part(0, 600)),
        terms,
        async (seed, mix, all) => {
          const { rates, ...settings } = all;
          const named = ([A, B, C]) => ({ A, B, C });
          const returns = noise(60, 3, seed);
          const result = await backtest(returns, {
            ...settings,
            weights: named(mix),
            cost: named(rates),
            compare: false,
          });
          expect(result.strategies[0].metrics.finalWealth).toBeCloseTo(inMoney(returns, mix, all), 12);
        },
      ),
    );
  });

  it("are bought once and held under the step never, from the first return", async () => {
    const returns = tableOf([
      [0.1, -0.5],
      [0.1, 0.2],
    ]);
    const [held] = (await backtest(returns, { weights: { A: 0.6, B: 0.4 }, step: "never" })).strategies;
    expect(held.metrics.finalWealth).toBeCloseTo(0.6 * 1.21 + 0.4 * 0.6, 14);
    expect(held).toMatchObject({ name: "A 60%, B 40%", dates: [day(0), day(1)], rebalances: [{ date: day(-1) }] });
  });

  it("with dates are traded at those closes and drift in between", async () => {
    const returns = tableOf([
      [9, 9],
      [0.1, 0],
      [0.1, 0],
      [0.5, -0.2],
      [0, 0.5],
    ]);
    const weights = { [day(2)]: { B: 1 }, [day(0)]: { A: 0.5, B: 0.5 }, [day(9)]: { A: 1 } };
    const { strategies, benchmark } = await backtest(returns, { weights });
    expect(strategies[0].metrics.finalWealth).toBeCloseTo((0.5 * 1.21 + 0.5) * 0.8 * 1.5, 14);
    expect(benchmark.rebalances.map(({ date }) => date)).toEqual([day(0), day(2)]);
  });

  it("start once all their assets are listed, and hold a lost one's share as cash", async () => {
    const returns = tableOf([
      [0.1, NaN],
      [0, 0.1],
      [0, -1],
      [0.1, NaN],
    ]);
    for (const table of [returns, convertReturns(returns, "log")]) {
      const { strategies, notes } = await backtest(table, { weights: { A: 0.5, B: 0.5 }, step: 1 });
      expect(strategies[0].metrics.finalWealth).toBeCloseTo(1.05 * 0.5 * 1.05, 14);
      expect(notes.join()).toMatch(new RegExp(`starts on ${day(1)}.*B had no price`));
    }
  });

  it("get the VaR of an estimator if one is named, whatever the size of a block", async () => {
    const study = {
      window: 10,
      step: 3,
      delay: 4,
      band: 0.004,
      strategies: [{ estimator: history(), weights: { A: 0.5, B: 0.5 } }],
    };
    const [one, many] = await Promise.all([99, 2].map((blockSize) => backtest(noise(80, 2), { ...study, blockSize })));
    expect(one.strategies[0].risk.coverage.periods).toBe(80 - 10 - 4);
    expect(many.strategies).toEqual(one.strategies);
    one.strategies[0].risk.realised
      .slice(4)
      .forEach((value, t) => expect(value).toBeCloseTo(one.strategies[0].returns[t + 4], 14));
  });

  it.each([
    [{ weights: { A: 60, B: 40 } }, /look like per cent/],
    [{ weights: { A: 0.5 } }, /rest is held as cash/],
    [{ cost: 0.1 }, /For 0.1%, give 0.001/],
    [{ alpha: 0.99 }, /give 0.01/],
    [{ borrowFee: 3 }, /For 3%, give 0.03/],
    [{ cost: { A: 0.001 } }, /trade free: B/],
    [{ limits: { maxWeight: 0.5 } }, /limits bind only/],
  ])("get a note for %j", async (changes, note) => {
    const study = { weights: { A: 1 }, step: 5 };
    expect((await backtest(noise(30, 2), study)).notes).toEqual([]);
    expect((await backtest(noise(30, 2), { ...study, ...changes })).notes.join()).toMatch(note);
  });

  it.each([
    [{ weights: { a: 1 } }, /names a.*"A"/],
    [{ weights: { "2031-01-01": { A: 1 } } }, /data ends/],
    [{ cost: { Z: 0.001 } }, /cost for Z/],
    [{ benchmark: "Z" }, /benchmark Z is not in the data/],
    [{ portfolioSize: 1e6 }, /option volumes/],
    [{ delay: 30 }, /nothing to hold/],
    [{ horizon: 5 }, /without an estimator/],
    [{ selectWindow: 5 }, /no effect.*option selectWindow, option select\b/],
  ])("are refused with %j", (changes, message) =>
    expect(backtest(noise(30, 2), { weights: { A: 1 }, step: 5, ...changes })).rejects.toThrow(message),
  );
});

describe("a benchmark", () => {
  it("that is a column or a series pays no costs, and gives the figures of a calculation by hand", async () => {
    // A is 0.5 B + 0.01, and 0.01 more or less.
    const all = {
      ...tableOf([
        [0.07, 0.1],
        [-0.03, -0.1],
        [0.05, 0.1],
        [-0.05, -0.1],
      ]),
      periodsPerYear: 4,
    };
    const study = { weights: { A: 1 }, step: 1 };
    const column = await backtest(all, { ...study, benchmark: "B" });
    const series = await backtest(selectAssets(all, [0]), { ...study, benchmark: selectAssets(all, [1]), cost: 0.01 });
    const trackingError = 2 * Math.sqrt((0.04 ** 2 + 0.06 ** 2) * (2 / 3));
    const wanted = {
      beta: 0.5,
      alpha: 0.04,
      trackingError,
      informationRatio: 0.04 / trackingError,
      upCapture: 0.6,
      downCapture: 0.4,
    };
    for (const [key, value] of Object.entries(wanted))
      expect(column.strategies[0].metrics[key], key).toBeCloseTo(value, 12);
    expect(series.benchmark).toMatchObject({ name: "B", returns: [0.1, -0.1, 0.1, -0.1] });
    expect(withCosts(column, all, 0.01).strategies[0].returns).toEqual(series.strategies[0].returns);
  });

  it("that is a mix is traded as a strategy is, and takes the place of 1/N in the verdict", async () => {
    const weights = { A: 0.7, B: 0.3 };
    const result = await backtest(noise(90, 3), { weights, benchmark: weights, step: 7, cost: 0.002, delay: 1 });
    expect(result.benchmark.returns).toEqual(result.strategies[0].returns);
    expect(result.comparison.verdict).toContain("beat A 70%, B 30% (benchmark)");
  });

  it("with a gap is refused, and with more dates is compounded", async () => {
    const fine = noise(21, 1, 5);
    const coarse = { ...noise(11, 2), dates: fine.dates.filter((_, t) => t % 2 === 0) };
    const study = { weights: { A: 1 }, step: 1 };
    const wealth = fine.values.data.reduce((total, value) => total * (1 + value), 1);
    expect((await backtest(coarse, { ...study, benchmark: fine })).benchmark.metrics.finalWealth).toBeCloseTo(
      wealth,
      14,
    );
    await expect(backtest(coarse, { ...study, benchmark: sliceReturns(fine, 0, 15) })).rejects.toThrow(
      `no return on ${day(16)}`,
    );
  });

  it("is what min-tracking-error tracks", async () => {
    const returns = noise(80, 3);
    const index = tableOf(rowsOf(returns).map(([a, , c]) => [0.25 * a + 0.75 * c]));
    const study = {
      window: 40,
      step: 20,
      plugins: [toys, optimizers],
      strategies: [{ estimator: "history", objective: "min-tracking-error" }],
    };
    for (const benchmark of [index, { A: 0.25, C: 0.75 }]) {
      const { weights } = (await backtest(returns, { ...study, benchmark })).strategies[0].rebalances[1];
      expect([weights.A, weights.B, weights.C]).toEqual([0.25, 0, 0.75].map((weight) => expect.closeTo(weight, 5)));
    }
  });
});

describe("cost models", () => {
  it("that are built in keep the contract", async () => {
    expect(await assertConforms(costModels, { options: { proportional: { rate: 0.001 } } })).toBeGreaterThan(20);
  });

  it("charge the square root of an order's share of the volume, from the rows before it", async () => {
    const returns = tableOf([[0.02], [-0.02], [0]]);
    const volumes = { ...returns, values: fromRows([[3e6], [5e6], [1]]) };
    const study = { weights: { A: 0.25 }, step: 1, start: day(2), portfolioSize: 1e6 };
    const { strategies } = await backtest({ ...returns, side: { volumes } }, study);
    expect(strategies[0].returns[0]).toBeCloseTo(-0.25 * 0.02 * Math.sqrt(250_000 / 4e6), 15);
  });

  it("reach a cost-aware objective, which then trades less, whatever the size of a block", async () => {
    const study = {
      window: 20,
      step: 5,
      cost: 0.004,
      plugins: [toys, optimizers],
      strategies: [{ estimator: "history", objective: "min-variance" }],
    };
    const run = async (changes) => (await backtest(noise(120, 3), { ...study, ...changes })).strategies[0].metrics;
    const [blind, aware, cut] = [
      await run({}),
      await run({ costAware: true }),
      await run({ costAware: true, blockSize: 3 }),
    ];
    expect(aware.turnover).toBeLessThan(0.8 * blind.turnover);
    expect(cut.finalWealth).toBeCloseTo(aware.finalWealth, 8);
  });

  it("are named when they break the contract", async () => {
    const rebate = defineCostModel({
      name: "rebate",
      description: "Pays",
      create: () => ({ trade: (change) => -change }),
    });
    await expect(backtest(noise(9, 1), { weights: { A: 1 }, step: 1, costModels: [rebate()] })).rejects.toThrow(
      /cost model rebate.*-1/,
    );
  });
});
