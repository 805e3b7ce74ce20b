import { fromColumns, fromRows, matrix, row, useSimd } from "@tailfolio/core-linalg";
import { InputError, context, fitEstimator, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { estimatorChecks } from "@tailfolio/core-plugin/testing";
import { centredNoncentralT, mean, sampleQuantile, seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { aparch, nctAparch } from "../src/index.js";
import { stabilisedProbabilityPValue } from "../src/nct-aparch/adequacy.js";
import * as table from "../src/nct-aparch/shape-table.js";

const TYPICAL = { omega: 4e-6, alpha: 0.05, beta: 0.9, gamma: 0.4 };
const ONE = Float64Array.of(1);

function simulate(periods, seed, { mu = 0, nu = 6, noncentrality = 0, filter = TYPICAL } = {}) {
  const law = centredNoncentralT(nu, noncentrality);
  const random = seededRandom(seed);
  let variance = 1e-4;
  return new Float64Array(periods).map(() => {
    const shock = Math.sqrt(variance) * law.sample(random);
    variance = filter.omega + filter.alpha * (Math.abs(shock) - filter.gamma * shock) ** 2 + filter.beta * variance;
    return mu + shock;
  });
}

const returnsOf = (columns, periodsPerYear = 252) => ({
  assets: columns.map((_, j) => `A${j}`),
  dates: Array.from(columns[0], (_, t) => String(t + 1)),
  values: fromColumns(columns),
  kind: "log" as const,
  periodsPerYear,
});
const fit = (returns, options = {}) => fitEstimator(nctAparch(options), returns, context());
const parametersOf = (series, options = {}) => fit(returnsOf([series]), options).summary!().parameters;
const market = (periods, assets) =>
  returnsOf(Array.from({ length: assets }, (_, j) => simulate(periods, j, { nu: 4 + j, noncentrality: j / 5 - 0.5 })));
const figures = (law) => [law.mean, law.variance, law.tailIndex, law.skewness];

describe("the shape table", () => {
  it("holds each law's quantiles", () => {
    fc.assert(
      fc.property(fc.nat(table.ROWS * table.COLUMNS - 1), fc.nat(table.QUANTILES - 1), (cell, k) => {
        const p = table.shapeOf(cell).cdf(table.quantileTable()[cell * table.CELL_LENGTH + k]);
        expect(p).toBeCloseTo(table.probabilityOf(k), 6);
      }),
    );
  });

  it("trims what is most efficient for the tails", () => {
    const shares = [2.001, 5, 12].map((nu) => table.efficientTrim(centredNoncentralT(nu, 0)).toFixed(2));
    expect(shares).toEqual(["0.28", "0.14", "0.05"]);
  });

  it("gives the law's own VaR and shortfall at any level", () => {
    const shape = table.shapeOf(1000);
    for (let level = 0.001; level < 0.5; level *= 1.5) {
      expect(shape.quantile(level)).toBe(shape.law.quantile(level));
      for (const side of ["lower", "upper", "lower"] as const)
        expect(shape.tailMean(side, level)).toBe(shape.law.tailMean(side, level));
    }
  });
});

describe("nct-aparch", () => {
  it.each([4, 8])("recovers the location and %d degrees of freedom", (nu) => {
    const found = parametersOf(simulate(60_000, nu, { mu: 0.001, nu }));
    expect(Math.abs(1 / found.nu - 1 / nu)).toBeLessThan(0.015);
    expect(Math.abs(found.noncentrality)).toBeLessThan(0.11);
    expect(Math.abs(found.mu - 0.001)).toBeLessThan(2e-4);
  });

  it("recovers a skewed shape and its mean once the trimmed mean's bias is taken off", () => {
    const series = simulate(60_000, 1, { mu: 0.001, nu: 5, noncentrality: -0.6 });
    const found = parametersOf(series, { location: "unbiased" });
    expect(Math.abs(1 / found.nu - 1 / 5)).toBeLessThan(0.015);
    expect(Math.abs(found.noncentrality + 0.6)).toBeLessThan(0.11);
    expect(Math.abs(found.mu - 0.001)).toBeLessThan(2e-4);
    const papers = parametersOf(series);
    expect(papers.noncentrality).toBeLessThan(-0.1);
    expect(papers.mu).toBeGreaterThan(found.mu);
  });

  it("takes the mean of the returns that trimming leaves, weighted by age on request", () => {
    const series = simulate(250, 5, { nu: 4 });
    for (const rho of [1, 0.5]) {
      const { mu, nu } = parametersOf(series, { rho });
      const cut = Math.round(250 * table.efficientTrim(centredNoncentralT(nu, 0)));
      const kept = [...series.keys()].sort((a, b) => series[a] - series[b]).slice(cut, -cut);
      const weight = (t) => (250 - t) ** (rho - 1);
      expect(mu).toBeCloseTo(mean(kept.map((t) => weight(t) * series[t])) / mean(kept.map(weight)), 8);
    }
  });

  it("has a VaR that is exceeded about as often as promised, out of sample", () => {
    const series = simulate(8250, 2, { mu: 0.0004, nu: 5, noncentrality: -0.2 });
    const returns = returnsOf([series]);
    const forecasts = Array.from({ length: 8000 }, (_, t) =>
      fit(sliceReturns(returns, t, t + 250))
        .forecast()
        .portfolio(ONE),
    );
    for (const alpha of [0.01, 0.05]) {
      const rate = mean(forecasts.map((law, t) => Number(series[t + 250] < law.quantile(alpha))));
      expect(Math.abs(rate - alpha)).toBeLessThan(3 * Math.sqrt((alpha * (1 - alpha)) / 8000));
    }
  });

  it("gives the same bits with and without SIMD, alone and in a batch", () => {
    const options = fc.constantFrom(
      {},
      { rho: 0.4 },
      { location: "unbiased" },
      { omega: 1e-5, beta: 0.7, gamma: -0.3 },
    );
    const sizes = fc.tuple(fc.integer({ min: 21, max: 1100 }), fc.integer({ min: 1, max: 6 }), fc.nat(9));
    fc.assert(
      fc.property(sizes, options, ([periods, assets, count], given) => {
        const forecast = fit(market(periods, assets), given).forecast();
        const random = seededRandom(periods);
        const weights = matrix(count, assets);
        weights.data.forEach((_, k) => (weights.data[k] = random.normal() + 0.5));
        const batch = forecast.portfolios!(weights).map(figures);
        expect(batch).toEqual(batch.map((_, k) => figures(forecast.portfolio(row(weights, k)))));
        useSimd(false);
        const plain = forecast.portfolios!(weights).map(figures);
        useSimd(true);
        expect(plain).toEqual(batch);
      }),
    );
  });

  it("does not depend on the order of assets, nor on which window was scored before", () => {
    const returns = market(250, 4);
    const forecast = fit(returns).forecast();
    const expected = figures(forecast.portfolio(Float64Array.of(0.1, 0.2, 0.3, 0.4)));
    const reordered = fit(selectAssets(returns, [2, 0, 3, 1])).forecast();
    expect(figures(reordered.portfolio(Float64Array.of(0.3, 0.1, 0.4, 0.2)))).toEqual(expected);
    parametersOf(simulate(3000, 1), { location: "unbiased" });
    expect(figures(forecast.portfolio(Float64Array.of(0.1, 0.2, 0.3, 0.4)))).toEqual(expected);
  });

  it("scales with the position, down to none", () => {
    const weights = fromRows([1, 0.5, 0].map((size) => [1.5 * size, -0.5 * size]));
    const [whole, half, none] = fit(market(250, 2)).forecast().portfolios!(weights);
    expect(half.tailMean("lower", 0.05)).toBe(whole.tailMean("lower", 0.05) / 2);
    expect([none.mean, none.variance, none.quantile(0.05)]).toEqual([0, 0, 0]);
  });

  it("filters the window in sample, with a scale that answers each shock", () => {
    const series = simulate(300, 4);
    const fitted = fit(returnsOf([series]));
    const [last] = fitted.inSample!(ONE, 1);
    const { nu, noncentrality, mu } = fitted.summary!().parameters;
    const spread = centredNoncentralT(nu, noncentrality).variance;
    const shock = series[299] - mu;
    const expected = 4e-6 + 0.05 * (Math.abs(shock) - 0.4 * shock) ** 2 + (0.9 * last.variance) / spread;
    expect(fitted.forecast().portfolio(ONE).variance / spread / expected).toBeCloseTo(1, 5);
  });

  it.each([1, 0.01])("estimates a filter near the full likelihood's, at %d times the usual variance", (size) => {
    const filter = { omega: 8e-6 * size, alpha: 0.1, beta: 0.72, gamma: -0.3 };
    const series = simulate(20_000, 6, { filter }).subarray(100);
    const found = parametersOf(series, { estimate: true });
    const full = aparch({ distribution: "nct", fixed: { delta: 2 } }).fit(series).parameters;
    // That model's innovations have unit variance, and this one's unit scale.
    const spread = centredNoncentralT(full.nu, full.noncentrality).variance;
    expect(Math.abs((found.omega * spread) / full.omega - 1)).toBeLessThan(0.02);
    expect(Math.abs((found.alpha * spread) / full.alpha - 1)).toBeLessThan(0.02);
    expect(Math.abs(found.beta - full.beta)).toBeLessThan(0.005);
    expect(Math.abs(found.gamma - full.gamma)).toBeLessThan(0.02);
    expect(Math.abs(1 / found.nu - 1 / full.nu)).toBeLessThan(0.03);
  });

  it.each([{}, { estimate: true }, { stressBelow: 0.2 }])("conforms with %o", async (options) => {
    for (const check of estimatorChecks(nctAparch(options))) await check.run();
  });

  it("switches to the stress filter only where the residuals fail the tests", () => {
    const calm = simulate(250, 3);
    const broken = calm.map((value, t) => (t % 25 === 24 ? -0.15 : value / 4));
    expect(parametersOf(calm, { stressBelow: 0.01 }).beta).toBe(0.9);
    expect(parametersOf(broken, { stressBelow: 0.01 }).beta).toBe(0.65);
    expect(parametersOf(broken, { stressBelow: 0.01, stressFilter: "damped" }).beta).toBe(0.6);
  });

  it("has a stabilised probability test of the right size that sees skewness", () => {
    const random = seededRandom(8);
    const pValues = (draw) =>
      Array.from({ length: 400 }, () => stabilisedProbabilityPValue(new Float64Array(100).map(draw)));
    expect(
      Math.abs(
        sampleQuantile(
          pValues(() => 3 + 2 * random.normal()),
          0.2,
        ) - 0.2,
      ),
    ).toBeLessThan(0.06);
    expect(
      sampleQuantile(
        pValues(() => random.gamma(3)),
        0.8,
      ),
    ).toBeLessThan(0.05);
  });

  it("warns where the fixed parameters do not suit the data", () => {
    const notesOn = (returns, options = {}) => {
      const notes: string[] = [];
      fitEstimator(nctAparch(options), returns, context({ note: (message) => notes.push(message) }));
      return notes.join();
    };
    const series = simulate(250, 1);
    const monthly = returnsOf([series.map((value) => value * Math.sqrt(21))], 12);
    expect(notesOn(returnsOf([series]))).toBe("");
    expect(notesOn(monthly)).toMatch(/for daily returns and do not suit 12 periods/);
    expect(notesOn(monthly, { omega: 1e-4 })).toBe("");
    expect(notesOn(returnsOf([series.map((value) => value / 5)]))).toMatch(/overstated/);
    const varianceOf = (returns) => fit(returns).forecast().portfolio(ONE).variance;
    expect(varianceOf(monthly) / varianceOf(returnsOf([series]))).toBeCloseTo(21, 4);
  });

  it("refuses short windows, bad weights and options that would be ignored", () => {
    expect(() => fit(market(20, 1))).toThrow(/at least 21 returns/);
    expect(() => fit(market(50, 1)).forecast().portfolio(Float64Array.of(NaN))).toThrow(InputError);
    expect(() => fit(market(50, 2)).forecast().portfolio(ONE)).toThrow(/2 assets, but got 1 weights/);
    expect(() => nctAparch({ stressFilter: "damped" })).toThrow(/only with stressBelow/);
    expect(() => nctAparch({ estimate: true, stressBelow: 0.1 })).toThrow(InputError);
  });
});
