import { multiplyVector, useSimd } from "@tailfolio/core-linalg";
import { NotConvergedError, context, fitEstimator } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { seededRandom } from "@tailfolio/core-stats";
import { afterEach, describe, expect, it } from "vitest";
import { collapsingEstimator, egarch, garch } from "../src/index.js";
import { expectRelative, simulatedSeries } from "./fixtures.js";

afterEach(() => useSimd(true));

describe("EGARCH", () => {
  it("never calls a fit converged whose filter amplifies its errors", () => {
    const random = seededRandom(2);
    let amplifying = 0;
    for (let run = 0; run < 200; run++) {
      const series = new Float64Array(120).map(() => 0.01 * random.normal());
      const { parameters, variances, converged } = egarch().fit(series);
      const { mu, alpha, gamma, beta } = parameters;
      const growth = series.reduce((total, value, t) => {
        const z = (value - mu) / Math.sqrt(variances[t]);
        return total + Math.log(Math.abs(beta - (alpha * Math.abs(z) + gamma * z) / 2));
      }, 0);
      if (growth < 0.1) continue;
      amplifying++;
      expect(converged).toBe(false);
    }
    expect(amplifying).toBeGreaterThan(5);
  });

  it("keeps its variance finite and positive over any later returns, with and without SIMD", () => {
    const [fast, plain] = [true, false].map((simd) => {
      useSimd(simd);
      const fit = egarch({ fixed: { alpha: 0.1, gamma: -0.2 } }).fit(simulatedSeries(500));
      return [1e3, -1e3].map((shock) => fit.advance(Float64Array.of(shock)).forecast().variance);
    });
    fast.forEach((variance, k) => expectRelative(variance, plain[k], 1e-6));
  });
});

describe("a collapsing estimator whose model fails on some portfolios", () => {
  const returns = sampleReturns(300, 3);
  const [sound, failing, alone] = [
    [0.4, 0.3, 0.3],
    [0.8, 0.2, 0],
    [1, 0, 0],
  ].map((weights) => Float64Array.from(weights));
  const forecastWith = (notes) => {
    let latest;
    const model = {
      minObservations: 30,
      fit(series) {
        const fit = garch().fit(series);
        return { converged: latest[0] < 0.5, forecast: () => fit.forecast() };
      },
    };
    const history = ({ values }, weights) => multiplyVector(values, (latest = weights));
    const estimator = collapsingEstimator(model, { history });
    return fitEstimator(estimator, returns, context({ note: (note) => notes.push(note) })).forecast();
  };

  it("says so once when it is asked about them", () => {
    const notes = [];
    const forecast = forecastWith(notes);
    forecast.portfolio(sound);
    expect(notes).toEqual([]);
    for (const weights of [failing, alone]) expect(forecast.portfolio(weights).variance).toBeGreaterThan(0);
    expect(notes).toEqual([expect.stringContaining("did not converge")]);
  });

  it("keeps them from a search, unless it needs them: a single asset, or all near a start that failed too", () => {
    const forecast = forecastWith([]);
    expect(() => forecast.around(sound).portfolio(failing)).toThrow(NotConvergedError);
    expect(forecast.around(sound).portfolio(alone).variance).toBeGreaterThan(0);
    expect(forecast.around(alone).portfolio(failing).variance).toBeGreaterThan(0);
  });
});
