import type { Vector } from "@tailfolio/core-linalg";
import { type Random, mean } from "@tailfolio/core-stats";
import { BlockBootstrap } from "./block-bootstrap.js";

/**
 * Hansen, Lunde and Nason's (2011) model confidence set, with the maximum t statistic. Takes each model's loss in
 * each period, and gives each model's p-value: those at 0.1 or more form the set that holds the best with 90% confidence.
 */
export function modelConfidenceSet(losses: readonly Vector[], random: Random): number[] {
  const bootstrap = new BlockBootstrap(losses[0].length, random);
  const means = losses.map(mean);
  const errors = losses.map((series, k) => bootstrap.means(series).map((value) => value - means[k]));
  const pValues = losses.map(() => 1);
  const remaining = losses.map((_, k) => k);
  for (let floor = 0; remaining.length > 1;) {
    const average = mean(remaining.map((k) => means[k]));
    const averageErrors = errors[0].map((_, resample) => mean(remaining.map((k) => errors[k][resample])));
    const largest = new Float64Array(bootstrap.resamples).fill(-Infinity);
    const statistics = remaining.map((k) => {
      const relative = errors[k].map((error, resample) => error - averageErrors[resample]);
      const spread = Math.sqrt(mean(relative.map((error) => error * error)));
      // Models with the same losses differ by rounding alone.
      const scale = spread > 1e-12 * Math.abs(average) ? 1 / spread : 0;
      relative.forEach((error, resample) => (largest[resample] = Math.max(largest[resample], error * scale)));
      return (means[k] - average) * scale;
    });
    const worst = Math.max(...statistics);
    floor = Math.max(floor, (1 + largest.filter((draw) => draw >= worst).length) / (1 + largest.length));
    pValues[remaining.splice(statistics.indexOf(worst), 1)[0]] = floor;
  }
  return pValues;
}
