import {
  cholesky,
  choleskyInverse,
  choleskySolve,
  diagonal,
  dot,
  gram,
  matrix,
  sum,
  useSimd,
} from "@tailfolio/core-linalg";
import { context, fitEstimator } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { correlationOf, seededRandom } from "@tailfolio/core-stats";
import { afterEach, describe, expect, it } from "vitest";
import { aparch, dcc, egarch, garch, gjr } from "../src/index.js";
import { allEntries, pick } from "../src/multivariate/correlation/entries.js";
import { jointDensity } from "../src/multivariate/correlation/joint-density.js";
import { kernelLikelihood } from "../src/univariate/kernels/kernel-likelihood.js";
import type { SeriesLikelihood } from "../src/univariate/likelihood.js";
import { PROCESSES, expectRelative, simulatedSeries } from "./fixtures.js";

afterEach(() => useSimd(true));

describe.each([
  ["GARCH", garch()],
  ["ARCH-t", garch({ q: 0, distribution: "t" })],
  ["GJR", gjr({ fixed: { mu: 0 } })],
  ["GJR-t", gjr({ distribution: "t" })],
])("the SIMD likelihood of %s", (_, model) => {
  it.each([50, 51, 3001])("has the value and gradient of the general one on %i periods", (periods) => {
    const series = simulatedSeries(periods);
    const general = model.likelihood(series) as SeriesLikelihood;
    const fused = kernelLikelihood(general.coordinates, series)!;
    for (const beta of [0, 0.85, 0.999, 1]) {
      const point = general.pointOf({ mu: 2e-3, omega: 1e-5, alpha: 0.04, gamma: 0.1, beta, nu: 5 });
      const [got, wanted] = [point.slice(), point.slice()];
      expectRelative(fused.evaluate(point, got), general.evaluate(point, wanted), 1e-12);
      got.forEach((slope, i) => expectRelative(slope, wanted[i], 1e-9));
    }
  });

  it("leads to the same fit", () => {
    const series = simulatedSeries(1001);
    const fused = model.fit(series);
    useSimd(false);
    const plain = model.fit(series);
    expect(fused.logLikelihood).toBeCloseTo(plain.logLikelihood, 8);
    expectRelative(fused.forecast().variance, plain.forecast().variance, 1e-5);
  });
});

describe("the SIMD likelihood of EGARCH", () => {
  const usual = { mu: 2e-3, omega: -0.4, alpha: 0.15, gamma: -0.1, beta: 0.95 };
  const both = (series) => {
    const general = egarch().likelihood(series) as SeriesLikelihood;
    return [general, kernelLikelihood(general.coordinates, series)!] as const;
  };
  const expectSame = (series, parameters) => {
    const [general, fused] = both(series);
    const point = general.pointOf(parameters);
    const [got, wanted] = [point.slice(), point.slice()];
    expectRelative(fused.evaluate(point, got), general.evaluate(point, wanted), 1e-12);
    got.forEach((slope, i) => expectRelative(slope, wanted[i], 1e-9));
    return general.path.levels;
  };

  it.each([50, 251, 3001])("has the value and gradient of the general one on %i periods", (periods) => {
    for (const beta of [0, 0.95, 0.999])
      expectSame(simulatedSeries(periods), { ...usual, omega: 9 * (beta - 1), beta });
  });

  it("holds the log variance within reach as the general one does", () => {
    const levels = expectSame(simulatedSeries(200), { ...usual, omega: 0.5, beta: 0.99 });
    expect(levels[198]).toBe(levels[199]);
  });

  it("has the information that the general one finds by differences", () => {
    const [general, fused] = both(simulatedSeries(1001));
    const point = general.pointOf(usual);
    general.evaluate(point, point.slice());
    const wanted = general.information(point).data;
    fused.information!(point).data.forEach((entry, k) => expectRelative(entry, wanted[k], 1e-3));
  });

  it("leads to the same fit", () => {
    const series = simulatedSeries(1001);
    const fused = egarch().fit(series);
    useSimd(false);
    const plain = egarch().fit(series);
    expect(fused.logLikelihood).toBeCloseTo(plain.logLikelihood, 6);
    expectRelative(fused.forecast().variance, plain.forecast().variance, 1e-4);
  });

  it("is not used for a model that it does not cover", () => {
    const series = simulatedSeries(200);
    for (const options of [{ q: 0 }, { p: 2 }, { ar: 1 }, { distribution: "t" }, { fixed: { omega: -0.1 } }])
      expect(kernelLikelihood(egarch(options).likelihood(series).coordinates, series)).toBeUndefined();
  });
});

describe.each(PROCESSES)("the kernels of %s", (_, process, truth) => {
  it.each(["normal", "t", "skew-t", "ged", "nct", "skew-normal", "skew-ged"])(
    "under %s have the value and gradient of their twins",
    (distribution) => {
      for (const periods of [250, 251]) {
        const likelihood = process({ distribution, ar: 1 }).likelihood(simulatedSeries(periods));
        const shape = { nu: distribution.endsWith("ged") ? 1.3 : 5, lambda: -0.2, noncentrality: -0.6 };
        const point = likelihood.pointOf({ mu: 1e-3, ar1: 0.1, ...truth, ...shape });
        const [fast, plain] = [true, false].map((simd) => {
          useSimd(simd);
          const gradient = point.slice();
          return [likelihood.evaluate(point, gradient), ...gradient];
        });
        fast.forEach((value, i) => expectRelative(value, plain[i], i === 0 ? 1e-13 : 1e-9));
      }
    },
  );
});

it("APARCH's kernel takes a residual of exactly zero", () => {
  const series = simulatedSeries(300).map((value, t) => (t % 7 === 0 ? 0 : value));
  const [fast, plain] = [true, false].map((simd) => {
    useSimd(simd);
    return aparch({ distribution: "ged", fixed: { mu: 0 } }).fit(series).logLikelihood;
  });
  expect(fast).toBeCloseTo(plain, 6);
});

it.each([1, 2, 3, 6, 7, 30])("the SIMD density of %i assets is the plain one's, and Cholesky's", (size) => {
  const random = seededRandom(size);
  const normals = (length) => new Float64Array(length).map(() => random.normal());
  const square = gram(matrix(3 * size, size, normals(3 * size * size)));
  const [entries, residuals] = [allEntries(size), normals(size)];
  const q = pick(entries, square);
  const [fast, plain] = [true, false].map((simd) => {
    useSimd(simd);
    const [density, byQ, byResidual] = [jointDensity(entries), q.slice(), residuals.slice()];
    if (size > 1) {
      const indefinite = q.map((value, k) => (k === q.length - 1 ? 10 * Math.max(...q) : value));
      expect(density(indefinite, residuals, byQ)).toBeNaN();
    }
    return { value: density(q, residuals, byQ, byResidual), byQ, byResidual };
  });
  expect(fast).toEqual(plain);
  const factor = cholesky(correlationOf(square));
  const solved = choleskySolve(factor, residuals);
  expect(fast.value).toBeCloseTo(-sum(diagonal(factor).map(Math.log)) - 0.5 * dot(solved, residuals), 12);
  solved.forEach((value, i) => expect(fast.byResidual[i]).toBeCloseTo(-value, 12));
  const inverse = pick(entries, choleskyInverse(cholesky(square)));
  for (let k = size; k < entries.count; k++) {
    const [i, j] = [entries.rows[k], entries.columns[k]];
    expect(fast.byQ[k]).toBeCloseTo((solved[i] * solved[j]) / Math.sqrt(q[i] * q[j]) - inverse[k], 12);
  }
});

it("DCC's estimate is the same with and without SIMD", () => {
  // Both get the same margins, whose own kernels agree with their twins only to rounding.
  const margins = {};
  const model = { minObservations: 30, fit: (series, { name }) => (margins[name] ??= garch().fit(series)) };
  const [fast, plain] = [true, false].map((simd) => {
    useSimd(simd);
    const estimator = dcc({ model, asymmetric: true });
    return fitEstimator(estimator, sampleReturns(400, 5), context()).summary().parameters;
  });
  expect(fast).toEqual(plain);
});
