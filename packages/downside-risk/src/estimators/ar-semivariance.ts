import { type Vector, column } from "@tailfolio/core-linalg";
import {
  type Context,
  type Fit,
  InputError,
  type Returns,
  defineEstimator,
  independentPaths,
  slideWindow,
  z,
} from "@tailfolio/core-plugin";
import { mean } from "@tailfolio/core-stats";
import { nextValue, selectAutoregression } from "./autoregression.js";
import { downsideForecast } from "./downside-forecast.js";

/** Moreno, Marco and Olmeda's model 4. They do not define the series: here it is each period's squared shortfall. */
export const arSemivariance = defineEstimator({
  name: "ar-semivariance",
  description: "A risk matrix from an autoregressive forecast of each asset's semivariance, its order chosen by AIC",
  options: {
    maxOrder: z.number().int().min(0).max(50).default(5).describe("The most lags to try"),
    target: z
      .number()
      .default(0)
      .meta({ unit: "period-return", description: "Returns below this, in one period, fall short" }),
    floor: z
      .number()
      .positive()
      .max(1)
      .default(0.1)
      .describe("The least forecast, as a share of the window's semivariance"),
  },
  create({ maxOrder, target, floor }) {
    const shortfallsOf = ({ assets, values }: Returns): Vector[] =>
      assets.map((_, i) => column(values, i).map((value) => Math.max(target - value, 0) ** 2));
    const fitWith = (returns: Returns, context: Context, kept?: readonly Vector[]): Fit => {
      const shortfalls = shortfallsOf(returns);
      const models = kept ?? shortfalls.map((series) => selectAutoregression(series, maxOrder));
      const scales = Float64Array.from(shortfalls, (series, i) =>
        Math.sqrt(Math.max(nextValue(models[i], series), floor * mean(series))),
      );
      const forecast = downsideForecast(returns, scales, context);
      const named = (asset: string, i: number): [string, number][] => [
        [`${asset}.order`, models[i].length - 1],
        ...Array.from(models[i], (value, lag): [string, number] => [
          `${asset}.${lag === 0 ? "constant" : `ar${lag}`}`,
          value,
        ]),
      ];
      return {
        forecast: () => forecast,
        paths: (horizon, count, random) => independentPaths(forecast, horizon, count, random),
        advance: (newRows) => fitWith(slideWindow(returns, newRows), { ...context, note: () => undefined }, models),
        summary: () => ({ converged: true, parameters: Object.fromEntries(returns.assets.flatMap(named)) }),
        inSample: (weights, periods) => new Array(periods).fill(forecast.portfolio(weights)),
      };
    };
    const fewest = 3 * maxOrder + 3;
    return {
      check(periods) {
        if (periods >= fewest) return;
        throw new InputError(
          `ar-semivariance needs at least ${fewest} returns for ${maxOrder} lags, but there are ${periods}. Use a longer window, or lower maxOrder.`,
          { code: "too-few-returns", options: ["window"] },
        );
      },
      fit: (returns, context) => fitWith(returns, context),
    };
  },
});
