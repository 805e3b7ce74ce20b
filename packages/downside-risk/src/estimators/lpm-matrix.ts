import { column } from "@tailfolio/core-linalg";
import {
  type Fit,
  type FitContext,
  type Returns,
  defineEstimator,
  independentPaths,
  slideWindow,
  z,
} from "@tailfolio/core-plugin";
import { lowerPartialMoment } from "../measures.js";
import { downsideForecast } from "./downside-forecast.js";

/** Moreno, Marco and Olmeda's models 3, 5, 6 and 7. */
export const lpmMatrix = defineEstimator({
  name: "lpm-matrix",
  description: "A risk matrix from each asset's lower partial moment and the sample correlations",
  options: {
    degree: z
      .number()
      .positive()
      .max(50)
      .default(2)
      .describe("2 is the semivariance; higher degrees weigh large losses more"),
    target: z
      .number()
      .default(0)
      .meta({ unit: "period-return", description: "Returns below this, in one period, fall short" }),
    root: z
      .enum(["square", "degree"])
      .default("square")
      .describe("The root of the moment that stands for an asset's volatility"),
  },
  create({ degree, target, root }) {
    const fit = (returns: Returns, context: FitContext): Fit => {
      const power = 1 / (root === "square" ? 2 : degree);
      const scales = Float64Array.from(
        returns.assets,
        (_, i) => lowerPartialMoment(column(returns.values, i), degree, target) ** power,
      );
      const forecast = downsideForecast(returns, scales, context);
      return {
        forecast: () => forecast,
        paths: (horizon, count, random) => independentPaths(forecast, horizon, count, random),
        advance: (newRows) => fit(slideWindow(returns, newRows), { ...context, note: () => undefined }),
        summary: () => ({ converged: true, parameters: {} }),
        inSample: (weights, periods) => new Array(periods).fill(forecast.portfolio(weights)),
      };
    };
    return { fit };
  },
});
