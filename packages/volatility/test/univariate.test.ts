import { sum } from "@tailfolio/core-linalg";
import { seriesModelChecks } from "@tailfolio/core-plugin/testing";
import { mean, seededRandom, variance } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { aparch, autoGarch, dynamicsOf, egarch, garch, gjr } from "../src/index.js";
import { LAWS, PROCESSES, expectGradient, expectRelative, simulatedSeries } from "./fixtures.js";

const series = simulatedSeries(1500);

describe.each(PROCESSES)("%s", (_, process, truth) => {
  describe.each(LAWS)("with %s innovations", (distribution, shape) => {
    it("has the gradient that differences give, at any order", () => {
      for (const [ar, p, q] of [
        [0, 1, 1],
        [2, 2, 3],
        [1, 3, 0],
      ]) {
        const likelihood = process({ distribution, ar, p, q }).likelihood(series.subarray(0, 200));
        const more = {
          ar1: 0.1,
          ar2: -0.05,
          alpha2: 0.02,
          alpha3: 0.01,
          gamma2: 0.01,
          beta: 0.8,
          beta2: 0.05,
          beta3: 0.02,
        };
        const point = likelihood.pointOf({ mu: 1e-3, ...truth, ...shape, ...more });
        if (q === 0) point[1 + ar] = 0.7;
        expectGradient(likelihood, point);
        expect(sum(likelihood.terms(point))).toBeCloseTo(likelihood.evaluate(point, point.slice()), 7);
      }
    });

    it("recovers simulated parameters within their standard errors", () => {
      const model = process({ distribution, ar: 1 });
      const parameters = { mu: 5e-4, ar1: 0.1, ...truth, ...shape };
      const fit = model.fit(model.simulate(parameters, 6000, seededRandom(3)));
      const { hessian, robust } = fit.standardErrors!();
      expect(fit.converged).toBe(true);
      for (const [name, value] of Object.entries(parameters)) {
        expect(Math.abs(fit.parameters[name] - value), name).toBeLessThan(4 * robust[name]);
        // The law is right, so the two kinds of standard error estimate the same thing.
        expectRelative(robust[name], hessian[name], 0.4, name);
      }
    });

    it("has the likelihood of its own conditional distributions", () => {
      const fit = process({ distribution, ar: 1 }).fit(series.subarray(0, 300));
      const logDensities = series.subarray(0, 300).map((value, t) => {
        const law = fit.distributionAt(t);
        return Math.log((law.cdf(value + 1e-7) - law.cdf(value - 1e-7)) / 2e-7);
      });
      expect(sum(logDensities)).toBeCloseTo(fit.logLikelihood, 2);
    });
  });

  it.each(seriesModelChecks(process({ distribution: "skew-t", ar: 1 })))("$name", ({ run }) => run());

  it("gives the same answer for decimals and per cent", () => {
    const [decimal, percent] = [1, 100].map((unit) =>
      process({ distribution: "t" }).fit(series.map((value) => unit * value)),
    );
    expect(percent.parameters.beta).toBeCloseTo(decimal.parameters.beta, 6);
    expect(percent.logLikelihood + series.length * Math.log(100)).toBeCloseTo(decimal.logLikelihood, 6);
    expectRelative(percent.forecast().variance, 1e4 * decimal.forecast().variance, 1e-6);
  });

  it("reaches the same peak from a warm start", () => {
    const model = process({ distribution: "t" });
    const warm = model.fit(series.subarray(20), { previous: model.fit(series.subarray(0, -20)) });
    expect(warm.logLikelihood).toBeCloseTo(model.fit(series.subarray(20)).logLikelihood, 6);
  });

  it("advances as a longer series filters", () => {
    const options = { ar: 2, p: 2, q: 2 };
    const earlier = process(options).fit(series.subarray(0, 1400));
    const advanced = earlier.advance(series.subarray(1400, 1450)).advance(series.subarray(1450));
    const whole = process({ ...options, fixed: earlier.parameters }).fit(series);
    expect(whole.estimated).toBe(0);
    expect(advanced.variances).toHaveLength(1500);
    expectRelative(advanced.variances[1460], whole.variances[1460], 1e-9);
    expectRelative(advanced.means[1460], whole.means[1460], 1e-9);
    expectRelative(advanced.forecast().variance, whole.forecast().variance, 1e-9);
  });

  it("steps its dynamics as it filters", () => {
    const model = process({ distribution: "skew-t" });
    const fit = model.fit(series);
    const z = (series[99] - fit.means[99]) / Math.sqrt(fit.variances[99]);
    for (const dynamics of [dynamicsOf(fit), model.dynamics(fit.parameters)]) {
      expectRelative(dynamics.nextVariance(fit.variances[99], z), fit.variances[100], 1e-10);
      expectRelative(fit.forecastPath(5000).variances[4999], dynamics.longRunVariance, 1e-6);
    }
    expect(() => dynamicsOf(process({ p: 2 }).fit(series))).toThrow(/p=1/);
  });
});

describe("the conventions", () => {
  it("are those of the formulas", () => {
    const [h, z] = [2e-4, -1.5];
    const e = Math.sqrt(h) * z;
    const next = PROCESSES.map(([, process, truth]) => process().dynamics(truth).nextVariance(h, z));
    expectRelative(next[0], 2e-6 + 0.08 * e * e + 0.9 * h, 1e-12);
    expectRelative(next[1], 2e-6 + 0.13 * e * e + 0.9 * h, 1e-12);
    expectRelative(
      next[2],
      Math.exp(-0.27 + 0.15 * (1.5 - Math.sqrt(2 / Math.PI)) - 0.08 * z + 0.97 * Math.log(h)),
      1e-12,
    );
    expectRelative(next[3], (4e-5 + 0.08 * (-1.4 * e) ** 1.4 + 0.9 * h ** 0.7) ** (1 / 0.7), 1e-12);
  });

  it("make APARCH with delta 2 the same model as GJR", () => {
    const [power, threshold] = [
      aparch({ distribution: "skew-t", fixed: { delta: 2 } }),
      gjr({ distribution: "skew-t" }),
    ].map((model) => model.fit(series));
    expect(power.logLikelihood).toBeCloseTo(threshold.logLikelihood, 6);
    expect(power.persistence).toBeCloseTo(threshold.persistence!, 5);
  });
});

describe("forecasts of several periods", () => {
  it("match the moments of simulated paths", () => {
    const fixed = {
      mu: 1e-3,
      ar1: 0.5,
      omega: 1e-5,
      alpha: 0.02,
      alpha2: 0.03,
      gamma: 0.1,
      gamma2: 0.05,
      beta: 0.8,
      nu: 12,
      lambda: -0.3,
    };
    const fit = gjr({ distribution: "skew-t", ar: 1, p: 2, fixed }).fit(series).advance(Float64Array.of(-0.06));
    const random = seededRandom(5);
    const paths = Array.from({ length: 40_000 }, () => fit.simulate(6, random));
    const { means, variances } = fit.forecastPath(6);
    for (const t of [0, 1, 5]) {
      const outcomes = paths.map((path) => path[t]);
      expect(Math.abs(mean(outcomes) - means[t])).toBeLessThan(4 * Math.sqrt(variances[t] / paths.length));
      expectRelative(variance(outcomes), variances[t], 0.04);
    }
  });
});

describe("fixed parameters", () => {
  it("are kept, and the others reach the same peak", () => {
    for (const process of [gjr, egarch, aparch]) {
      const free = process({ distribution: "t" }).fit(series);
      for (const name of ["mu", "omega", "beta", "nu"]) {
        const held = process({ distribution: "t", fixed: { [name]: free.parameters[name] } }).fit(series);
        expect(held.parameters[name]).toBe(free.parameters[name]);
        expect(held.logLikelihood, name).toBeCloseTo(free.logLikelihood, 5);
        expect(held.estimated).toBe(free.estimated! - 1);
        expect(held.standardErrors!().hessian).not.toHaveProperty(name);
      }
    }
  });

  it("can be RiskMetrics", () => {
    const fit = garch({ fixed: { mu: 0, omega: 0, alpha: 0.06, beta: 0.94 } }).fit(series);
    expectRelative(
      fit.forecast().variance,
      series.reduce((h, value) => 0.94 * h + 0.06 * value * value, 0),
      1e-10,
    );
  });

  it("are refused where they make no model", () => {
    expect(() => garch({ fixed: { betta: 0.9 } })).toThrow(/"betta".*beta/);
    expect(() => garch({ fixed: { alpha: -0.1 } })).toThrow(/from 0 to 1/);
    expect(() => gjr({ fixed: { alpha: 0.1, gamma: -0.3 } })).toThrow(/negative/);
    expect(() => gjr({ fixed: { beta: 0.9, alpha: 0.5 } }).fit(series)).toThrow(/stationary/);
    expect(() => garch().simulate({ omega: 1e-6, alpha: 0.2, beta: 0.9 }, 10, seededRandom(1))).toThrow(/persistence/);
    expect(() => garch().dynamics({ alpha: 0.1 })).toThrow(/omega, beta/);
  });
});

describe("auto-garch", () => {
  it.each(seriesModelChecks(autoGarch()))("$name", ({ run }) => run());

  it("finds the orders of a long simulated series by BIC", () => {
    const truth = { mu: 0, ar1: 0.1, ar2: -0.2, omega: 5e-5, alpha: 0.2, alpha2: 0.3 };
    const values = garch({ ar: 2, p: 2, q: 0 }).simulate(truth, 4000, seededRandom(2));
    expect(Object.keys(autoGarch({ criterion: "bic" }).fit(values).parameters)).toEqual(Object.keys(truth));
  });
});
