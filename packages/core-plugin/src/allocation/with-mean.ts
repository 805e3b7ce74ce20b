import { type Vector, allFinite, dot, multiplyTransposedVector, row } from "@tailfolio/core-linalg";
import { type Distribution, columnMeans, demean, locationScale } from "@tailfolio/core-stats";
import type { Forecast } from "../contract/forecast.js";
import { InputError } from "../errors.js";
import { lazy } from "../lazy.js";

/** A forecast's views as a plain object, so that some can be replaced even if it is an instance of a class. */
export function viewsOf(forecast: Forecast): Forecast {
  return {
    assets: forecast.assets,
    horizon: forecast.horizon,
    portfolio: forecast.portfolio.bind(forecast),
    portfolios: forecast.portfolios?.bind(forecast),
    moments: forecast.moments?.bind(forecast),
    comoments: forecast.comoments?.bind(forecast),
    scenarios: forecast.scenarios?.bind(forecast),
    riskMatrix: forecast.riskMatrix?.bind(forecast),
    standardised: forecast.standardised?.bind(forecast),
    around: forecast.around?.bind(forecast),
  };
}

/** The forecast with other expected returns. Every portfolio keeps its shape about its new mean. */
export function withMean(forecast: Forecast, mean: Vector): Forecast {
  if (mean.length !== forecast.assets.length || !allFinite(mean))
    throw new InputError(`Give one finite expected return for each of the ${forecast.assets.length} assets.`);
  const views = viewsOf(forecast);
  const { portfolio, portfolios, moments, scenarios, around } = views;
  const moved = (original: Distribution, weights: Vector): Distribution =>
    locationScale(original, dot(mean, weights) - original.mean, 1);
  return {
    ...views,
    portfolio: (weights) => moved(portfolio(weights), weights),
    portfolios: portfolios && ((weights) => portfolios(weights).map((original, k) => moved(original, row(weights, k)))),
    moments: moments && lazy(() => ({ mean, covariance: moments().covariance })),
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
  };
}
