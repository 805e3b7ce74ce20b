import { type Vector, gram, multiplyVector, row } from "@tailfolio/core-linalg";
import {
  type Fit,
  type Moments,
  type Returns,
  defineEstimator,
  ellipticalForecast,
  slideWindow,
  z,
} from "@tailfolio/core-plugin";
import { type Distribution, centralMoments, columnMeans, demean, mean, normal } from "@tailfolio/core-stats";

/** H = lambda H + (1 - lambda) e e' about the window's mean, started at the window's mean of e e' (RiskMetrics 1996). */
export const ewma = defineEstimator({
  name: "ewma",
  description: "Exponentially weighted covariance with normal returns, as in RiskMetrics",
  options: {
    lambda: z.number().gt(0).lt(1).default(0.94).describe("Decay a period: 0.94 suits daily returns, 0.97 monthly"),
  },
  create: ({ lambda }) => ({ fit: (returns): Fit => fitEwma(returns, lambda) }),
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
    advance: (newRows) => fitEwma(slideWindow(returns, newRows), lambda),
    summary: () => ({ converged: true, parameters: { lambda } }),
    inSample: (weights, periods) => forecasts(weights, rows - periods, rows),
  };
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
