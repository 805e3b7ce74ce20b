import { type Fit, type Returns, defineEstimator, scenarioForecast, slideWindow } from "@tailfolio/core-plugin";

export const sample = defineEstimator({
  name: "sample",
  description: "The window's own returns, equally likely: sample covariance and historical simulation",
  create: () => ({ fit: (returns): Fit => fitSample(returns) }),
});

function fitSample(returns: Returns): Fit {
  const forecast = scenarioForecast(returns.assets, returns.values);
  return {
    forecast: () => forecast,
    advance: (newRows) => fitSample(slideWindow(returns, newRows)),
    summary: () => ({ converged: true, parameters: {} }),
    inSample: (weights, periods) => new Array(periods).fill(forecast.portfolio(weights)),
  };
}
