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
