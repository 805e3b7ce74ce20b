import { fromColumns } from "@tailfolio/core-linalg";
import { context, sliceReturns } from "@tailfolio/core-plugin";
import { fitEstimator } from "@tailfolio/core-plugin/engine";
import { estimatorChecks, sampleReturns, seriesModelChecks } from "@tailfolio/core-plugin/testing";
import { mean, seededRandom, skewT, studentT } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import {
  aparch,
  ccc,
  componentGarch,
  dcc,
  egarch,
  figarch,
  garch,
  har,
  igarch,
  rangeVariances,
  realisedGarch,
} from "../src/index.js";
import { expectGradient, expectRelative, returnsOf, simulatedSeries } from "./fixtures.js";

const series = simulatedSeries(600);
const tableOf = (columns) => ({ ...returnsOf(fromColumns(Object.values(columns))), assets: Object.keys(columns) });

function expectRecovery(fit, truth) {
  const { robust } = fit.standardErrors();
  expect(fit.converged).toBe(true);
  for (const [name, value] of Object.entries(truth))
    expect(Math.abs(fit.parameters[name] - value), name).toBeLessThan(3.5 * robust[name]);
}

/** Returns from a recursion written here, apart from the package's. `next` gives the coming mean and variance. */
function simulate(periods, next) {
  const random = seededRandom(11);
  let [centre, variance] = [0, 1e-4];
  return new Float64Array(periods).map((_, t) => {
    const z = random.normal();
    const value = centre + Math.sqrt(variance) * z;
    [centre, variance] = next({ t, value, z, e: value - centre, h: variance, random });
    return value;
  });
}

describe.each([
  ["figarch", figarch({ truncation: 100, fixed: { phi: 0.1 } })],
  ["igarch", igarch()],
  ["component-garch", componentGarch()],
  ["realised-garch", realisedGarch()],
  ["har", har()],
  ["a mean with every term", garch({ ma: 1, inMean: "variance", regressors: "x", fixed: { alpha: 0.1, beta: 0.8 } })],
])("%s", (_, model) =>
  it.each(seriesModelChecks(model, series.subarray(0, model.minObservations + 60)))("$name", ({ run }) => run()),
);

describe("FIGARCH", () => {
  const truth = { mu: 0, omega: 4e-6, phi: 0.2, d: 0.45, beta: 0.55 };

  it("is the ratio of its lag polynomials", () => {
    const { variances } = figarch({ fixed: truth, truncation: 3000 }).fit(series);
    // (1 - beta L) h = omega + (1 - beta L - (1 - phi L) (1 - L)^d) e², with the binomial series written out.
    const square = (t) => (t < 0 ? mean(series.map((value) => value * value)) : series[t] ** 2);
    const differenced = (t) => {
      let total = 0;
      for (let k = 0, term = 1; k < 3000; term *= (k - truth.d) / ++k) total += term * square(t - k);
      return total;
    };
    const wanted =
      truth.omega +
      truth.beta * (variances[499] - square(499)) +
      square(500) -
      differenced(500) +
      truth.phi * differenced(499);
    expectRelative(variances[500], wanted, 1e-4);
  });

  it.each([20, 1000])("has the gradient that differences give, at %i lags", (truncation) => {
    const likelihood = figarch({ truncation, ar: 1, distribution: "t" }).likelihood(series);
    expectGradient(likelihood, likelihood.pointOf({ ...truth, mu: 1e-3, nu: 6 }));
  });

  it("recovers simulated parameters", () =>
    expectRecovery(figarch().fit(figarch().simulate(truth, 4000, seededRandom(1))), truth));

  it("is GARCH at d = 0, from the first period and beyond its last lag", () => {
    const [omega, alpha, beta] = [1e-6, 0.03, 0.96];
    const fit = figarch({ truncation: 10, fixed: { mu: 0, omega, phi: alpha + beta, d: 0, beta } }).fit(series);
    const plain = garch({ fixed: { mu: 0, omega, alpha, beta } }).fit(series);
    expectRelative(fit.logLikelihood, plain.logLikelihood, 1e-12);
    expectRelative(fit.forecastPath(30).variances[29], plain.forecastPath(30).variances[29], 1e-10);
  });

  it("refuses given parameters whose weights are negative", () =>
    expect(() => figarch({ fixed: { phi: 0.9, d: 0.6, beta: 0.1 } })).toThrow(/negative weights/));

  it("says how long a series it needs", () =>
    expect(() => figarch().fit(series.subarray(0, 100))).toThrow(/at least 250/));
});

it("IGARCH recovers simulated parameters, and reports beta", () => {
  const fit = igarch().fit(simulate(3000, ({ e, h }) => [0, 1e-6 + 0.1 * e * e + 0.9 * h]));
  expectRecovery(fit, { omega: 1e-6, alpha: 0.1 });
  expect([fit.parameters.alpha + fit.parameters.beta, fit.persistence, fit.estimated]).toEqual([1, 1, 3]);
  const { variances } = fit.forecastPath(11);
  expectRelative(variances[10] - variances[0], 10 * fit.parameters.omega, 1e-9);
});

it("component GARCH has the gradient that differences give", () => {
  const likelihood = componentGarch({ ar: 1 }).likelihood(series);
  expectGradient(
    likelihood,
    likelihood.pointOf({ mu: 1e-3, omega: 1e-6, alpha: 0.1, beta: 0.7, phi: 0.03, rho: 0.99 }),
  );
});

it("component GARCH recovers simulated parameters", () => {
  let trend = 1e-4;
  const values = simulate(8000, ({ e, h }) => {
    const transitory = 0.12 * (e * e - trend) + 0.6 * (h - trend);
    return [0, (trend = 6e-7 + 0.994 * trend + 0.04 * (e * e - h)) + transitory];
  });
  expectRecovery(componentGarch().fit(values), { omega: 6e-7, alpha: 0.12, beta: 0.6, phi: 0.04, rho: 0.994 });
});

describe("models of a realised measure", () => {
  const measures = [];
  const values = simulate(2500, ({ z, h, random }) => {
    measures.push(Math.exp(-0.7 + 0.97 * Math.log(h) - 0.08 * z + 0.07 * (z * z - 1) + 0.4 * random.normal()));
    return [0, Math.exp(-0.3 + 0.4 * Math.log(measures.at(-1)) + 0.55 * Math.log(h))];
  });
  const side = { realised: tableOf({ other: measures.map(() => 1), X: measures }) };

  it("recover realised GARCH, from the column with the series' name", () => {
    const truth = { omega: -0.3, alpha: 0.4, beta: 0.55, xi: -0.7, phi: 0.97, tau1: -0.08, tau2: 0.07, sigma: 0.4 };
    const fit = realisedGarch().fit(values, { name: "X", side });
    expectRecovery(fit, truth);
    const ofReturns = values.reduce(
      (total, value, t) =>
        total - 0.5 * (Math.log(2 * Math.PI * fit.variances[t]) + (value - fit.means[t]) ** 2 / fit.variances[t]),
      0,
    );
    expect(fit.logLikelihood).toBeCloseTo(ofReturns, 6);
  });

  it("have the gradient that differences give, where some periods have no measure", () => {
    const gaps = { realised: tableOf({ X: measures.slice(0, 300).map((x, t) => (t % 9 === 0 ? 0 : x)) }) };
    const likelihood = realisedGarch({ ar: 1, distribution: "t" }).likelihood(values.subarray(0, 300), { side: gaps });
    const point = {
      omega: -0.3,
      alpha: 0.4,
      beta: 0.55,
      xi: -0.7,
      phi: 0.97,
      tau1: -0.08,
      tau2: 0.07,
      sigma: 0.4,
      nu: 8,
    };
    expectGradient(likelihood, likelihood.pointOf(point));
  });

  it("recover HAR, and forecast what its paths have", () => {
    const past = new Array(22).fill(1e-4);
    const returns = simulate(4000, ({ e, h, random }) => {
      past.push((0.6 * h + 0.2 * e * e) * Math.exp(0.5 * random.normal() - 0.125));
      return [0, 1e-5 + 0.3 * past.at(-1) + 0.5 * mean(past.slice(-5)) + 0.3 * mean(past.slice(-22))];
    });
    const fit = har().fit(returns, { side: { realised: tableOf({ only: past.slice(22) }) } });
    expectRecovery(fit, { omega: 1e-5, daily: 0.24, weekly: 0.4, monthly: 0.24, tau: 0.25, kappa: 0.8, sigma: 0.5 });
    const [shocked, random] = [
      fit.advance(Float64Array.of(0.05), { realised: tableOf({ only: [2e-3] }) }),
      seededRandom(2),
    ];
    const last = Array.from({ length: 10_000 }, () => (shocked.simulate(8, random)[7] - fit.parameters.mu) ** 2);
    expectRelative(mean(last), shocked.forecastPath(8).variances[7], 0.06);
  });

  it("serve DCC, which passes the measure on as it advances", () => {
    const returns = {
      ...tableOf({ X: values, Y: simulatedSeries(2500) }),
      side: { realised: tableOf({ X: measures, Y: measures }) },
    };
    const fit = fitEstimator(dcc({ model: "har" }), sliceReturns(returns, 2000, 2490), context());
    const own = har().fit(values.subarray(2000, 2490), {
      side: { realised: tableOf({ X: measures.slice(2000, 2490) }) },
    });
    expectRelative(
      fit.advance(sliceReturns(returns, 2490)).forecast().portfolio(Float64Array.of(1, 0)).variance,
      own.advance(values.subarray(2490), { realised: tableOf({ X: measures.slice(2490) }) }).forecast().variance,
      1e-12,
    );
  });

  it("name what is missing or wrong", () => {
    expect(() => har().fit(values)).toThrow(/side data "realised"/);
    expect(() => har().fit(values, { name: "Z", side })).toThrow(/no column "Z"/);
    const broken = { realised: tableOf({ X: measures.map((x, t) => (t === 4 ? -x : x)) }) };
    expect(() => har().fit(values, { side: broken })).toThrow(/on 5.*0 or more/);
  });
});

describe("the mean", () => {
  it("recovers ARMA, regressors in their own units and a premium", () => {
    const [news, fear] = [[], []];
    let centre = 0;
    const values = simulate(2500, ({ value, e, h, random }) => {
      news.push(1e6 * random.normal());
      fear.push(20 * Math.exp(random.normal()));
      const [variance, deviation] = [1e-6 + 0.08 * e * e + 0.85 * h + 2e-7 * fear.at(-1), value - centre];
      centre = -1e-3 + 2e-9 * news.at(-1) + 0.2 * Math.sqrt(variance);
      return [centre + 0.6 * deviation - 0.3 * e, variance];
    });
    const model = garch({ ar: 1, ma: 1, inMean: "volatility", regressors: "news", varianceRegressors: ["fear"] });
    const fit = model.fit(values, { side: { regressors: tableOf({ fear, news }) } });
    expectRecovery(fit, { mu: -1e-3, ar1: 0.6, ma1: -0.3, "mean.news": 2e-9, premium: 0.2, "variance.fear": 2e-7 });
  });

  it.each([egarch, aparch])("has the gradient that differences give, and the same fit in any unit", (process) => {
    const x = series.map((_, t) => 3 + Math.sin(t));
    const side = { regressors: tableOf({ x }) };
    const likelihood = process({ ar: 2, ma: 2, regressors: "x", varianceRegressors: "x" }).likelihood(series, { side });
    const terms = { ar1: 0.3, ar2: 0.1, ma1: -0.2, ma2: 0.1, "mean.x": 1e-3, "variance.x": 1e-7 };
    expectGradient(likelihood, likelihood.pointOf({ ...process().fit(series).parameters, ...terms }));
    const [decimal, percent] = [1, 100].map((unit) =>
      process({ varianceRegressors: "x" }).fit(
        series.map((value) => unit * value),
        { side },
      ),
    );
    expectRelative(percent.forecast().variance, 1e4 * decimal.forecast().variance, 1e-4);
  });
});

it.each([
  ["skew-normal", { lambda: -0.3 }],
  ["skew-ged", { nu: 1.4, lambda: -0.2 }],
  ["jsu", { skew: -0.5, shape: 1.8 }],
  ["nig", { skew: -0.25, shape: 1.5 }],
  ["gpd", { xiLower: 0.2, xiUpper: 0.08, threshold: 1.2 }],
])("the law %s recovers simulated parameters", (distribution, shape) => {
  const truth = { omega: 2e-6, alpha: 0.08, beta: 0.9, ...shape };
  const model = garch({ distribution });
  expectRecovery(model.fit(model.simulate(truth, 6000, seededRandom(5))), truth);
});

it("a model is never less likely than the one that it nests", () => {
  for (let seed = 1; seed <= 3; seed++) {
    const values = simulatedSeries(260, seed);
    const least = garch().fit(values).logLikelihood;
    const larger = [
      figarch({ truncation: 20 }),
      componentGarch(),
      garch({ distribution: "skew-normal" }),
      garch({ ma: 1 }),
      garch({ inMean: "variance" }),
    ];
    for (const model of larger) expect(model.fit(values).logLikelihood).toBeGreaterThan(least - 1e-6);
    expect(igarch().fit(values).logLikelihood).toBeLessThan(least + 1e-3);
  }
});

it("nor is it when it starts from an earlier window's fit", () => {
  const values = simulatedSeries(600, 2);
  const smaller = [garch({ ar: 1, ma: 1 }), garch({ ar: 1 }), garch({ ma: 2 })];
  const models = [garch({ ar: 1, ma: 2 }), ...smaller];
  for (let start = 0, fits = []; start <= 540; start += 60) {
    fits = models.map((model, k) => model.fit(values.subarray(start, start + 60), { previous: fits[k] }));
    for (const { logLikelihood } of fits) expect(fits[0].logLikelihood).toBeGreaterThan(logLikelihood - 1e-6);
  }
});

describe("copulas", () => {
  const model = garch({ distribution: "skew-t" });
  const margins = [skewT(6, -0.4), skewT(8, 0.3)];
  const random = seededRandom(8);
  const pairs = Array.from({ length: 2000 }, () => {
    const [radius, first] = [Math.sqrt(3 / (2 * random.gamma(2.5))), random.normal()];
    return [first, 0.6 * first + 0.8 * random.normal()].map(
      (x, i) => 0.01 * margins[i].quantile(studentT(5).cdf(radius * x)),
    );
  });
  const returns = tableOf({ A: pairs.map(([a]) => a), B: pairs.map(([, b]) => b) });
  const [student, normal] = ["t-copula", "normal-copula"].map((innovations) =>
    fitEstimator(ccc({ model, innovations }), returns, context()),
  );

  it("recover the degrees of freedom, and prefer the true family", () => {
    expect(Math.abs(1 / student.summary().parameters.nu - 1 / 5)).toBeLessThan(0.07);
    expect(student.summary().logLikelihood).toBeGreaterThan(normal.summary().logLikelihood + 10);
  });

  it("leave each asset its own skewed law, and join their tails", () => {
    const own = model.fit(Float64Array.from(pairs, ([a]) => a)).forecast();
    for (const p of [0.02, 0.98])
      expectRelative(student.forecast().portfolio(Float64Array.of(1, 0)).quantile(p), own.quantile(p), 0.06);
    const { data } = normal.forecast().scenarios().returns;
    const concordant = mean(
      Array.from({ length: 4999 }, (_, k) =>
        Math.sign((data[4 * k] - data[4 * k + 4]) * (data[4 * k + 1] - data[4 * k + 5])),
      ),
    );
    expect(concordant).toBeCloseTo((2 / Math.PI) * Math.asin(0.6), 1);
  });

  it.each(estimatorChecks(dcc({ model: "garch:distribution=t", innovations: "t-copula" }), sampleReturns(250, 3)))(
    "$name",
    ({ run }) => run(),
  );
});

it("the range of a random walk measures its variance", () => {
  const [random, highs, lows] = [seededRandom(1), [], []];
  for (let day = 0; day < 300; day++) {
    let level = 0;
    const path = new Float64Array(1000).map(() => (level += (0.01 * random.normal()) / Math.sqrt(1000)));
    highs.push(50 * Math.exp(Math.max(0, ...path)));
    lows.push(50 * Math.exp(Math.min(0, ...path)));
  }
  const { data } = rangeVariances(tableOf({ X: [NaN, 7, ...highs] }), tableOf({ X: [1, 7, ...lows] })).values;
  expect([...data.subarray(0, 2)]).toEqual([0, 0]);
  expectRelative(mean(data.subarray(2)), 1e-4, 0.12);
});
