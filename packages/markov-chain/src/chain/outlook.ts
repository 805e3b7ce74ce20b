import { sum } from "@tailfolio/core-linalg";
import { NotConvergedError } from "@tailfolio/core-plugin";
import type { Process } from "./chain.js";
import { shocksOf } from "./shocks.js";

const SHOCK_REACH = 6;
const SHOCK_COUNT = 16;
/** The most variance that a log return may gather over the horizon: wealth then moves 55-fold in a standard deviation. */
const MOST_VARIANCE = 16;

/** The mean and the variance of each coming period's variance. */
export interface Outlook {
  readonly means: Float64Array;
  readonly variances: Float64Array;
}

/**
 * Where the variance is likely to go, to place a grid. Each period's variance is stood for by two points with its mean
 * and variance. That is exact where the recursion is linear in the variance, and near enough for any other.
 */
export function outlookOf({ variance, innovations, nextVariance }: Process, horizon: number): Outlook {
  const { values, weights } = shocksOf(innovations, -SHOCK_REACH, SHOCK_REACH, SHOCK_COUNT);
  const means = new Float64Array(horizon).fill(variance);
  const variances = new Float64Array(horizon);
  for (let t = 1; t < horizon; t++) {
    const relative = variances[t - 1] / means[t - 1] ** 2;
    const ratio = 1 + relative / 2 + Math.sqrt(relative * (1 + relative / 4));
    let first = 0,
      second = 0;
    for (let side = 0; side < 2; side++) {
      const level = side === 0 ? means[t - 1] / ratio : means[t - 1] * ratio;
      const chance = (side === 0 ? ratio : 1) / (1 + ratio);
      for (let k = 0; k < values.length; k++) {
        const next = nextVariance(level, values[k]);
        first += chance * weights[k] * next;
        second += chance * weights[k] * next * next;
      }
    }
    means[t] = first;
    // Without a fourth moment the spread grows without end, though the bulk of the paths stays put.
    variances[t] = Math.min(Math.max(second - first * first, 0), 20 * first * first);
  }
  if (sum(means) <= MOST_VARIANCE) return { means, variances };
  throw new NotConvergedError(
    `The variance grows too large to follow for ${horizon} periods. If the model was fitted, use a longer window or a simpler model; otherwise shorten the horizon, and check that returns are in decimals.`,
    { code: "forecast-explodes" },
  );
}
