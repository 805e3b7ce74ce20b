import { mean, seededRandom, standardDeviation } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { compare } from "../src/comparison/compare.js";
import { deflatedSharpeRatios, modelConfidenceSet } from "../src/index.js";

const [RUNS, PERIODS, DAILY_SHARPE] = [200, 500, 0.03];
/** Three standard errors of a rate over `RUNS` runs. */
const slack = (rate) => 3 * Math.sqrt((rate * (1 - rate)) / RUNS);
const rateOf = (outcomes, test) => outcomes.filter(test).length / outcomes.length;

/** Correlated series with clustered volatility and the same Sharpe ratio, except that the first gains `edge`. */
function simulate(random, count, edge = 0) {
  const series = Array.from({ length: count }, () => []);
  for (let t = 0, variance = 1; t < PERIODS; t++) {
    const [scale, market] = [Math.sqrt(variance), random.normal()];
    series.forEach((returns, k) =>
      returns.push(0.01 * (DAILY_SHARPE + (k === 0 ? edge : 0) + scale * (0.8 * market + 0.6 * random.normal()))),
    );
    variance = 0.05 + variance * (0.85 + 0.1 * market * market);
  }
  return series;
}

function contest(random, edge = 0) {
  const strategies = simulate(random, 6, edge).map((returns, k) => ({ name: `strategy ${k}`, returns }));
  const riskFree = new Array(PERIODS).fill(0);
  return compare(
    { benchmark: { ...strategies.pop(), name: "1/N" }, strategies, riskFree, periodsPerYear: 252, forecasts: [] },
    { seed: random.integer(1e9), alpha: 0.05 },
  );
}

it("the interval is centred on the Sharpe ratio of the sample standard deviation, as the metrics are", () => {
  const [benchmark, own] = simulate(seededRandom(3), 2).map((returns, k) => ({ name: `strategy ${k}`, returns }));
  const { strategies } = compare(
    { benchmark, strategies: [own], riskFree: new Array(PERIODS).fill(0), periodsPerYear: 252, forecasts: [] },
    { seed: 1, alpha: 0.05 },
  );
  const sharpe = (mean(own.returns) / standardDeviation(own.returns)) * Math.sqrt(252);
  expect(strategies[0].sharpe.estimate).toBeCloseTo(sharpe, 10);
});

describe("where no strategy is better", () => {
  const random = seededRandom(11);
  const outcomes = Array.from({ length: RUNS }, () => contest(random));

  it("the intervals hold the truth 95 times in 100", () => {
    const holds = ({ low, high }, truth) => low <= truth && truth <= high;
    expect(
      Math.abs(rateOf(outcomes, ({ strategies }) => holds(strategies[0].sharpe, DAILY_SHARPE * Math.sqrt(252))) - 0.95),
    ).toBeLessThan(slack(0.95));
    expect(Math.abs(rateOf(outcomes, ({ strategies }) => holds(strategies[0].difference, 0)) - 0.95)).toBeLessThan(
      slack(0.95),
    );
  });

  it("the verdict names a winner at most 5 times in 100", () => {
    expect(rateOf(outcomes, ({ verdict }) => !verdict.startsWith("No strategy"))).toBeLessThanOrEqual(0.05);
  });

  it("the probability of overfitting averages a half", () => {
    expect(Math.abs(mean(outcomes.map((outcome) => outcome.overfittingProbability)) - 0.5)).toBeLessThan(0.05);
  });

  it("the deflated Sharpe ratio of the best worthless trial passes 0.95 at most 5 times in 100", () => {
    const best = () =>
      Math.max(
        ...deflatedSharpeRatios(Array.from({ length: 10 }, () => new Float64Array(PERIODS).map(() => random.normal()))),
      );
    const ratios = Array.from({ length: RUNS }, best);
    expect(rateOf(ratios, (ratio) => ratio > 0.95)).toBeLessThanOrEqual(0.05);
    expect(Math.abs(mean(ratios) - 0.5)).toBeLessThan(0.05);
  });

  it("the 90% confidence set drops a model 10 times in 100", () => {
    const sets = Array.from({ length: RUNS }, () =>
      modelConfidenceSet(
        simulate(random, 4).map((losses) => Float64Array.from(losses)),
        random,
      ),
    );
    expect(Math.abs(rateOf(sets, (pValues) => Math.min(...pValues) < 0.1) - 0.1)).toBeLessThan(slack(0.1));
  });
});

describe("where one differs", () => {
  it("the verdict names it, and choosing it is not overfitting", () => {
    const { verdict, overfittingProbability, strategies } = contest(seededRandom(2), 0.3);
    expect(verdict).toMatch(/^strategy 0 beat 1\/N beyond luck/);
    expect(overfittingProbability).toBeLessThan(0.05);
    expect(strategies[0].deflatedSharpe).toBeGreaterThan(0.95);
  });

  it("the confidence set drops a higher loss, and keeps two equal ones", () => {
    const [worse, better] = simulate(seededRandom(2), 2, 0.3).map((losses) => Float64Array.from(losses));
    const [dropped, ...kept] = modelConfidenceSet([worse, better, better], seededRandom(1));
    expect(dropped).toBeLessThan(0.01);
    expect(kept).toEqual([1, 1]);
  });
});

it("gives no verdict on strategies that failed at every rebalance", () => {
  const random = seededRandom(3);
  const [own, market] = simulate(random, 2);
  const riskFree = new Array(PERIODS).fill(0);
  const failed = { name: "broken", returns: riskFree, rebalances: [{ status: "fallback" }, { status: "fallback" }] };
  const working = { name: "working", returns: own, rebalances: [{ status: "fallback" }, { status: "ok" }] };
  const judge = (...strategies) =>
    compare(
      { strategies, benchmark: { name: "1/N", returns: market }, riskFree, periodsPerYear: 252, forecasts: [] },
      { seed: 1, alpha: 0.05 },
    );
  expect(judge(failed)).toMatchObject({
    strategies: [],
    verdict: expect.stringMatching(/^broken failed at every.*nothing to compare/),
  });
  expect(judge(failed, working).verdict).toMatch(/^broken failed at every rebalance.* beat 1\/N/);
});
