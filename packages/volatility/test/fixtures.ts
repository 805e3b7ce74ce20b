import { type Matrix, cholesky, fromRows, multiplyVector } from "@tailfolio/core-linalg";
import type { Returns } from "@tailfolio/core-plugin";
import { seededRandom } from "@tailfolio/core-stats";
import { expect } from "vitest";
import { aparch, egarch, garch, gjr } from "../src/index.js";

export const PROCESSES = [
  ["garch", garch, { omega: 2e-6, alpha: 0.08, beta: 0.9 }],
  ["gjr", gjr, { omega: 2e-6, alpha: 0.03, gamma: 0.1, beta: 0.9 }],
  ["egarch", egarch, { omega: -0.27, alpha: 0.15, gamma: -0.08, beta: 0.97 }],
  ["aparch", aparch, { omega: 4e-5, alpha: 0.08, gamma: 0.4, beta: 0.9, delta: 1.4 }],
] as const;

export const LAWS = [
  ["normal", {}],
  ["t", { nu: 6 }],
  ["skew-t", { nu: 6, lambda: -0.2 }],
  ["ged", { nu: 1.4 }],
  ["nct", { nu: 6, noncentrality: -0.5 }],
] as const;

export const simulatedSeries = (periods: number, seed = 1) =>
  gjr({ distribution: "t" }).simulate({ mu: 4e-4, ...PROCESSES[1][2], nu: 7 }, periods, seededRandom(seed));

export function expectRelative(got: number, wanted: number, tolerance: number, label?: string) {
  expect(Math.abs(got / wanted - 1), label).toBeLessThan(tolerance);
}

export function expectGradient(
  likelihood: { evaluate(point: Float64Array, gradient: Float64Array): number },
  point: Float64Array,
) {
  const gradient = new Float64Array(point.length);
  expect(likelihood.evaluate(point, gradient)).toBeGreaterThan(-Infinity);
  point.forEach((_, i) => {
    const at = (shift: number) =>
      likelihood.evaluate(
        point.map((value, j) => (i === j ? value + shift : value)),
        point.slice(),
      );
    const differenced = (at(1e-6) - at(-1e-6)) / 2e-6;
    expect(Math.abs(gradient[i] - differenced), `coordinate ${i}`).toBeLessThan(1e-5 * (1 + Math.abs(differenced)));
  });
}

export function returnsOf(values: Matrix): Returns {
  const label = (count: number, prefix: string) => Array.from({ length: count }, (_, k) => `${prefix}${k + 1}`);
  return {
    assets: label(values.columns, "A"),
    dates: label(values.rows, ""),
    values,
    kind: "log",
    periodsPerYear: 252,
  };
}

/** Returns from a covariance that `next` updates, written here from the formulas and apart from the package's recursion. */
export function simulatedPanel(
  periods: number,
  first: number[][],
  next: (shocks: number[]) => number[][],
  nu?: number,
) {
  const random = seededRandom(7);
  const rows: number[][] = [];
  for (let t = 0, covariance = first; t < periods; t++) {
    const mixing = nu ? Math.sqrt((nu - 2) / (2 * random.gamma(nu / 2))) : 1;
    const draws = Float64Array.from(first, () => mixing * random.normal());
    rows.push([...multiplyVector(cholesky(fromRows(covariance))!, draws)]);
    covariance = next(rows[t]);
  }
  return returnsOf(fromRows(rows));
}

export const square = (size: number, entry: (i: number, j: number) => number) =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));

/** GARCH(1,1) variances around the correlation of a matrix that `update` moves with the standardised shocks. */
export function simulatedCorrelations(
  periods: number,
  size: number,
  update: (q: number[][], u: number[]) => number[][],
  nu?: number,
) {
  let q = square(size, target);
  let variances = new Array<number>(size).fill(1e-4);
  const covariance = () =>
    square(size, (i, j) => q[i][j] * Math.sqrt((variances[i] * variances[j]) / (q[i][i] * q[j][j])));
  const next = (shocks: number[]) => {
    q = update(
      q,
      shocks.map((shock, i) => shock / Math.sqrt(variances[i])),
    );
    variances = variances.map((variance, i) => 2e-6 + 0.08 * shocks[i] ** 2 + 0.9 * variance);
    return covariance();
  };
  return simulatedPanel(periods, covariance(), next, nu);
}

export const target = (i: number, j: number) => (i === j ? 1 : 0.4);

export const simulatedDcc = (periods: number, size: number, nu?: number) =>
  simulatedCorrelations(
    periods,
    size,
    (q, u) => square(size, (i, j) => 0.03 * target(i, j) + 0.04 * u[i] * u[j] + 0.93 * q[i][j]),
    nu,
  );
