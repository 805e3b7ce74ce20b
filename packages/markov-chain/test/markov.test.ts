import { fromColumns, multiplyVector } from "@tailfolio/core-linalg";
import { context, convertReturns, fitEstimator, sliceReturns } from "@tailfolio/core-plugin";
import { assertConforms } from "@tailfolio/core-plugin/testing";
import { mean, seededRandom } from "@tailfolio/core-stats";
import { autoGarch, garch, gjr } from "@tailfolio/volatility";
import { describe, expect, it } from "vitest";
import plugin, { markov } from "../src/index.js";
import { PROCESSES, simulated, worstError } from "./fixtures.js";

const paths = [1, 2, 3].map((seed) => gjr().simulate(PROCESSES.gjr.parameters, 1500, seededRandom(seed)));
const logReturns = {
  assets: ["A", "B", "C"],
  dates: Array.from(paths[0], (_, t) => String(t + 1)),
  values: fromColumns(paths),
  kind: "log" as const,
  periodsPerYear: 252,
};
const returns = convertReturns(logReturns, "simple");
const WEIGHTS = Float64Array.of(0.7, 0.2, 0.1);
const fit = (options = {}, data = returns) => fitEstimator(markov(options), data, context());
const shortfall = (law) => -law.tailMean("lower", 0.05);

describe("markov", () => {
  it("conforms", () => assertConforms(plugin));

  it("forecasts what a simulation of the portfolio's fitted log returns gives", () => {
    const fitted = gjr().fit(multiplyVector(returns.values, WEIGHTS).map(Math.log1p));
    const { omega, alpha, gamma, beta } = fitted.parameters;
    const next = (h, z) => omega + (alpha + (z < 0 ? gamma : 0)) * h * z * z + beta * h;
    const truth = simulated({ parameters: fitted.parameters, next }, fitted.forecast().variance, 10);
    const forecast = fit({ model: "gjr", horizon: 10 }).forecast();
    expect(forecast.horizon).toBe(10);
    expect(worstError(forecast.portfolio(WEIGHTS), truth)).toBeLessThan(0.02);
    const oneDay = forecast.onePeriod!().portfolio(WEIGHTS);
    expect(oneDay.quantile(0.01) / Math.expm1(fitted.forecast().quantile(0.01))).toBeCloseTo(1, 3);
  });

  it("takes the horizon that is asked for as its own, unless it was given another", () => {
    const asked = fit({}).forecast({ horizon: 7 });
    expect(asked.horizon).toBe(7);
    expect(shortfall(asked.portfolio(WEIGHTS))).toBe(shortfall(fit({ horizon: 7 }).forecast().portfolio(WEIGHTS)));
    expect(fit({}).forecast({ horizon: 1 }).horizon).toBe(1);
    for (const horizon of [1, 20]) expect(() => fit({ horizon }).forecast({ horizon: 7 })).toThrow(/one horizon/);
  });

  it.each(["garch", "gjr", "egarch"])(
    "gives the same weights the same score under %s, whatever came before",
    (model) => {
      const forecast = fit({ model }).forecast();
      const near = forecast.around!(Float64Array.of(0.1, 0.1, 0.8));
      const [first, warm] = [forecast, near].map((view) => shortfall(view.portfolio(WEIGHTS)));
      for (const view of [forecast, near]) view.portfolio(Float64Array.of(0, 1, 0));
      expect([forecast, near].map((view) => shortfall(view.portfolio(WEIGHTS)))).toEqual([first, warm]);
      expect(warm / first).toBeCloseTo(1, 3);
    },
  );

  it("answers alike from log and simple returns, and says that the answer is simple", () => {
    const notes: string[] = [];
    const fromLogs = fitEstimator(markov(), logReturns, context({ note: (message) => notes.push(message) }));
    expect(shortfall(fromLogs.forecast().portfolio(WEIGHTS))).toBe(shortfall(fit().forecast().portfolio(WEIGHTS)));
    expect(notes.join()).toMatch(/simple return/);
  });

  it("raises its risk when advanced over a crash", () => {
    const before = fit({ model: "gjr" });
    const crash = { ...sliceReturns(returns, 0, 1), values: fromColumns(paths.map(() => Float64Array.of(-0.1))) };
    const [calm, stressed] = [before, before.advance!(crash)].map((state) =>
      shortfall(state.forecast().portfolio(WEIGHTS)),
    );
    expect(stressed).toBeGreaterThan(2 * calm);
  });

  it("has an in-sample VaR that is exceeded about as often as promised", () => {
    const laws = fit({ model: "gjr" }).inSample!(Float64Array.of(1, 0, 0), 1500);
    const rate = mean(laws.map((law, t) => Number(Math.expm1(paths[0][t]) < law.quantile(0.05))));
    expect(Math.abs(rate - 0.05)).toBeLessThan(3 * Math.sqrt((0.05 * 0.95) / 1500));
  });

  it("gives cash a sure return of zero, and names the date on which leverage is ruin", () => {
    const forecast = fit().forecast();
    expect(forecast.portfolio(new Float64Array(3)).quantile(0.01)).toBe(0);
    expect(() => forecast.portfolio(Float64Array.of(100, -99, 0))).toThrow(/lost everything on \d+/);
  });

  it("refuses at once a model or a grid that the chain cannot follow", () => {
    const check = (model) => () => markov({ model }).check!(1000, 3);
    expect(check(garch({ p: 2 }))).toThrow(/p=1/);
    expect(check(garch({ ar: 1 }))).toThrow(/ar=0/);
    expect(check(autoGarch())).toThrow(/whole state/);
    expect(check(garch({ fixed: { mu: 0, omega: 1e-6, alpha: 0.2, beta: 0.85 } }))).toThrow(/stationary|persistence/);
    expect(() => markov({ wealthStates: 5000, varianceStates: 5000 })).toThrow(/too large/);
    expect(() => markov({ horizon: 100_000 })).toThrow(/horizon/);
  });
});

it.each([
  ["t", 1],
  ["normal", 0],
])("under %s innovations, warns %i times that the moments depend on the grid", (distribution, times) => {
  const notes = [];
  fitEstimator(markov({ model: gjr({ distribution }) }), returns, context({ note: (note) => notes.push(note) }));
  expect(notes.filter((note) => /no finite mean/.test(note))).toHaveLength(times);
});
