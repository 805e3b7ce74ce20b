import {
  column,
  dot,
  filled,
  fromColumns,
  leastSquares,
  matrix,
  multiplyVector,
  quadraticForm,
  symmetricEigen,
} from "@tailfolio/core-linalg";
import { type Returns, context, sliceReturns } from "@tailfolio/core-plugin";
import { fitEstimator } from "@tailfolio/core-plugin/engine";
import { estimatorChecks, sampleReturns } from "@tailfolio/core-plugin/testing";
import { covariance, empirical, seededRandom } from "@tailfolio/core-stats";
import { risk } from "@tailfolio/portfolio";
import { describe, expect, it } from "vitest";
import { factor } from "../src/index.js";

const random = seededRandom(3);
const noise = (count: number, size = 0.01) => Float64Array.from({ length: count }, () => size * random.normal());
const returnsOf = (columns: Float64Array[], assets = columns.map((_, j) => `A${j}`)): Returns => ({
  assets,
  dates: Array.from(columns[0], (_, t) => String(t + 1)),
  values: fromColumns(columns),
  kind: "simple",
  periodsPerYear: 252,
});

function market(periods: number, assets: number) {
  const factors = returnsOf([noise(periods), noise(periods), noise(periods)], ["F1", "F2", "F3"]);
  const columns = Array.from({ length: assets }, () => {
    const common = multiplyVector(factors.values, noise(3, 1));
    return noise(periods).map((own, t) => own + common[t]);
  });
  return { factors, returns: returnsOf(columns) };
}

describe("principal components", () => {
  it.each([
    [80, 25],
    [20, 45],
  ])("are the sample's leading ones, with its variances, for %i by %i", (periods, assets) => {
    const { returns } = market(periods, assets);
    const sample = covariance(returns.values);
    const { values, vectors } = symmetricEigen(sample);
    const got = fitEstimator(factor({ factors: 4 }), returns, context()).forecast().moments!().covariance;
    sample.data.forEach((entry, at) => {
      const [i, j] = [Math.floor(at / assets), at % assets];
      const common = [1, 2, 3, 4].map(
        (k) => values[assets - k] * column(vectors, assets - k)[i] * column(vectors, assets - k)[j],
      );
      expect(got.data[at]).toBeCloseTo(i === j ? entry : common.reduce((a, b) => a + b), 11);
    });
  });

  it.each([
    [200, 60],
    [610, 601],
  ])("are as many as the data has, for %i by %i", (periods, assets) => {
    expect(fitEstimator(factor(), market(periods, assets).returns, context()).summary!().parameters.factors).toBe(3);
  });

  it("are refused beyond the data's rank", () => {
    const twin = noise(50);
    expect(() => fitEstimator(factor({ factors: 2 }), returnsOf([twin, twin, twin]), context())).toThrow(
      "only 1 independent",
    );
    expect(() => fitEstimator(factor({ factors: 4 }), returnsOf([twin, twin, twin]), context())).toThrow("at most 3");
  });
});

describe("given factors", () => {
  const { returns, factors } = market(150, 6);
  const columns = [0, 1, 2].map((k) => column(factors.values, k));
  const beside = (table: Returns) => ({ ...returns, side: { factors: table } });

  it("give a portfolio the exposures and the R-squared of its own regression, leaving out RF", async () => {
    const withRate = returnsOf([...columns, noise(150, 1e-5)], [...factors.assets, "RF"]);
    const result = await risk(beside(withRate), { estimator: factor(), weights: { A2: 1 } });
    const own = column(returns.values, 2);
    const slopes = leastSquares(fromColumns([...columns, filled(150, 1)]), matrix(150, 1, own))!.data.subarray(0, 3);
    expect(Object.values(result.factors!.exposures)).toEqual([...slopes].map((slope) => expect.closeTo(slope, 9)));
    const explained = empirical(multiplyVector(factors.values, slopes)).variance / empirical(own).variance;
    expect(result.factors!.specific).toBeCloseTo(1 - explained, 9);
    expect(Object.values(result.factors!.shares).reduce((a, b) => a + b)).toBeCloseTo(explained, 9);
  });

  it("are refused with a gap, or if one is redundant", () => {
    const fit = (last: Float64Array) => () =>
      fitEstimator(factor(), beside(returnsOf([columns[0], last], ["M", "X"])), context());
    expect(fit(columns[1].with(7, NaN))).toThrow("X has no return on 8");
    expect(fit(columns[0].map((value) => 2 * value))).toThrow("combination");
  });
});

describe.each([
  ["steady", factor({ factors: 2 })],
  ["moving", factor({ factors: 2, model: "gjr" })],
])("with %s variances", (_, estimator) => {
  it("passes the kit", async () => {
    const checks = estimatorChecks(estimator);
    expect(checks.length).toBeGreaterThan(5);
    for (const { run } of checks) await run();
  });

  it("simulates its own covariance, and is restored after advancing", () => {
    const returns = sampleReturns(400, 8);
    const fit = fitEstimator(estimator, sliceReturns(returns, 0, 380), context()).advance!(sliceReturns(returns, 380));
    const weights = noise(8, 1);
    const { mean, covariance } = fit.forecast().moments!();
    const outcomes = empirical(multiplyVector(matrix(50_000, 8, fit.paths!(1, 50_000, random).data), weights));
    expect(outcomes.variance / quadraticForm(covariance, weights)).toBeCloseTo(1, 1);
    const restored = estimator.restore!(JSON.parse(JSON.stringify(fit.state!())), returns, context())
      .forecast()
      .portfolio(weights);
    expect([restored.mean, restored.variance]).toEqual([
      dot(mean, weights),
      fit.forecast().portfolio(weights).variance,
    ]);
  });
});
