// Whether what is stated comes true, on simulated markets whose law is known.
import { fromColumns } from "@tailfolio/core-linalg";
import { sliceReturns } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { seededRandom } from "@tailfolio/core-stats";
import downside from "@tailfolio/downside-risk";
import volatility from "@tailfolio/volatility";
import { describe, expect, it } from "vitest";
import { backtest, optimize, risk } from "../src/index.js";
import { mean, sum } from "./fixtures.js";

const plugins = [volatility, downside];
const marketOf = (periods, draws) => ({
  ...sampleReturns(periods, draws.length),
  assets: draws.map((_, j) => `A${j}`),
  values: fromColumns(draws.map((draw) => Float64Array.from({ length: periods }, draw))),
});
/** Independent assets with no mean and a volatility of 1%, so that any portfolio's true risk is known. */
function noise(periods, assets, seed) {
  const random = seededRandom(seed);
  return marketOf(
    periods,
    new Array(assets).fill(() => 0.01 * random.normal()),
  );
}
const trueVolatility = ({ weights }) => 0.01 * Math.sqrt(sum(Object.values(weights).map((weight) => weight ** 2)));
const codesOf = ({ findings }) => findings.map(({ code }) => code);
const findingOf = ({ findings }, wanted) => findings.find(({ code }) => code === wanted);
const overSeeds = (count, ask) => Promise.all(Array.from({ length: count }, (_, k) => ask(k + 1)));

describe("an optimised portfolio", () => {
  const free = { plugins, objective: "min-variance", limits: { minWeight: -1 } };

  it.each([
    ["auto", 80],
    ["cross-validated:estimator=sample", 160],
  ])("is stated at its true risk under %s", async (estimator, periods) => {
    const results = await overSeeds(10, (seed) => optimize(noise(periods, 40, seed), { ...free, estimator }));
    const bias = (key) => mean(results.map((result) => trueVolatility(result) / result[key].volatility));
    expect(bias("uncorrected")).toBeGreaterThan(1.1);
    expect(Math.abs(bias("forecast") - 1)).toBeLessThan(0.1);
  });

  it("is not credited with the luck of its means, and a warning says how little they are known", async () => {
    const ask = (seed) => optimize(noise(250, 20, seed), { plugins, objective: "max-sharpe" });
    const results = await overSeeds(10, ask);
    const sharpe = (key) => mean(results.map((result) => result[key].mean / result[key].volatility));
    expect(sharpe("uncorrected")).toBeGreaterThan(0.15);
    expect(Math.abs(sharpe("forecast"))).toBeLessThan(0.06);
    expect(findingOf(results[0], "uncertain-means").level).toBe("warning");
  });

  it.each([
    ["min-variance", false],
    ["min-es", false],
    ["risk-parity", false],
    ["hrp", false],
    ["max-return", true],
    ["mean-variance", true],
    ["max-sortino", true],
    ["max-starr", true],
    ["min-variance:minReturn=0.01", true],
  ])("of %s rests on the means: %s", async (objective, rests) => {
    const result = await optimize(sampleReturns(200, 3), { plugins, objective });
    expect(codesOf(result).includes("uncertain-means")).toBe(rests);
  });

  it("is left alone under other estimators, and where nothing was chosen", async () => {
    expect((await optimize(noise(200, 5, 1), { ...free, estimator: "sample" })).uncorrected).toBeUndefined();
    const { forecast, uncorrected } = await optimize(noise(200, 5, 1), { plugins, objective: "equal-weight" });
    expect(forecast).toEqual(uncorrected);
  });

  it("says so where the window is too short to halve", async () => {
    expect(codesOf(await optimize(noise(15, 3, 1), free))).toContain("overfitted");
  });

  it("meets a target for its corrected volatility", async () => {
    const limits = { minWeight: -1, targetVolatility: 0.01 };
    const { forecast, uncorrected } = await optimize(noise(80, 40, 1), {
      ...free,
      limits,
      estimator: "cross-validated:estimator=sample",
    });
    expect(forecast.volatility * Math.sqrt(252)).toBeCloseTo(0.01, 10);
    expect(uncorrected.volatility).toBeLessThan(0.95 * forecast.volatility);
  });

  it.each([undefined, 5])("is stated alike by a backtest on that date, at the horizon %s", async (horizon) => {
    const data = noise(130, 12, 2);
    const study = await backtest(data, { ...free, window: 100, step: 10, horizon, compare: false });
    const paths = horizon && 2000;
    const { forecast } = await optimize(sliceReturns(data, 0, 110), { ...free, window: 100, horizon, paths });
    expect(study.strategies[0].risk.expectedShortfall[10]).toBeCloseTo(forecast.expectedShortfall, 8);
  });
});

describe("the least shortfall under auto", () => {
  const least = (data, objective) => optimize(data, { plugins, objective });

  it("leans away from an asset whose losses have the long tail", async () => {
    const random = seededRandom(4);
    const skewed = (sign) => () => 0.01 * sign * (random.gamma(1) - 1);
    const data = marketOf(2000, [skewed(-1), skewed(1)]);
    const [byShortfall, byVariance] = [await least(data, "min-es"), await least(data, "min-variance")];
    expect(byShortfall.weights.A0).toBeLessThan(byVariance.weights.A0 - 0.15);
    expect(findingOf(byShortfall, "asymmetry").message).toMatch(/lean away/);
  });

  it("does not follow the luck of tails that are alike", async () => {
    const results = await overSeeds(6, (seed) => least(noise(500, 10, seed), "min-es"));
    for (const result of results) expect(findingOf(result, "asymmetry").message).toMatch(/no more than chance/);
  });
});

describe("given weights under auto", () => {
  it("have the tails of their own side, however many assets there are", async () => {
    const random = seededRandom(8);
    const market = Array.from({ length: 600 }, () => 0.01 * (1 - random.gamma(1)));
    const data = marketOf(
      600,
      new Array(60).fill((_, t) => market[t] + 0.005 * random.normal()),
    );
    const side = async (sign) => {
      const weights = Object.fromEntries(data.assets.map((asset) => [asset, sign / 60]));
      const { forecast } = await risk(data, { plugins, weights, alpha: 0.025 });
      return (forecast.valueAtRisk + forecast.mean) / forecast.volatility;
    };
    // The quantiles of an exponential law, less its mean.
    expect(Math.abs((await side(1)) - (-Math.log(0.025) - 1))).toBeLessThan(0.3);
    expect(Math.abs((await side(-1)) - (1 + Math.log(0.975)))).toBeLessThan(0.3);
  });

  it("are stated alike by a backtest, beside columns that are not held", async () => {
    const [data, weights] = [sampleReturns(230, 4), { "asset 1": 0.7, "asset 3": -0.2 }];
    const study = await backtest(data, { plugins, estimator: "auto", weights, window: 200, step: 10, compare: false });
    const { forecast } = await risk(sliceReturns(data, 0, 210), { plugins, weights, window: 200 });
    expect(study.strategies[0].risk.valueAtRisk[10]).toBeCloseTo(forecast.valueAtRisk, 10);
  });

  it("carry the autocorrelation of stale prices to a horizon", async () => {
    const random = seededRandom(2);
    let last = 0;
    const data = marketOf(2000, [() => (last = 0.4 * last + 0.01 * random.normal())]);
    const { forecast } = await risk(data, { plugins, horizon: 10, paths: 5000 });
    // Over ten periods of an AR(1) with 0.4, the volatility is 1.45 times what the root of time gives.
    expect(Math.abs(forecast.volatility / (0.01 * Math.sqrt(10 / (1 - 0.4 ** 2))) - 1.45)).toBeLessThan(0.15);
  });

  it("let a spike of volatility pass within a year", async () => {
    const data = sampleReturns(1000, 1);
    data.values.data.set([-0.08, 0.05, -0.1, 0.09, -0.12], 995);
    const { forecast, squareRootOfTime } = await risk(data, { plugins, horizon: 252, paths: 1000 });
    expect(forecast.valueAtRisk).toBeLessThan(0.35 * squareRootOfTime.valueAtRisk);
  });

  it("say which return a long horizon assumes, allow for its error, and call a gain a gain", async () => {
    const random = seededRandom(3);
    const data = marketOf(500, [() => 0.003 + 0.005 * random.normal()]);
    const result = await risk(data, { plugins, horizon: 500, paths: 1000 });
    const yearly = (1 + mean(Array.from(data.values.data))) ** 252 - 1;
    const assumed = findingOf(result, "assumed-return");
    expect(assumed.level).toBe("warning");
    expect(Number(/of ([\d.]+)% a year/.exec(assumed.message)[1]) / 100 / yearly).toBeCloseTo(1, 1);
    expect(codesOf(result)).toContain("negative-var");
    // A mean from as many periods as the horizon doubles the variance.
    const spread = result.forecast.volatility / (1 + result.forecast.mean);
    expect(Math.abs(spread / (0.005 * Math.sqrt(2 * 500)) - 1)).toBeLessThan(0.15);
  });
});
