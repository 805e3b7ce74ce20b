import { matrix } from "@tailfolio/core-linalg";
import { context, fitEstimator } from "@tailfolio/core-plugin";
import { seriesFitNotes, summariseSeriesFit } from "@tailfolio/core-plugin/engine";
import { seededRandom } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { ccc, dcc, garch, gjr, nctAparch } from "../src/index.js";
import { returnsOf, simulatedSeries } from "./fixtures.js";

describe("nct-aparch", () => {
  const random = seededRandom(3);
  const stocks = returnsOf(
    matrix(
      250,
      9,
      new Float64Array(2250).map(() => 0.015 * random.normal()),
    ),
  );
  const ask = (weights, options = {}) => {
    const notes = [];
    const forecast = fitEstimator(nctAparch(options), stocks, context({ note: (note) => notes.push(note) })).forecast();
    const [first] = [0, 1].map(() => forecast.portfolio(Float64Array.from(weights)));
    return { notes, volatility: Math.sqrt(first.variance) };
  };

  it("says once that it overstates a calm mix of ordinary stocks, and what it names does not", () => {
    const mix = new Array(9).fill(1 / 9);
    const [fixed, estimated] = [ask(mix), ask(mix, { estimate: true })];
    expect(fixed.volatility / 0.005).toBeGreaterThan(1.25);
    expect(fixed.notes).toEqual([expect.stringMatching(/overstates.*estimate=true/)]);
    expect(Math.abs(estimated.volatility / 0.005 - 1)).toBeLessThan(0.15);
    expect(estimated.notes).toEqual([]);
  });

  it("says nothing of one such stock, however little of it is held", () => {
    expect(ask([0.1, ...new Array(8).fill(0)]).notes).toEqual([]);
  });
});

describe("a fit that ends on a bound", () => {
  it("is flagged, and gets a note", () => {
    const random = seededRandom(1);
    const growing = new Float64Array(600).map((_, t) => 1e-3 * Math.exp(t / 100) * random.normal());
    const fit = garch().fit(growing);
    expect(summariseSeriesFit(fit, growing).onBound).toEqual(expect.arrayContaining(["alpha", "beta"]));
    expect(seriesFitNotes(fit, "X")).toEqual([expect.stringMatching(/X ended on a bound.*beta = /)]);
  });

  it("gets no note where a term merely drops out", () => {
    const series = gjr().simulate({ omega: 2e-6, alpha: 0, gamma: 0.18, beta: 0.88 }, 2000, seededRandom(2));
    const fit = gjr().fit(series);
    expect(fit.onBound).toEqual(["alpha"]);
    expect(seriesFitNotes(fit, "X")).toEqual([]);
  });

  it("is not an ordinary fit, nor one with a fixed parameter", () => {
    expect(garch({ fixed: { mu: 0 } }).fit(simulatedSeries(2000)).onBound).toEqual([]);
  });
});

describe("what a series model refuses", () => {
  const returns = simulatedSeries(300);
  const compounded = (start) => returns.map((value) => (start *= 1 + value));

  it.each([0.9, 35, 4000])("prices near %d", (start) => {
    expect(() => garch().fit(compounded(start))).toThrow(/looks like prices/);
  });

  it("not a slowly moving interest rate", () => {
    expect(garch().fit(compounded(2e-4)).forecast().variance).toBeGreaterThan(0);
  });

  it("the log return of a total loss", () => {
    expect(() => garch().fit(Float64Array.of(...returns, -Infinity))).toThrow(/total loss/);
  });
});

it("a model with every pair refuses a huge universe at once, and names another", () => {
  for (const estimator of [ccc(), dcc()]) expect(() => estimator.check(1000, 50_000)).toThrow(/at most.*Use factor/);
});
