import type { Vector } from "@tailfolio/core-linalg";
import { kurtosis, mean, normalCdf, normalQuantile, skewness, standardDeviation } from "@tailfolio/core-stats";

const EULER_GAMMA = 0.5772156649015329;

/**
 * Bailey and López de Prado's (2014) deflated Sharpe ratio of each of the series of excess returns tried: the
 * probability that its true ratio exceeds what the best of so many worthless trials would show. NaN for a constant series.
 */
export function deflatedSharpeRatios(trials: readonly Vector[]): number[] {
  const ratios = trials.map((series) => mean(series) / standardDeviation(series));
  const defined = ratios.filter(Number.isFinite);
  const count = defined.length;
  const expectedMaximum =
    (1 - EULER_GAMMA) * normalQuantile(1 - 1 / count) + EULER_GAMMA * normalQuantile(1 - 1 / (count * Math.E));
  const hurdle = count > 1 ? standardDeviation(defined) * expectedMaximum : 0;
  return trials.map((series, k) => {
    const ratio = ratios[k];
    const spread = Math.sqrt(1 - skewness(series) * ratio + ((kurtosis(series) - 1) / 4) * ratio * ratio);
    return Number.isFinite(ratio) ? normalCdf(((ratio - hurdle) * Math.sqrt(series.length - 1)) / spread) : NaN;
  });
}
