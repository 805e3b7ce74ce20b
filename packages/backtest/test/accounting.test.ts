import { convertReturns, defineMetric, definePlugin } from "@tailfolio/core-plugin";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { backtest, withCosts } from "../src/index.js";
import { day, even, history, momentum, noise, rule, tableOf } from "./fixtures.js";

const warmUp = [
  [0.01, 0.02],
  [0.02, 0.01],
];
const halves = { estimator: history(), objective: rule(even) };

/** The same portfolio kept in money, as a broker would: an account independent of the ledger's weights. */
function wealthInMoney(returns, { rebalances }, cost, interest) {
  const first = returns.dates.indexOf(rebalances[0].date) + 1;
  let cash = 1;
  let positions = returns.assets.map(() => 0);
  const total = () => positions.reduce((a, b) => a + b, cash);
  for (let t = first; t < returns.dates.length; t++) {
    const rebalance = rebalances.find(({ period }) => period === t - first);
    if (rebalance && rebalance.status !== "fallback") {
      const targets = returns.assets.map((asset) => rebalance.weights[asset]);
      const wealth =
        total() - cost * targets.reduce((sum, weight, j) => sum + Math.abs(weight * total() - positions[j]), 0);
      positions = targets.map((weight) => weight * wealth);
      cash = rebalance.cash * wealth;
    }
    positions = positions.map((value, j) => value * (1 + returns.values.data[t * positions.length + j]));
    cash *= 1 + interest;
  }
  return total();
}

describe("the ledger", () => {
  it("charges for the trade from the drifted weights, the first purchase included", async () => {
    const returns = tableOf([...warmUp, [0.2, -0.2], [0.1, 0], [0, 0.1]]);
    const [strategy] = (await backtest(returns, { window: 2, step: 2, cost: 0.01, strategies: [halves] })).strategies;
    const turnover = 2 * (0.66 / 1.06 - 0.5);
    expect(strategy.rebalances.map(({ date }) => date)).toEqual([day(1), day(3)]);
    expect(strategy.rebalances[1].turnover).toBeCloseTo(turnover, 14);
    [-0.01, 0.06, (1 - 0.01 * turnover) * 1.05 - 1].forEach((wanted, t) =>
      expect(strategy.returns[t]).toBeCloseTo(wanted, 14),
    );
  });

  it("agrees with an account kept in money, under costs, cash, borrowing and fallbacks", async () => {
    const share = fc.integer({ min: 0, max: 100 }).map((value) => value / 100);
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 9 }), share, share, async (seed, step, cost, exposure) => {
        const returns = noise(70, 3, seed);
        const levered = { estimator: history(), objective: rule(even, () => 2 * exposure) };
        const strategies = [levered, { estimator: history(), objective: momentum({ hurdle: 0 }) }];
        const result = await backtest(returns, {
          window: 10,
          step,
          cost: cost / 50,
          riskFree: 0.05,
          strategies,
          compare: false,
        });
        for (const strategy of [...result.strategies, result.benchmark]) {
          expect(strategy.metrics.finalWealth).toBeCloseTo(
            wealthInMoney(returns, strategy, cost / 50, 1.05 ** (1 / 252) - 1),
            12,
          );
        }
      }),
    );
  });

  it("compounds simple returns when the models see log returns", async () => {
    const study = { window: 10, step: 7, strategies: [halves] };
    const [simple, log] = await Promise.all(
      ["simple", "log"].map((kind) => backtest(convertReturns(noise(60, 2), kind), study)),
    );
    expect(log.strategies[0].metrics.finalWealth).toBeCloseTo(simple.strategies[0].metrics.finalWealth, 13);
  });

  it("admits a late asset once its window is full, and sells a vanished one at its last price", async () => {
    const returns = noise(60, 3);
    for (let t = 0; t < 15; t++) returns.values.data[3 * t + 1] = NaN;
    for (let t = 45; t < 60; t++) returns.values.data[3 * t + 2] = NaN;
    const {
      strategies: [strategy],
      leftOut,
      notes,
    } = await backtest(returns, { window: 10, step: 10, strategies: [halves] });
    expect(strategy.rebalances.map(({ weights }) => [weights.B > 0, weights.C > 0])).toEqual([
      [false, true],
      [false, true],
      [true, true],
      [true, true],
      [true, false],
    ]);
    expect(strategy.forcedSales).toMatchObject([{ asset: "C", date: day(44) }]);
    expect(leftOut).toMatchObject([
      { asset: "B", rebalances: 2 },
      { asset: "C", rebalances: 1 },
    ]);
    expect(notes.join()).toMatch(/Left out: B.*Sold at the last price.*C on/);
    expect([...strategy.returns, ...strategy.risk.valueAtRisk].every(Number.isFinite)).toBe(true);
  });

  it("stops at ruin instead of going on with negative wealth", async () => {
    const returns = tableOf([...warmUp, [-0.6, -0.7], [0.1, 0.2], [0.2, 0.1]]);
    const result = await backtest(returns, {
      window: 2,
      step: 1,
      strategies: [{ estimator: history(), objective: rule(even, () => 2) }],
    });
    expect(result.strategies[0]).toMatchObject({ returns: [-1, 0, 0], metrics: { finalWealth: 0, maxDrawdown: 1 } });
    expect(result.notes.join()).toContain(`All wealth was lost on ${day(2)}`);
  });

  it("re-prices a result as a run at that cost would", async () => {
    const returns = noise(80, 3);
    const study = {
      window: 10,
      step: 3,
      riskFree: 0.03,
      strategies: [{ estimator: history(), objective: momentum({ hurdle: 0 }) }],
    };
    const repriced = withCosts(await backtest(returns, study), returns, 0.002);
    expect(repriced.strategies[0].returns).toEqual(
      (await backtest(returns, { ...study, cost: 0.002 })).strategies[0].returns,
    );
  });
});

describe("metrics", () => {
  it("match a calculation by hand, and include plugins' own", async () => {
    const best = defineMetric({
      name: "best",
      description: "The best return",
      create: () => ({ measure: ({ returns }) => Math.max(...returns) }),
    });
    const returns = { ...tableOf([[0.01], [0.02], [0.1], [-0.1], [-0.2], [0.4]]), periodsPerYear: 4 };
    const plugins = [definePlugin({ name: "own", apiVersion: 1, metrics: [best] })];
    const { metrics } = (await backtest(returns, { window: 2, step: 1, strategies: [halves], plugins })).strategies[0];
    const wanted = {
      annualReturn: 0.2,
      volatility: 2 * Math.sqrt(0.07),
      sharpe: 0.1 / Math.sqrt(0.07),
      sortino: 0.1 / Math.sqrt(0.0125),
      downsideRisk: 2 * Math.sqrt(0.005),
      maxDrawdown: 0.28,
      finalWealth: 1.1088,
      cagr: 0.1088,
      turnover: 0.25,
      best: 0.4,
    };
    for (const [key, value] of Object.entries(wanted)) expect(metrics[key], key).toBeCloseTo(value, 12);
  });
});
