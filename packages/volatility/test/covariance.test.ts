import { toRows } from "@tailfolio/core-linalg";
import { context, fitEstimator } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { describe, expect, it } from "vitest";
import { collapse, ewma, gjr, ledoitWolf } from "../src/index.js";
import { expectRelative, square } from "./fixtures.js";

const [PERIODS, SIZE] = [400, 5];
const returns = sampleReturns(PERIODS, SIZE);
const total = (values) => values.flat().reduce((a, b) => a + b);
const rows = toRows(returns.values);
const centred = rows.map((row) => row.map((value, j) => value - total(rows.map((other) => other[j])) / PERIODS));
const sample = square(SIZE, (i, j) => total(centred.map((x) => x[i] * x[j])) / PERIODS);
const expectCovariance = (fit, wanted) =>
  fit
    .forecast()
    .moments()
    .covariance.data.forEach((entry, k) => expectRelative(entry, wanted.flat()[k], 1e-6));

const meanCorrelation =
  (total(square(SIZE, (i, j) => sample[i][j] / Math.sqrt(sample[i][i] * sample[j][j]))) - SIZE) / (SIZE * (SIZE - 1));
const meanVariance = total(sample.map((row, i) => row[i])) / SIZE;

// Each target as a function of the sample covariance. Ledoit and Wolf take the two means above as known.
describe.each([
  ["identity", () => square(SIZE, (i, j) => (i === j ? meanVariance : 0))],
  [
    "constant-correlation",
    (s) => square(SIZE, (i, j) => (i === j ? 1 : meanCorrelation) * Math.sqrt(s[i][i] * s[j][j])),
  ],
  ["single-factor", (s) => square(SIZE, (i, j) => (i === j ? s[i][i] : (total(s[i]) * total(s[j])) / total(s)))],
])("Ledoit and Wolf's %s target", (target, targetOf) => {
  it("is given the share that the delta method finds by differences", () => {
    const prior = targetOf(sample);
    const errors = centred.map((x) => {
      const surprise = square(SIZE, (i, j) => x[i] * x[j] - sample[i][j]);
      const [up, down] = [1e-6, -1e-6].map((step) =>
        targetOf(square(SIZE, (i, j) => sample[i][j] + step * surprise[i][j])),
      );
      return total(square(SIZE, (i, j) => surprise[i][j] * (surprise[i][j] - (up[i][j] - down[i][j]) / 2e-6)));
    });
    const share = total(errors) / PERIODS ** 2 / total(square(SIZE, (i, j) => (prior[i][j] - sample[i][j]) ** 2));
    expect(share > 0 && share < 1, `a share of ${share} would be clipped`).toBe(true);
    const fit = fitEstimator(ledoitWolf({ target }), returns, context());
    expectRelative(fit.summary().parameters.shrinkage, share, 1e-6);
    expectCovariance(
      fit,
      square(SIZE, (i, j) => ((share * prior[i][j] + (1 - share) * sample[i][j]) * PERIODS) / (PERIODS - 1)),
    );
  });
});

it("ewma is RiskMetrics' recursion", () => {
  const wanted = centred.reduce((held, x) => square(SIZE, (i, j) => 0.99 * held[i][j] + 0.01 * x[i] * x[j]), sample);
  expectCovariance(fitEstimator(ewma({ lambda: 0.99 }), returns, context()), wanted);
});

it("collapse forecasts what its model does on the portfolio's own history", () => {
  const weights = Float64Array.of(0.5, 0.3, 0, 0.1, 0.1);
  const model = gjr({ distribution: "t" });
  const direct = model.fit(Float64Array.from(rows, (row) => total(row.map((value, j) => value * weights[j]))));
  const forecast = fitEstimator(collapse({ model }), returns, context()).forecast();
  expectRelative(forecast.portfolio(weights).quantile(0.01), direct.forecast().quantile(0.01), 1e-5);
});
