import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as stats from "../src/index.js";
import { selectRank } from "../src/order-statistics.js";
import { upperGamma } from "../src/special-functions.js";

describe("special functions", () => {
  it("match known values", () => {
    expect(stats.logGamma(0.5)).toBeCloseTo(Math.log(Math.PI) / 2, 13);
    expect(stats.logGamma(16)).toBeCloseTo(Math.log(1307674368000), 12);
    expect(stats.digamma(1)).toBeCloseTo(-0.5772156649015329, 13);
    expect(stats.chiSquaredTail(3.841458820694124, 1)).toBeCloseTo(0.05, 13);
    expect(stats.normalQuantile(0.975)).toBeCloseTo(1.959963984540054, 13);
    expect(stats.normalCdf(-8) / 6.220960574271785e-16).toBeCloseTo(1, 12);
  });

  it("match quadrature", () => {
    const shape = fc.double({ min: 1, max: 30, noNaN: true });
    fc.assert(
      fc.property(shape, shape, fc.double({ min: 0.01, max: 0.99, noNaN: true }), (a, b, x) => {
        const beta = (u) => u ** (a - 1) * (1 - u) ** (b - 1);
        expect(stats.incompleteBeta(x, a, b)).toBeCloseTo(
          stats.integrate(beta, 0, x) / stats.integrate(beta, 0, 1),
          10,
        );
        const gamma = (u) => Math.exp((a - 1) * Math.log(u) - u - stats.logGamma(a));
        expect(upperGamma(a, b)).toBeCloseTo(stats.integrate(gamma, b, Infinity), 10);
        const z = 16 * x - 12;
        expect(stats.normalCdf(z) / stats.integrate(stats.normalDensity, -Infinity, z)).toBeCloseTo(1, 11);
        expect(stats.normalQuantile(stats.normalCdf(z))).toBeCloseTo(z, 10);
      }),
    );
  });
});

describe("random numbers", () => {
  it("repeat for a seed and differ between derived seeds", () => {
    const draw = (seed) => stats.seededRandom(seed).uniform();
    expect(draw(1)).toBe(draw(1));
    expect(draw(stats.deriveSeed(1, "2020-01-02"))).not.toBe(draw(stats.deriveSeed(1, "2020-01-03")));
  });

  it("have the moments of their laws, within four standard errors", () => {
    const random = stats.seededRandom(7);
    const count = 100_000;
    for (const [draw, mean, variance, kurtosis] of [
      [() => random.uniform(), 0.5, 1 / 12, 1.8],
      [() => random.normal(), 0, 1, 3],
      [() => random.gamma(0.6), 0.6, 0.6, 13],
      [() => random.gamma(4), 4, 4, 4.5],
    ]) {
      const sample = Float64Array.from({ length: count }, draw);
      expect(Math.abs(stats.mean(sample) - mean)).toBeLessThan(4 * Math.sqrt(variance / count));
      expect(Math.abs(stats.variance(sample) / variance - 1)).toBeLessThan(4 * Math.sqrt((kurtosis - 1) / count));
    }
  });
});

describe("distributions", () => {
  it("give the normal's partial moments and tail means as quadrature does", () => {
    const law = stats.normal(0.3, 2);
    for (const degree of [1, 2, 3.5]) {
      const wanted = stats.integrate((x) => ((1 - x) ** degree * stats.normalDensity((x - 0.3) / 2)) / 2, -Infinity, 1);
      expect(law.lowerPartialMoment(degree, 1)).toBeCloseTo(wanted, 9);
    }
    expect(law.tailMean("lower", 0.05)).toBeCloseTo(stats.integrate((p) => law.quantile(p), 0, 0.05) / 0.05, 9);
    expect(stats.quantileByNewton(stats.standardNormal, 0.001, 30)).toBeCloseTo(stats.normalQuantile(0.001), 11);
  });

  it("weigh a sample's boundary observation fractionally", () => {
    const outcomes = Float64Array.of(3, -4, 1, -2, 5);
    for (const law of [stats.empirical(outcomes), stats.discrete(outcomes, new Float64Array(5).fill(0.2))]) {
      expect([law.quantile(0.2), law.quantile(0.3), law.quantile(1)]).toEqual([-4, -2, 5]);
      expect(law.tailMean("lower", 0.3)).toBeCloseTo((-4 * 0.2 - 2 * 0.1) / 0.3, 12);
      expect(law.tailMean("upper", 0.3)).toBeCloseTo((5 * 0.2 + 3 * 0.1) / 0.3, 12);
    }
  });

  it("select the same order statistic as a sort", () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1 }), fc.nat(), (values, index) => {
        const rank = index % values.length;
        expect(selectRank(Float64Array.from(values), rank)).toBe(Float64Array.from(values).sort()[rank]);
      }),
    );
  });
});

it("fastExp is Math.exp to rounding, inside its table and beyond", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: -6e8, max: 6e8 }),
      (k) => Math.abs(stats.fastExp(k / 1e7) / Math.exp(k / 1e7) - 1) < 5e-16,
    ),
    { numRuns: 5000 },
  );
  expect([NaN, -Infinity, Infinity, 0].map(stats.fastExp)).toEqual([NaN, 0, Infinity, 1]);
});

it("a normal mixture's quantile inverts its cdf, also across gaps between the centres", () => {
  const sizes = fc.constantFrom(1, 3, 500);
  const spreads = fc.constantFrom(0.01, 0.3, 5);
  const tails = fc.constantFrom(1e-6, 0.01, 0.05, 0.5, 0.99);
  fc.assert(
    fc.property(fc.nat(), sizes, spreads, tails, (seed, size, spread, p) => {
      const random = stats.seededRandom(seed);
      const law = stats.normalMixture(
        new Float64Array(size).map(() => random.normal() ** 3),
        spread,
      );
      expect(law.cdf(law.quantile(p)) / p).toBeCloseTo(1, 10);
    }),
    { numRuns: 400 },
  );
});
