import { type Vector, gram, multiplyVector, row } from "@tailfolio/core-linalg";
import {
  type Fit,
  type Forecast,
  type Moments,
  type Paths,
  type Returns,
  defineEstimator,
  ellipticalForecast,
  independentPaths,
  slideWindow,
  z,
} from "@tailfolio/core-plugin";
import {
  type Distribution,
  type Random,
  centralMoments,
  columnMeans,
  demean,
  mean,
  normal,
} from "@tailfolio/core-stats";
import { savedWindow } from "./saved-window.js";

/** H = lambda H + (1 - lambda) e e' about the window's mean, started at the window's mean of e e' (RiskMetrics 1996). */
export const ewma = defineEstimator({
  name: "ewma",
  description: "Exponentially weighted covariance with normal returns, as in RiskMetrics",
  options: {
    lambda: z.number().gt(0).lt(1).default(0.94).describe("Decay a period: 0.94 suits daily returns, 0.97 monthly"),
  },
  create: ({ lambda }) => ({
    fit: (returns): Fit => fitEwma(returns, lambda),
    restore: (state, seen): Fit => fitEwma(savedWindow(state, seen), lambda),
  }),
});

function fitEwma(returns: Returns, lambda: number): Fit {
  const { rows } = returns.values;
  /** The forecasts for periods `start` up to, but not including, `end`. Period `rows` is the coming one. */
  const forecasts = (weights: Vector, start: number, end: number): Distribution[] => {
    const history = multiplyVector(returns.values, weights);
    const centre = mean(history);
    const result: Distribution[] = [];
    for (let t = 0, variance = centralMoments(history).second; t < end; t++) {
      if (t >= start) result.push(normal(centre, Math.sqrt(variance)));
      if (t < rows) variance = lambda * variance + (1 - lambda) * (history[t] - centre) ** 2;
    }
    return result;
  };
  const forecast = {
    ...ellipticalForecast(returns.assets, () => weightedMoments(returns, lambda)),
    portfolio: (weights: Vector) => forecasts(weights, rows, rows + 1)[0],
  };
  return {
    forecast: () => forecast,
    paths: (horizon, count, random) => ewmaPaths(forecast, lambda, horizon, count, random),
    state: () => ({ periods: rows }),
    advance: (newRows) => fitEwma(slideWindow(returns, newRows), lambda),
    summary: () => ({ converged: true, parameters: { lambda } }),
    inSample: (weights, periods) => forecasts(weights, rows - periods, rows),
  };
}

/** A shock whose weight in the covariance has fallen below this is left out of a path's later periods. */
const NEGLIGIBLE = 1e-8;

/**
 * A path's covariance is a weighted sum of today's and of the squares of the path's own shocks. So its next shock is
 * a draw from today's plus a normal multiple of each earlier shock, and no path needs a matrix of its own.
 */
function ewmaPaths(forecast: Forecast, lambda: number, horizon: number, count: number, random: Random): Paths {
  const paths = independentPaths(forecast, horizon, count, random);
  const { data } = paths;
  const { mean: means } = (forecast as Required<Forecast>).moments();
  const n = means.length;
  const roots = Float64Array.from({ length: horizon }, (_, age) => Math.sqrt(lambda ** age));
  const [news, memory] = [Math.sqrt(1 - lambda), Math.log(NEGLIGIBLE) / Math.log(lambda)];
  for (let path = 0, at = 0; path < count; path++) {
    for (let t = 0; t < horizon; t++, at += n) {
      for (let j = 0; j < n; j++) data[at + j] = roots[t] * (data[at + j] - means[j]);
      for (let age = 0; age < t && age < memory; age++) {
        const multiple = news * roots[age] * random.normal();
        for (let j = 0, earlier = at - (age + 1) * n; j < n; j++) data[at + j] += multiple * data[earlier + j];
      }
    }
  }
  for (let at = 0; at < data.length; at += n) for (let j = 0; j < n; j++) data[at + j] += means[j];
  return paths;
}

function weightedMoments({ values }: Returns, lambda: number): Moments {
  const means = columnMeans(values);
  const weighted = demean(values, means);
  const startShare = lambda ** values.rows / values.rows;
  for (let t = values.rows - 1, share = 1 - lambda; t >= 0; t--, share *= lambda) {
    const root = Math.sqrt(share + startShare);
    const period = row(weighted, t);
    for (let j = 0; j < period.length; j++) period[j] *= root;
  }
  return { mean: means, covariance: gram(weighted) };
}
