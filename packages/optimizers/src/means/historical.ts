// Expected returns from the window's own returns.
import { type Vector, diagonal, dot, multiplyTransposedVector, sum, eigenpairs } from "@tailfolio/core-linalg";
import { type Forecast, type Returns, defineMeanModel, z } from "@tailfolio/core-plugin";
import { columnMeans, covariance, demean, mean } from "@tailfolio/core-stats";

function overHorizon(means: Vector, { kind }: Returns, { horizon }: Forecast): Vector {
  return horizon === 1 ? means : means.map((value) => (kind === "log" ? horizon * value : (1 + value) ** horizon - 1));
}

export const sampleMean = defineMeanModel({
  name: "sample",
  description: "Each asset's mean over the window",
  create: () => ({ estimate: (returns, forecast) => overHorizon(columnMeans(returns.values), returns, forecast) }),
});

export const exponentialMean = defineMeanModel({
  name: "exponential",
  description: "Each asset's mean, with more weight on recent returns",
  options: {
    halfLife: z
      .number()
      .positive()
      .optional()
      .describe("The periods over which a return's weight halves. Default: a year"),
  },
  create: ({ halfLife }) => ({
    estimate(returns, forecast) {
      const { values, periodsPerYear } = returns;
      const weights = new Float64Array(values.rows).map(
        (_, t) => 0.5 ** ((values.rows - 1 - t) / (halfLife ?? periodsPerYear)),
      );
      const total = sum(weights);
      return overHorizon(
        multiplyTransposedVector(values, weights).map((value) => value / total),
        returns,
        forecast,
      );
    },
  }),
});

/**
 * The positive-part estimator, with Bock's (1975) constant for correlated errors: their total variance less twice
 * its largest eigenvalue. For independent assets of equal variance that is Lindley's n - 3.
 */
export const jamesStein = defineMeanModel({
  name: "james-stein",
  description: "The sample means, shrunk toward their average by as much as their noise warrants",
  create: () => ({
    estimate(returns, forecast) {
      const { rows, columns } = returns.values;
      const means = columnMeans(returns.values);
      const average = mean(means);
      const gaps = means.map((value) => value - average);
      // Only differences between assets are shrunk, so the noise that they share does not count.
      const relative = demean(returns.values, means);
      for (let t = 0; t < rows; t++) {
        const period = relative.data.subarray(t * columns, (t + 1) * columns);
        const common = mean(period);
        for (let i = 0; i < columns; i++) period[i] -= common;
      }
      const errors = covariance(relative);
      const noise = (sum(diagonal(errors)) - 2 * eigenpairs(errors).values[0]) / rows;
      const kept = noise > 0 ? Math.max(1 - noise / dot(gaps, gaps), 0) : 1;
      return overHorizon(
        gaps.map((gap) => average + kept * gap),
        returns,
        forecast,
      );
    },
  }),
});
