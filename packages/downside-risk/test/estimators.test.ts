import { column, diagonal, fromColumns } from "@tailfolio/core-linalg";
import { type Estimator, type Returns, context, fitEstimator, momentsOf } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { correlationOf, seededRandom } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { nextValue, selectAutoregression } from "../src/estimators/autoregression.js";
import { arSemivariance, lowerPartialMoment, lpmMatrix } from "../src/index.js";

const returns = sampleReturns();
const forecastOf = (estimator: Estimator, data: Returns = returns, note: (message: string) => void = () => undefined) =>
  fitEstimator(estimator, data, context({ note })).forecast();
const withColumns = (...columns: number[][]): Returns => ({
  ...sampleReturns(columns[0].length, columns.length),
  values: fromColumns(columns),
});

describe("lpm-matrix", () => {
  it("has the moments on its diagonal and the sample's correlations", () => {
    const moment = lowerPartialMoment(column(returns.values, 0), 3.5);
    const forecast = forecastOf(lpmMatrix({ degree: 3.5 }));
    expect(forecast.riskMatrix!().data[0] / moment).toBeCloseTo(1, 12);
    expect(correlationOf(forecast.riskMatrix!()).data[1]).toBeCloseTo(
      correlationOf(momentsOf(forecast).covariance).data[1],
      12,
    );
    expect(forecastOf(lpmMatrix({ degree: 3.5, root: "degree" })).riskMatrix!().data[0]).toBeCloseTo(
      moment ** (2 / 3.5),
      12,
    );
  });

  it("says when an asset never fell short", () => {
    const notes: string[] = [];
    forecastOf(lpmMatrix(), withColumns([0.01, 0.02, 0.01], [0.01, -0.02, 0]), (note) => void notes.push(note));
    expect(notes).toEqual([expect.stringMatching(/^asset 1 never fell/)]);
  });
});

describe("ar-semivariance", () => {
  it("recovers a simulated autoregression", () => {
    const random = seededRandom(2);
    const series = new Float64Array(5000);
    for (let t = 2; t < series.length; t++)
      series[t] = 1 + 0.5 * series[t - 1] - 0.3 * series[t - 2] + 0.5 * random.normal();
    const coefficients = selectAutoregression(series, 5);
    expect(coefficients.length).toBeGreaterThanOrEqual(3);
    coefficients.forEach((value, k) => expect(value).toBeCloseTo([1, 0.5, -0.3][k] ?? 0, 1));
    expect(nextValue(Float64Array.of(1, 0.5, -0.3), Float64Array.of(9, 10, 2))).toBeCloseTo(-1, 12);
  });

  it("is the semivariance at order 0", () => {
    const [own, historical] = [arSemivariance({ maxOrder: 0 }), lpmMatrix()].map(
      (estimator) => forecastOf(estimator).riskMatrix!().data,
    );
    own.forEach((value, k) => expect(value / historical[k]).toBeCloseTo(1, 12));
  });

  it("floors a forecast of no risk, and copes with a single loss", () => {
    const alternating = Array.from({ length: 40 }, (_, t) => (t % 2 ? -0.02 : 0.02));
    const once = Array.from({ length: 40 }, (_, t) => (t === 39 ? -0.02 : 0.01));
    const [floored, single] = diagonal(forecastOf(arSemivariance(), withColumns(alternating, once)).riskMatrix!());
    expect(floored).toBeCloseTo(0.1 * 0.0002, 12);
    expect(single).toBeCloseTo(0.0004 / 40, 12);
  });

  it("refuses a window that is too short", () =>
    expect(() => forecastOf(arSemivariance(), sampleReturns(12))).toThrow(/at least 18/));
});
