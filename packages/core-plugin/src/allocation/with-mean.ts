import { type Vector, allFinite, dot, multiplyTransposedVector, row } from "@tailfolio/core-linalg";
import { type Distribution, columnMeans, demean, locationScale } from "@tailfolio/core-stats";
import type { Forecast } from "../contract/forecast.js";
import { InputError } from "../errors.js";
import { lazy } from "../lazy.js";
import { membersOf } from "../members.js";
import { periodicRate } from "../returns.js";

/** All of a forecast's views, known or not, as a plain object: some can then be replaced even if it is a class's instance. */
export function viewsOf(forecast: Forecast): Forecast {
  return membersOf(forecast);
}

/** The forecast with other expected returns. Every portfolio keeps its shape about its new mean. Views that hold no mean, and unknown ones, stay. */
export function withMean(forecast: Forecast, mean: Vector): Forecast {
  if (mean.length !== forecast.assets.length || !allFinite(mean))
    throw new InputError(`Give one finite expected return for each of the ${forecast.assets.length} assets.`, {
      code: "bad-argument",
    });
  const views = viewsOf(forecast);
  const { portfolio, portfolios, moments, factors, scenarios, around, withTailsOf, onePeriod } = views;
  const moved = (original: Distribution, weights: Vector): Distribution =>
    locationScale(original, dot(mean, weights) - original.mean, 1);
  return {
    ...views,
    portfolio: (weights) => moved(portfolio(weights), weights),
    portfolios: portfolios && ((weights) => portfolios(weights).map((original, k) => moved(original, row(weights, k)))),
    moments:
      moments &&
      lazy(() => ({
        mean,
        get covariance() {
          return moments().covariance;
        },
      })),
    factors: factors && lazy(() => ({ ...factors(), mean })),
    onePeriod:
      onePeriod &&
      (() =>
        withMean(
          onePeriod(),
          mean.map((value) => periodicRate(value, forecast.horizon)),
        )),
    scenarios:
      scenarios &&
      lazy(() => {
        const original = scenarios();
        const { returns, probabilities } = original;
        const old = probabilities ? multiplyTransposedVector(returns, probabilities) : columnMeans(returns);
        return {
          ...original,
          returns: demean(
            returns,
            old.map((value, i) => value - mean[i]),
          ),
        };
      }),
    around: around && ((weights) => withMean(around(weights), mean)),
    withTailsOf: withTailsOf && ((weights) => withMean(withTailsOf(weights), mean)),
  };
}
