import { normalQuantile, seededRandom, standardNormal } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { baselTrafficLight, christoffersenTest, kupiecTest, testCoverage } from "../src/index.js";

describe("tests of VaR", () => {
  it("give Rombouts and Verbeek's Kupiec p-values", () => {
    expect(kupiecTest(117, 2000, 0.05).pValue).toBeCloseTo(0.089, 3);
    expect(kupiecTest(19, 2000, 0.01).pValue).toBeCloseTo(0.821, 3);
    expect(kupiecTest(13, 500, 0.01).pValue).toBeCloseTo(0.003, 3);
  });

  it("survive no failures and very long samples", () => {
    expect(kupiecTest(0, 250, 0.01).statistic).toBeCloseTo(-500 * Math.log(0.99), 12);
    expect(kupiecTest(50_000, 1_000_000, 0.05).pValue).toBe(1);
    expect(christoffersenTest(new Array(100).fill(false), 0.01).independence.pValue).toBe(1);
  });

  it("reject failures that come at the right rate but together", () => {
    const clustered = Array.from({ length: 1000 }, (_, t) => t % 200 < 10);
    expect(christoffersenTest(clustered, 0.05).independence.pValue).toBeLessThan(1e-10);
  });

  it("give the Basel Committee's table", () => {
    expect([4, 5, 9, 10].map((failures) => baselTrafficLight(failures, 250, 0.01).zone)).toEqual([
      "green",
      "yellow",
      "yellow",
      "red",
    ]);
    expect(baselTrafficLight(4, 250, 0.01).cumulativeProbability).toBeCloseTo(0.8922, 4);
  });

  it("reject a right model about 5 times in 100, and a shortfall that is too low far more often", () => {
    const random = seededRandom(3);
    const [runs, periods] = [300, 1000];
    const constant = (value) => new Float64Array(periods).fill(value);
    const simulate = (shortfall) => {
      const forecasts = {
        valueAtRisk: constant(-normalQuantile(0.05)),
        expectedShortfall: constant(shortfall),
        volatility: constant(1),
      };
      return testCoverage(
        { ...forecasts, realised: constant(0).map(() => random.normal()) },
        0.05,
        random.integer(1e9),
      );
    };
    const right = Array.from({ length: runs }, () => simulate(standardNormal.tailMean("upper", 0.05)));
    for (const test of ["kupiec", "conditionalCoverage", "shortfall"]) {
      const rate = right.filter((coverage) => coverage[test].pValue < 0.05).length / runs;
      expect(Math.abs(rate - 0.05), test).toBeLessThan(3 * Math.sqrt((0.05 * 0.95) / runs));
    }
    expect(
      Array.from({ length: 20 }, () => simulate(1.85)).filter(({ shortfall }) => shortfall.pValue < 0.05).length,
    ).toBeGreaterThan(17);
  });
});
