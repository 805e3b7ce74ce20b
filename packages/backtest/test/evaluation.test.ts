import { describe, expect, it } from "vitest";
import { backtest, rankSumTest } from "../src/index.js";
import { history, noise, rule } from "./fixtures.js";

describe("the rank-sum test", () => {
  it("matches R's wilcox.test, with ties", () => {
    const { statistic, pValue } = rankSumTest([1, 2, 2, 4, 7, 9], [2, 5, 7, 8, 10, 11, 12]);
    expect(statistic).toBe(8.5);
    expect(pValue).toBeCloseTo(0.084314611, 8);
  });
});

describe("the evaluation", () => {
  const returns = noise(110, 3);
  const fixed = (name, weights) => ({ name, estimator: history(), objective: rule(() => weights) });
  const strategies = [fixed("A", [1, 0, 0]), fixed("mix", [0.02, 0.5, 0.48])];
  const meanOf = (asset, period) =>
    Array.from({ length: 10 }, (_, t) => returns.values.data[3 * (10 + 10 * period + t) + asset]).reduce(
      (a, b) => a + b,
    ) / 10;

  it("gives figures by holding period and counts holdings by group", async () => {
    const { evaluation } = await backtest(returns, {
      window: 10,
      step: 10,
      strategies,
      evaluation: { groups: { first: ["A", "B"] } },
    });
    expect(evaluation.strategies[0].periods[3].annualReturn).toBeCloseTo(252 * meanOf(0, 3), 12);
    expect(evaluation.strategies[1].holdings).toEqual({ all: 3, aboveThreshold: 2, byGroup: { first: 1 } });
    expect(evaluation.rankSum.sharpe[0][0]).toBe(1);
    expect(Math.abs(evaluation.correlations[0][1])).toBeLessThan(0.3);
  });

  it("takes the worst fifth of periods by the strategy with hindsight", async () => {
    const hindsight = { estimator: history(), objective: rule(() => [0, 0, 1]) };
    const { evaluation } = await backtest(returns, { window: 10, step: 10, strategies, evaluation: { hindsight } });
    const worst = [...Array(10).keys()].sort((a, b) => meanOf(2, a) - meanOf(2, b)).slice(0, 2);
    expect(evaluation.worstPeriods.periods).toEqual(worst);
    expect(evaluation.strategies[0].worstCase.annualReturn).toBeCloseTo(
      126 * (meanOf(0, worst[0]) + meanOf(0, worst[1])),
      12,
    );
  });
});
