import {
  type Context,
  type Fit,
  type Forecast,
  type Returns,
  defineEstimator,
  independentPaths,
  lazy,
  scenarioForecast,
  slideWindow,
} from "@tailfolio/core-plugin";
import { savedWindow } from "./saved-window.js";

export const sample = defineEstimator({
  name: "sample",
  description: "The window's own returns, equally likely: sample covariance and historical simulation",
  create: () => ({
    fit: (returns, { note }): Fit => fitSample(returns, note),
    restore: (state, seen, { note }): Fit => fitSample(savedWindow(state, seen), note),
  }),
});

function fitSample(returns: Returns, note: Context["note"]): Fit {
  const { rows, columns } = returns.values;
  const history = scenarioForecast(returns.assets, returns.values) as Required<Forecast>;
  // One portfolio's own history is sound however many assets it holds, so the note waits for the covariance.
  const singular = lazy(() => {
    note(
      "There are no more returns than assets, so the sample covariance is singular: it gives some portfolios no risk at all, and an optimiser is drawn to them. Use ledoit-wolf, or a longer window.",
      { code: "singular-covariance", options: ["estimator", "window"] },
    );
    return history.moments();
  });
  const forecast = rows > columns ? history : { ...history, moments: singular };
  return {
    forecast: () => forecast,
    paths: (horizon, count, random) => independentPaths(forecast, horizon, count, random),
    state: () => ({ periods: rows }),
    advance: (newRows) => fitSample(slideWindow(returns, newRows), note),
    summary: () => ({ converged: true, parameters: {} }),
    inSample: (weights, periods) => new Array(periods).fill(forecast.portfolio(weights)),
  };
}
