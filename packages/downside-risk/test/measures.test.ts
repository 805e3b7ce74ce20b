import { column, fromRows, multiplyVector, toRows } from "@tailfolio/core-linalg";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  coLowerPartialMoments,
  conditionalDrawdown,
  expectedShortfall,
  lowerPartialMoment,
  omegaRatio,
  semideviation,
  valueAtRisk,
} from "../src/index.js";

const returns = [0.02, -0.04, 0.01, -0.01, 0.07];
const value = fc.integer({ min: -500, max: 500 }).map((k) => k / 1000);
const series = fc.array(value, { minLength: 1, maxLength: 60 });
const alphas = fc.integer({ min: 1, max: 100 }).map((k) => k / 100);

describe("worked by hand", () => {
  it.each([
    ["LPM of degree 1", lowerPartialMoment(returns, 1), 0.05 / 5],
    ["LPM of degree 1.5 below 1%", lowerPartialMoment(returns, 1.5, 0.01), (0.05 ** 1.5 + 0.02 ** 1.5) / 5],
    ["semideviation", semideviation(returns), Math.sqrt(0.0017 / 5)],
    ["VaR", valueAtRisk(returns, 0.3), 0.01],
    ["shortfall, with half of the boundary", expectedShortfall(returns, 0.3), (0.04 + 0.005) / 1.5],
    ["drawdown", conditionalDrawdown(returns, 0.6), (0.04 + 0.04 + 0.03) / 3],
    ["drawdown from the start", conditionalDrawdown([-0.1, 0.2], 0.5), 0.1],
    ["Omega", omegaRatio(returns), 2],
  ])("%s", (_, actual, expected) => expect(actual).toBeCloseTo(expected, 14));

  it("the co-LPM matrix", () => {
    const rows = toRows(
      coLowerPartialMoments(
        fromRows([
          [-1, 2],
          [3, -2],
        ]),
        3,
      ),
    );
    expect(rows).toEqual([
      [0.5, -1],
      [-6, 4],
    ]);
  });
});

describe("properties", () => {
  it("shortfall is at least VaR", () =>
    fc.assert(fc.property(series, alphas, (x, alpha) => expectedShortfall(x, alpha) >= valueAtRisk(x, alpha) - 1e-12)));

  it("shortfall and conditional drawdown are subadditive", () =>
    fc.assert(
      fc.property(fc.array(fc.tuple(value, value), { minLength: 1, maxLength: 60 }), alphas, (pairs, alpha) => {
        const both = fromRows(pairs);
        const total = multiplyVector(both, Float64Array.of(1, 1));
        for (const risk of [expectedShortfall, conditionalDrawdown])
          expect(risk(total, alpha)).toBeLessThanOrEqual(
            risk(column(both, 0), alpha) + risk(column(both, 1), alpha) + 1e-10,
          );
      }),
    ));

  it("LPM rises with the target", () =>
    fc.assert(
      fc.property(
        series,
        alphas,
        value,
        alphas,
        (x, degree, target, rise) =>
          lowerPartialMoment(x, 5 * degree, target + rise) >= lowerPartialMoment(x, 5 * degree, target),
      ),
    ));

  it("the co-LPM diagonal is each asset's LPM", () => {
    const { values } = sampleReturns();
    expect(
      coLowerPartialMoments(values, 2.5, 0.001).data[5] / lowerPartialMoment(column(values, 1), 2.5, 0.001),
    ).toBeCloseTo(1, 12);
  });
});

it("refuses bad input", () => {
  expect(() => semideviation([])).toThrow(/at least one/);
  expect(() => expectedShortfall([0.1, NaN])).toThrow(/Return 2 is NaN/);
  expect(() => valueAtRisk(returns, 5)).toThrow(/0\.05/);
  expect(() => lowerPartialMoment(returns, -1)).toThrow(/degree/);
});
