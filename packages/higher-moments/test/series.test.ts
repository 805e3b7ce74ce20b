import { column } from "@tailfolio/core-linalg";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { integrate, normalDensity, seededRandom, variance } from "@tailfolio/core-stats";
import { garch, gjr } from "@tailfolio/volatility";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { garchsk, gjrsk, gramCharlier } from "../src/index.js";
import { ShapeLikelihood } from "../src/series/likelihood.js";

const shapes = fc.tuple(fc.double({ min: -3, max: 3, noNaN: true }), fc.double({ min: 0, max: 12, noNaN: true }));
/** The paper's (7), (9) and (10), written out. */
const density = (s, k) => (z) =>
  (normalDensity(z) * (1 + (s / 6) * (z ** 3 - 3 * z) + ((k - 3) / 24) * (z ** 4 - 6 * z ** 2 + 3)) ** 2) /
  (1 + s ** 2 / 6 + (k - 3) ** 2 / 24);

describe("the squared Gram-Charlier law", () => {
  it("integrates to 1, and has the moments that quadrature gives", () => {
    fc.assert(
      fc.property(shapes, ([s, k]) => {
        const law = gramCharlier(s, k);
        const moment = (order, centre) => integrate((z) => (z - centre) ** order * density(s, k)(z), -14, 14);
        expect(integrate(law.density, -14, 14)).toBeCloseTo(1, 9);
        expect(law.mean).toBeCloseTo(moment(1, 0), 9);
        expect(law.variance).toBeCloseTo(moment(2, law.mean), 8);
        expect(law.skewness).toBeCloseTo(moment(3, law.mean) / law.variance ** 1.5, 8);
        expect(law.kurtosis).toBeCloseTo(moment(4, law.mean) / law.variance ** 2, 8);
      }),
    );
  });

  it("has the cdf, tail means and partial moments that quadrature gives", () => {
    fc.assert(
      fc.property(shapes, fc.constantFrom(0.01, 0.05, 0.4), ([s, k], alpha) => {
        const [law, f] = [gramCharlier(s, k), density(s, k)];
        const [low, high] = [law.quantile(alpha), law.quantile(1 - alpha)];
        expect(integrate(f, -14, low)).toBeCloseTo(alpha, 9);
        expect(law.tailMean("lower", alpha)).toBeCloseTo(integrate((z) => z * f(z), -14, low) / alpha, 7);
        expect(law.tailMean("upper", alpha)).toBeCloseTo(integrate((z) => z * f(z), high, 14) / alpha, 7);
        for (const degree of [2, 2.5])
          expect(law.lowerPartialMoment(degree, 0.3)).toBeCloseTo(
            integrate((z) => (0.3 - z) ** degree * f(z), -14, 0.3),
            7,
          );
      }),
    );
  });

  it("has variance 1.32 at s = 0 and k = 4", () => expect(gramCharlier(0, 4).variance).toBeCloseTo(1.32, 12));
});

const TRUTH = {
  ...{ mu: 0.05, ar1: 0.1, omega: 0.05, alpha: 0.03, gamma: 0.08, beta: 0.85 },
  ...{ skewOmega: -0.1, skewAlpha: 0.01, skewGamma: 0, skewBeta: 0.5 },
  ...{ kurtOmega: 1.7, kurtAlpha: 0.002, kurtGamma: 0.002, kurtBeta: 0.5 },
};

/** The paper's (1) to (6) and (11), written out: over given returns, or drawing them. */
function walk(p, periods, valueAt, first = { h: 1, s: 0, k: 3 }) {
  let [{ h, s, k }, previous, logLikelihood] = [first, p.mu, 0];
  const values = new Float64Array(periods).map((_, t) => {
    const location = p.mu + p.ar1 * (previous - p.mu);
    previous = valueAt(t, location, h, s, k);
    const z = (previous - location) / Math.sqrt(h);
    logLikelihood += Math.log(density(s, k)(z) / Math.sqrt(h));
    const loss = Number(z < 0);
    h = p.omega + (p.alpha + p.gamma * loss) * h * z ** 2 + p.beta * h;
    s = p.skewOmega + (p.skewAlpha + p.skewGamma * loss) * z ** 3 + p.skewBeta * s;
    k = p.kurtOmega + (p.kurtAlpha + p.kurtGamma * loss) * z ** 4 + p.kurtBeta * k;
    return previous;
  });
  return { values, logLikelihood, next: { location: p.mu + p.ar1 * (previous - p.mu), h, s, k } };
}

function simulated(periods, seed) {
  const random = seededRandom(seed);
  return walk(
    TRUTH,
    periods,
    (_, location, h, s, k) => location + Math.sqrt(h) * gramCharlier(s, k).quantile(random.uniform()),
  ).values;
}

describe("GJRSK", () => {
  it("has the gradient that finite differences give", () => {
    const likelihood = new ShapeLikelihood(gjr({ ar: 1 }).likelihood(simulated(300, 1)), true);
    const point = likelihood.pointOf({ ...TRUTH, skewGamma: 0.01 });
    const gradient = point.slice();
    expect(likelihood.evaluate(point, gradient)).toBeCloseTo(
      likelihood.terms(point).reduce((a, b) => a + b),
      8,
    );
    gradient.forEach((slope, i) => {
      const at = (shift) =>
        likelihood.evaluate(
          point.map((value, j) => (i === j ? value + shift : value)),
          point.slice(),
        );
      expect((at(1e-7) - at(-1e-7)) / 2e-7 / slope).toBeCloseTo(1, 4);
    });
  });

  it("recovers simulated parameters within their standard errors", () => {
    const fit = gjrsk().fit(simulated(20_000, 2));
    const errors = fit.standardErrors().robust;
    expect(fit.converged).toBe(true);
    expect(Object.keys(errors)).toEqual(expect.arrayContaining(["ar1", "gamma", "beta", "skewAlpha", "skewOmega"]));
    for (const [name, error] of Object.entries(errors))
      expect(Math.abs(fit.parameters[name] - TRUTH[name]), name).toBeLessThan(3.5 * error);
    expect(errors.beta).toBeLessThan(0.02);
  });

  it("reports the likelihood and, after advancing, the forecast of the paper's equations", () => {
    const series = simulated(400, 3);
    const sample = series.slice(0, 390);
    const fit = gjrsk().fit(sample);
    const p = fit.parameters;
    const squares = sample.map((value, t) => (value - p.mu - p.ar1 * ((sample[t - 1] ?? p.mu) - p.mu)) ** 2);
    const first = {
      h: p.omega + ((p.alpha + p.gamma / 2 + p.beta) * squares.reduce((a, b) => a + b)) / 390,
      s: p.skewOmega - p.skewGamma * Math.sqrt(2 / Math.PI),
      k: p.kurtOmega + 3 * (p.kurtAlpha + p.kurtGamma / 2 + p.kurtBeta),
    };
    expect(fit.logLikelihood).toBeCloseTo(walk(p, 390, (t) => series[t], first).logLikelihood, 7);
    const advanced = fit.advance(series.slice(390, 393)).advance(series.slice(393));
    for (const [periods, law] of [
      [400, advanced.forecast()],
      [395, advanced.distributionAt(395)],
      [200, advanced.distributionAt(200)],
    ]) {
      const { location, h, s, k } = walk(p, periods, (t) => series[t], first).next;
      expect(law.quantile(0.05)).toBeCloseTo(location + Math.sqrt(h) * gramCharlier(s, k).quantile(0.05), 9);
    }
  });

  it("forecasts the variance that its simulated paths have", () => {
    const fit = gjrsk().fit(simulated(2000, 4));
    const random = seededRandom(9);
    const thirds = Array.from({ length: 8000 }, () => fit.simulate(3, random)[2]);
    expect(Math.abs(variance(thirds) / fit.forecastPath(3).variances[2] - 1)).toBeLessThan(0.07);
  });

  it("is never less likely than a model that it nests", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 1e6 }), fc.constantFrom(60, 120, 300), (seed, periods) => {
        const series = column(sampleReturns(periods, 3, seed).values, 0);
        const [plain, leveraged, shaped, both] = [garch({ ar: 1 }), gjr({ ar: 1 }), garchsk(), gjrsk()].map(
          (model) => model.fit(series).logLikelihood,
        );
        expect(Math.min(shaped - plain, both - leveraged, both - shaped)).toBeGreaterThan(-1e-8);
      }),
    );
  });
});
