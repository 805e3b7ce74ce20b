import fc from "fast-check";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hasRealData, realData } from "../../../tools/testing/real-data.js";
import {
  centredNoncentralT,
  incompleteBeta,
  integrate,
  noncentralT,
  noncentralTLogDensity,
  seededRandom,
} from "../src/index.js";

const between = (min, max) => fc.double({ min, max, noNaN: true });
const expectRelative = (actual, expected, tolerance) =>
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThan(tolerance);

describe("the noncentral t", () => {
  it("is Student's t without noncentrality, far into the tail", () => {
    for (const nu of [1.05, 2, 4.5, 30, 400]) {
      for (const t of [-6, -2, -0.1])
        expectRelative(noncentralT(nu, 0).cdf(t), incompleteBeta(nu / (nu + t * t), nu / 2, 0.5) / 2, 1e-9);
    }
    expectRelative(noncentralT(2, 0).quantile(1e-9), (2e-9 - 1) / Math.sqrt(2e-9 * (1 - 1e-9)), 1e-9);
  });

  it("has a cdf and partial moments that are integrals of its density", () => {
    fc.assert(
      fc.property(between(3, 200), between(-3, 3), between(-3, 3), (nu, noncentrality, x) => {
        const law = centredNoncentralT(nu, noncentrality);
        for (const degree of [0, 1, 1.5, 2]) {
          const integral = integrate((u) => u ** degree * law.density(x - u), 0, Infinity);
          expectRelative(law.lowerPartialMoment(degree, x), integral, 1e-8);
        }
      }),
    );
  });

  it("keeps its mass and mean at extreme shapes", () => {
    for (const [nu, noncentrality] of [
      [1.5, -8],
      [3, 20],
      [5000, 4],
    ]) {
      const law = noncentralT(nu, noncentrality);
      const median = law.quantile(0.5);
      expect(integrate((x) => law.density(x), -Infinity, median)).toBeCloseTo(0.5, 8);
      expectRelative(
        law.lowerPartialMoment(1, median) + law.mean - median,
        noncentralT(nu, -noncentrality).lowerPartialMoment(1, -median),
        1e-9,
      );
    }
  });

  it("has the moments of its density", () => {
    const law = centredNoncentralT(7, -0.8);
    const moment = (order) => integrate((x) => x ** order * law.density(x), -Infinity, Infinity);
    expect(moment(1)).toBeCloseTo(0, 9);
    expectRelative(law.variance, moment(2), 1e-9);
    expectRelative(law.skewness, moment(3) / moment(2) ** 1.5, 1e-8);
    expectRelative(law.kurtosis, moment(4) / moment(2) ** 2, 1e-8);
    expect(noncentralT(4, 1).kurtosis).toBe(Infinity);
    expect(noncentralT(2, 1).lowerPartialMoment(2, 0)).toBe(Infinity);
  });

  it("inverts its cdf, and mirrors with the noncentrality", () => {
    fc.assert(
      fc.property(between(1.1, 100), between(-2, 2), between(1e-4, 0.9999), (nu, noncentrality, p) => {
        const law = centredNoncentralT(nu, noncentrality);
        expectRelative(law.cdf(law.quantile(p)), p, 1e-9);
        expectRelative(law.tailMean("upper", p), -centredNoncentralT(nu, -noncentrality).tailMean("lower", p), 1e-7);
      }),
    );
  });

  it("differentiates its log density", () => {
    fc.assert(
      fc.property(between(-20, 20), between(2, 100), between(-3, 3), (...point) => {
        const gradient = new Float64Array(3);
        const at = ([t, nu, noncentrality], out?) => noncentralTLogDensity(nu, noncentrality)(t, out);
        at(point, gradient);
        const bumped = (k, step) => at(point.map((value, i) => (i === k ? value + step : value)) as typeof point);
        gradient.forEach((slope, k) => expect(slope).toBeCloseTo((bumped(k, 1e-4) - bumped(k, -1e-4)) / 2e-4, 6));
      }),
    );
  });

  it("draws from its own law", () => {
    const law = centredNoncentralT(4, -0.7);
    const random = seededRandom(3);
    const draws = Array.from({ length: 40_000 }, () => law.sample(random));
    for (const p of [0.01, 0.25, 0.5, 0.95]) {
      const quantile = law.quantile(p);
      const share = draws.filter((x) => x <= quantile).length / draws.length;
      expect(Math.abs(share - p)).toBeLessThan(3.5 * Math.sqrt((p * (1 - p)) / draws.length));
    }
  });

  it("refuses a shape with no mean", () => {
    expect(() => noncentralT(1, 0)).toThrow(/above 1/);
    expect(() => noncentralT(5, NaN)).toThrow(/noncentrality/);
  });
});

describe.skipIf(!hasRealData)("the noncentral t beside SciPy's", () => {
  it("agrees to the eight digits given", () => {
    const lines = readFileSync(realData("../cases/noncentral-t-by-scipy.csv"), "utf8").trim().split("\n").slice(1);
    expect(lines).toHaveLength(20);
    for (const line of lines) {
      const [nu, noncentrality, mean, ...expected] = line.split(",").map(Number);
      const law = noncentralT(nu, noncentrality);
      expect(law.mean).toBeCloseTo(mean, 6);
      [law.density(-2), law.cdf(-2), law.quantile(0.05), law.tailMean("lower", 0.05)].forEach((value, k) =>
        expectRelative(value, expected[k], 1e-7),
      );
    }
  });
});
