import { dot, multiplyVector, row } from "@tailfolio/core-linalg";
import { context, sliceReturns } from "@tailfolio/core-plugin";
import { fitEstimator, forecastAt } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { empirical, mean, seededRandom, variance } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { ccc, collapse, dcc, dccTse, dvec, garch, gjr, nctAparch } from "../src/index.js";
import { expectRelative, returnsOf, simulatedDcc } from "./fixtures.js";

const returns = simulatedDcc(700, 3, 8);
const weights = Float64Array.of(0.7, -0.5, 0.3);
const fitTo = (estimator, data = returns) => fitEstimator(estimator, data, context());
const rowsOf = (data, rows) => returnsOf({ rows, columns: data.length / rows, data });

describe.each([
  ["ccc, empirical", ccc({ model: "gjr:ar=1", innovations: "empirical" })],
  ["dcc", dcc()],
  ["dcc, t, asymmetric", dcc({ model: "egarch", innovations: "t", asymmetric: true })],
  ["dcc, empirical", dcc({ innovations: "empirical" })],
  ["dcc, t copula", dcc({ model: "gjr:distribution=skew-t", innovations: "t-copula" })],
  ["dcc-tse in one step", dccTse({ estimation: "one-step" })],
  ["dvec in one step", dvec({ estimation: "one-step" })],
  ["dvec over auto-garch", dvec({ model: "auto-garch:ar=1,p=1" })],
])("%s", (_, estimator) => {
  const fit = fitTo(estimator);

  it("draws each period of a path from the forecast that the path so far would give", () => {
    const stressed = fit.advance(rowsOf(Float64Array.of(-0.04, 0.03, -0.04), 1));
    const [horizon, count] = [4, estimator.origin.spec.options.innovations === "t-copula" ? 300 : 2500];
    const { data } = stressed.paths(horizon, count, seededRandom(1));
    const surprises = Array.from({ length: count }, (_, path) => {
      const rows = rowsOf(data.subarray(path * horizon * 3, (path + 1) * horizon * 3), horizon);
      const law = stressed
        .advance(sliceReturns(rows, 0, horizon - 1))
        .forecast()
        .portfolio(weights);
      return (dot(row(rows.values, horizon - 1), weights) - law.mean) / Math.sqrt(law.variance);
    });
    expect(Math.abs(mean(surprises))).toBeLessThan(4 / Math.sqrt(count));
    expectRelative(variance(surprises), 1, 4 * Math.sqrt(4 / count));
  });

  it("is restored to the last bit, from a warm start and after advancing", () => {
    const earlier = fitTo(estimator, sliceReturns(returns, 0, 600));
    const window = sliceReturns(returns, 20);
    const warm = fitEstimator(estimator, sliceReturns(window, 0, 650), context({ previous: earlier }));
    const saved = warm.advance(sliceReturns(window, 650, 660)).advance(sliceReturns(window, 660, 679));
    const restored = estimator.restore(
      JSON.parse(JSON.stringify(saved.state())),
      sliceReturns(window, 0, 679),
      context(),
    );
    const [got, wanted] = [restored, saved].map((each) => {
      const next = each.advance(sliceReturns(window, 679));
      const law = next.forecast().portfolio(weights);
      return [law.mean, law.variance, law.quantile(0.01), ...next.paths(3, 2, seededRandom(1)).data];
    });
    expect(got).toEqual(wanted);
  });
});

it("DCC's paths without factorisations have the correlations of its recursion, however strongly they move", () => {
  const estimator = dcc({ asymmetric: true });
  const state = { ...fitTo(estimator).state(), point: [0.25, 0.55, 0.15] };
  const fit = estimator.restore(state, returns, context());
  // Beyond 60 periods, three assets are stepped by the recursion itself.
  const [quick, plain] = [6, 61].map((horizon) => {
    const { data, count } = fit.paths(horizon, horizon === 6 ? 30_000 : 4000, seededRandom(2));
    const together = (path, t) => Math.sign(data[(path * horizon + t) * 3] * data[(path * horizon + t) * 3 + 1]);
    const each = Array.from({ length: count }, (_, path) => path);
    const after = (sign) => mean(each.filter((path) => together(path, 4) === sign).map((path) => together(path, 5)));
    return [after(1), after(-1)];
  });
  expect(quick[0] - quick[1]).toBeGreaterThan(0.12);
  quick.forEach((value, k) => expect(Math.abs(value - plain[k])).toBeLessThan(0.07));
});

it("kernel innovations widen each period alike, and do not feed the variances", () => {
  const [smooth, rough] = ["kernel", "empirical"].map((innovations) => {
    const { data } = fitTo(ccc({ innovations })).paths(40, 3000, seededRandom(3));
    return variance(data.filter((_, k) => k % 120 >= 90));
  });
  expectRelative(smooth / rough, 1 + 700 ** (-1 / 3), 0.06);
});

it("a state of another model, or of more rows than are given, is refused", () => {
  const state = fitTo(dcc()).state();
  expect(() => dcc({ model: "gjr" }).restore(state, returns, context())).toThrow(/not of this gjr/);
  expect(() => dcc({ asymmetric: true }).restore(state, returns, context())).toThrow(/another model/);
  expect(() => dcc().restore(state, sliceReturns(returns, 1), context())).toThrow(/700 returns/);
  expect(() => dcc().restore({ ...state, format: 2 }, returns, context())).toThrow(/later version/);
});

it("empirical innovations of many assets have the covariance that DCC forecasts, in every view", () => {
  const wide = sampleReturns(160, 104);
  const model = garch({ fixed: { alpha: 0.05, beta: 0.9 } });
  const [normal, replayed] = ["normal", "empirical"].map((innovations) =>
    fitTo(dcc({ model, innovations }), wide).forecast(),
  );
  const mix = new Float64Array(104).map((_, j) => Math.sin(j) + 0.2);
  const [wanted, law] = [normal.portfolio(mix), replayed.portfolio(mix)];
  expectRelative((law.variance * 159) / 160 + (law.mean - wanted.mean) ** 2, wanted.variance, 1e-6);
  expectRelative(empirical(multiplyVector(replayed.scenarios().returns, mix)).quantile(0.05), law.quantile(0.05), 1e-6);
});

describe("the horizon of a model of each portfolio", () => {
  const simple = { ...returns, kind: "simple" };
  const mix = Float64Array.of(0.5, 0.2, 0.3);
  const over = (estimator, horizon) =>
    forecastAt({ estimator, fit: fitTo(estimator, simple), window: simple, horizon, context: context() });

  it("is for collapse what its series model simulates", () => {
    const model = gjr({ distribution: "skew-t" });
    const [fit, random] = [model.fit(multiplyVector(simple.values, mix)), seededRandom(4)];
    const truth = empirical(
      new Float64Array(30_000).map(
        () => fit.simulate(10, random).reduce((wealth, value) => wealth * (1 + value), 1) - 1,
      ),
    );
    const law = over(collapse({ model }), 10).portfolio(mix);
    expectRelative(law.variance, truth.variance, 0.07);
    expectRelative(law.tailMean("lower", 0.05), truth.tailMean("lower", 0.05), 0.06);
  });

  it("has for nct-aparch the variance that its filter expects", () => {
    // With no asymmetry and no intercept to speak of, the expected squared scale grows at a known rate.
    const estimator = nctAparch({ omega: 1e-5, alpha: 0, beta: 0.9, gamma: 0 });
    const forecast = over(estimator, 10);
    expectRelative(forecast.portfolio(mix).variance, 10 * forecast.onePeriod().portfolio(mix).variance, 0.07);
  });

  it.each([collapse(), nctAparch()])("halves with the position", (estimator) => {
    const forecast = over(estimator, 5);
    const [whole, half, none] = [1, 0.5, 0].map((share) => forecast.portfolio(mix.map((weight) => share * weight)));
    expectRelative(half.quantile(0.01), whole.quantile(0.01) / 2, 1e-4);
    expect(none.variance).toBe(0);
  });
});
