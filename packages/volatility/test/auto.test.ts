import { filled, fromColumns, multiplyVector, quadraticForm, row, unitVector } from "@tailfolio/core-linalg";
import { type Fit, type Returns, context, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { allocate, fitEstimator } from "@tailfolio/core-plugin/engine";
import { estimatorChecks, sampleReturns } from "@tailfolio/core-plugin/testing";
import { empirical, integrate, seededRandom, studentT } from "@tailfolio/core-stats";
import { minEs } from "@tailfolio/downside-risk";
import { quadratic } from "@tailfolio/optimizers";
import { describe, expect, it } from "vitest";
import { estimateRecursion } from "../src/auto/market-garch/estimate.js";
import { Variance } from "../src/auto/market-garch/recursion.js";
import { shapeOf } from "../src/auto/shape.js";
import { sortedErrors } from "../src/auto/sorted.js";
import { auto, calibrated, crossValidated, dcc, ewma, ledoitWolf, marketGarch, sample } from "../src/index.js";

const returnsOf = (columns: ArrayLike<number>[], periodsPerYear = 252): Returns => ({
  assets: columns.map((_, j) => `A${j}`),
  dates: Array.from(columns[0], (_, t) => String(t + 1)),
  values: fromColumns(columns),
  kind: "simple",
  periodsPerYear,
});
const draws = (count: number, draw: (t: number) => number) => Float64Array.from({ length: count }, (_, t) => draw(t));
const random = seededRandom(5);
/** Mean 0, variance 1, with a long lower tail. */
const skewed = () => (4 - random.gamma(4)) / 2;

describe("the shape of the errors", () => {
  const law = shapeOf(draws(300, skewed), 0.2);
  const expectation = (f: (x: number) => number, upper = Infinity) => {
    const knots = [0.002, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.998].map(law.quantile);
    const edges = [...knots.filter((knot) => knot < upper), upper];
    const weighed = (x: number) => f(x) * law.density(x);
    return edges.reduce(
      (sum, edge, i) =>
        sum + (i ? integrate(weighed, edges[i - 1], edge) : integrate((x) => weighed(-x), -edge, Infinity)),
      0,
    );
  };

  it("agrees with quadrature of its density", () => {
    [1, 0, 1, law.skewness, law.kurtosis].forEach((moment, k) =>
      expect(expectation((x) => x ** k)).toBeCloseTo(moment, 5),
    );
    for (const p of [0.0005, 0.03, 0.6]) {
      const edge = law.quantile(p);
      expect(law.cdf(edge)).toBeCloseTo(p, 9);
      expect(law.tailMean("lower", p)).toBeCloseTo(expectation((x) => x, edge) / p, 5);
      expect(law.lowerPartialMoment(2, edge)).toBeCloseTo(
        expectation((x) => (edge - x) ** 2, edge),
        6,
      );
    }
  });

  it("finds the quantiles of a large sample", () => {
    const errors = draws(20_000, skewed);
    for (const p of [0.01, 0.05, 0.99])
      expect(shapeOf(errors).quantile(p)).toBeCloseTo(empirical(errors).quantile(p), 1);
  });

  it("sorts any values", () => {
    for (const values of [draws(500, () => 3 * skewed()), draws(500, (t) => t % 3), draws(2, (t) => -t)])
      expect(sortedErrors(values)).toEqual(values.slice().sort());
  });
});

describe("market-garch", () => {
  it("recovers a simulated recursion", () => {
    const truth = { fastShare: 0.4, slowShare: 0.4, fastDecay: 0.8, slowDecay: 0.99, asymmetry: 0.6 };
    const [variance, law] = [new Variance(truth, 1), studentT(8)];
    const market = draws(20_000, () => {
      const move = Math.sqrt(variance.value) * law.quantile(random.uniform());
      variance.observe(move, move);
      return move;
    });
    const { recursion, converged } = estimateRecursion([market], market, 252, 0);
    expect(converged).toBe(true);
    for (const key of ["fastShare", "slowShare", "fastDecay", "asymmetry"] as const)
      expect(Math.abs(recursion[key] - truth[key])).toBeLessThan(0.1);
  });

  it("gives paths the forecast's covariance, also after advancing", () => {
    const returns = sampleReturns(300, 4);
    const fit = fitEstimator(marketGarch(), sliceReturns(returns, 0, 280), context()).advance!(
      sliceReturns(returns, 280),
    );
    const { data } = fit.paths!(1, 100_000, seededRandom(1));
    for (const weights of [Float64Array.of(1, -1, 0, 0), filled(4, 0.25)]) {
      const simulated = empirical(multiplyVector({ rows: 100_000, columns: 4, data }, weights)).variance;
      expect(simulated / quadraticForm(fit.forecast().moments!().covariance, weights)).toBeCloseTo(1, 1);
    }
  });
});

describe("calibration", () => {
  it.each([
    ["auto", auto()],
    ["cross-validation", crossValidated({ estimator: sample() })],
    ["common tails", calibrated({ tails: "common" })],
    ["ewma", calibrated({ estimator: ewma() })],
  ])("passes the kit with %s", async (_, estimator) => {
    const checks = estimatorChecks(estimator);
    expect(checks.length).toBeGreaterThan(5);
    for (const { run } of checks) await run();
  });

  it("corrects a normal model on skewed returns, for long and short portfolios alike", () => {
    const fit = fitEstimator(
      calibrated({ estimator: ledoitWolf() }),
      returnsOf([draws(5000, () => 0.01 * skewed())]),
      context(),
    );
    const fresh = draws(200_000, () => 0.01 * skewed());
    for (const side of [1, -1]) {
      const edge = fit.forecast().portfolio(Float64Array.of(side)).quantile(0.01);
      // The normal law fails 2.7% and 0% of the time.
      expect(Math.abs(fresh.filter((value) => side * value < edge).length / fresh.length - 0.01)).toBeLessThan(0.004);
    }
  });

  it.each([
    auto(),
    calibrated({ estimator: ewma() }),
    ewma(),
    ledoitWolf({ target: "constant-correlation" }),
    sample(),
  ])("restores an advanced fit", (estimator) => {
    const returns = sampleReturns(150, 3);
    const advanced = fitEstimator(estimator, sliceReturns(returns, 0, 120), context()).advance!(
      sliceReturns(returns, 120),
    );
    const restored = estimator.restore!(JSON.parse(JSON.stringify(advanced.state!())), returns, context());
    const risk = (fit: Fit) =>
      fit
        .forecast()
        .portfolio(Float64Array.of(0.5, 0.7, -0.2))
        .quantile(0.01);
    expect(risk(restored)).toBeCloseTo(risk(advanced), 14);
  });

  it("passes on the correlations and the in-sample forecasts of what it wraps", () => {
    const [returns, weights] = [sampleReturns(300, 3), filled(3, 1 / 3)];
    const [own, wrapped] = [dcc(), calibrated({ estimator: dcc() })].map((each) =>
      fitEstimator(each, returns, context()),
    );
    expect(wrapped.dependence!(weights)).toEqual(own.dependence!(weights));
    const tails = [...wrapped.inSampleForecasts!(3)].map((forecast) => forecast.portfolio(weights).quantile(0.01));
    expect(tails).toEqual(wrapped.inSample!(weights, 3).map((law) => law.quantile(0.01)));
  });

  it("is optimised under the tails of the answer itself", async () => {
    const forecast = fitEstimator(auto(), sampleReturns(400, 5), context()).forecast();
    const solve = (given = forecast) =>
      allocate({ forecast: given, objective: minEs(), solvers: [quadratic()], context: context() });
    const { weights } = await solve();
    (await solve(forecast.withTailsOf!(weights))).weights.forEach((weight, j) =>
      expect(weight).toBeCloseTo(weights[j], 4),
    );
  });
});

describe("auto", () => {
  const noise = (count: number, size = 0.04) => draws(count, () => size * random.normal());
  const twin = noise(60);
  it.each<[string, Returns]>([
    ["one asset", returnsOf([noise(60)], 12)],
    ["opposite assets", returnsOf([twin, twin.map((value) => -value)], 12)],
    ["equal assets beside a bill fund", returnsOf([twin, twin, noise(60, 1e-5)], 12)],
    ["a price that seldom moves", returnsOf([twin.map((value, t) => (t % 12 ? 0 : value)), noise(60)], 12)],
    [
      "500 assets",
      returnsOf(
        Array.from({ length: 500 }, () => noise(60)),
        12,
      ),
    ],
  ])("copes with 60 months of %s", (_, returns) => {
    const notes: string[] = [];
    const fit = fitEstimator(auto(), returns, context({ note: (note) => notes.push(note) }));
    const first = unitVector(returns.assets.length, 0);
    const law = fit.forecast().portfolio(first);
    expect(Math.abs(Math.log(law.variance / empirical(multiplyVector(returns.values, first)).variance))).toBeLessThan(
      1,
    );
    expect(law.tailMean("lower", 0.01)).toBeLessThan(law.quantile(0.01));
    expect(fit.paths!(3, 20, random).data.every(Number.isFinite)).toBe(true);
    expect(notes).toEqual([expect.stringContaining("auto chose")]);
  });

  it("does not depend on the unit of an asset", () => {
    const returns = sampleReturns(200, 2);
    const scaled = returnsOf([0, 1].map((j) => selectAssets(returns, [j]).values.data.map((value) => value / 1000)));
    const risk = (data: Returns) =>
      fitEstimator(auto(), data, context()).forecast().portfolio(row(returns.values, 0)).quantile(0.05);
    expect((1000 * risk(scaled)) / risk(returns)).toBeCloseTo(1, 5);
  });
});

describe("the covariance estimators", () => {
  const notesOf = (use: (fit: Fit) => unknown, estimator = sample(), returns = sampleReturns(10, 12)) => {
    const notes: string[] = [];
    use(fitEstimator(estimator, returns, context({ note: (note) => notes.push(note) })));
    return notes.join();
  };

  it("say that the sample covariance is singular, once it is used", () => {
    expect(notesOf((fit) => fit.forecast().portfolio(filled(12, 1)))).toBe("");
    expect(notesOf((fit) => fit.forecast().moments!())).toMatch(/singular.*ledoit-wolf/);
    expect(notesOf((fit) => fit.forecast().moments!(), sample(), sampleReturns(13, 12))).toBe("");
  });

  it("name a bill fund whose risk the identity target multiplies", () => {
    const returns = returnsOf([0.01, 0.01, 0.01, 1e-4].map((size) => draws(250, () => size * random.normal())));
    expect(notesOf(String, ledoitWolf(), returns)).toMatch(/of A3 by more than .*constant-correlation/);
    expect(notesOf(String, ledoitWolf({ target: "constant-correlation" }), returns)).toBe("");
    expect(notesOf(String, ledoitWolf(), sampleReturns())).toBe("");
  });

  it("simulate ewma's own dynamics: a steady variance, and the kurtosis of its recursion", () => {
    const fit = fitEstimator(ewma({ lambda: 0.8 }), sampleReturns(100, 1), context());
    const { data } = fit.paths!(3, 200_000, seededRandom(2));
    const third = empirical(data.filter((_, k) => k % 3 === 2));
    expect(third.variance / fit.forecast().portfolio(filled(1, 1)).variance).toBeCloseTo(1, 1);
    expect(Math.abs(third.kurtosis - 3 * (1 + 2 * 0.2 ** 2) ** 2)).toBeLessThan(0.1);
  });
});
