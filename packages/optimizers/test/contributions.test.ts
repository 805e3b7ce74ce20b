import { type Vector, fromRows, sum } from "@tailfolio/core-linalg";
import { type Forecast, ellipticalForecast, scenarioForecast } from "@tailfolio/core-plugin";
import { describe, expect, it } from "vitest";
import { shortfallContributions, varianceContributions } from "../src/index.js";
import { expectClose, opaque, sampleForecast } from "./fixtures.js";

const sample = sampleForecast(250, 4, 2);
const weights = Float64Array.of(0.9, 0.5, -0.3, 0.2);

function byDifferences(forecast: Forecast, risk: (portfolio) => number): Vector {
  const at = (i: number, by: number) => risk(forecast.portfolio(weights.map((w, j) => (i === j ? w * (1 + by) : w))));
  const parts = weights.map((_, i) => at(i, 1e-7) - at(i, -1e-7));
  return parts.map((part) => part / sum(parts));
}

describe.each<[string, Forecast, number]>([
  ["scenarios", sample, 1e-7],
  ["a common shape", ellipticalForecast(sample.assets, sample.moments!), 1e-7],
  ["portfolios alone", opaque(ellipticalForecast(sample.assets, sample.moments!)), 1e-5],
])("under %s, for weights that do not sum to 1", (_, forecast, tolerance) => {
  it("shares of variance are those of differences", () =>
    expectClose(
      varianceContributions(forecast, weights)!,
      byDifferences(forecast, (law) => law.variance),
      tolerance,
    ));

  it("shares of shortfall are those of differences", () =>
    expectClose(
      shortfallContributions(forecast, weights, 0.03)!,
      byDifferences(forecast, (law) => law.tailMean("lower", 0.03)),
      tolerance,
    ));
});

it("the scenario on the boundary counts in part", () => {
  const rows = fromRows([
    [-0.1, 0],
    [0, -0.04],
    [0.01, 0.02],
    [0.03, 0.01],
  ]);
  // A tail of 0.375 holds the first row and half of the second: losses of 0.1 and 0.02.
  expectClose(
    shortfallContributions(scenarioForecast(["A", "B"], rows), Float64Array.of(1, 1), 0.375)!,
    [5 / 6, 1 / 6],
    1e-14,
  );
});

it("nothing held has no shares, and weights of the wrong length are refused", () => {
  expect(varianceContributions(sample, new Float64Array(4))).toBeUndefined();
  expect(() => shortfallContributions(sample, new Float64Array(3))).toThrow(/each of the 4 assets/);
});
