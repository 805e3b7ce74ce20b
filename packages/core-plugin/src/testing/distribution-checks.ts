import type { Distribution } from "@tailfolio/core-stats";
import { demand, demandClose } from "./check.js";

/** A distribution may come from a table or a grid, so its parts need agree only to this share of its spread. */
const TOLERANCE = 0.01;
const LEVELS = [0.01, 0.05, 0.5, 0.95];

/** Enough of a distribution to tell it from another. */
export function fingerprint(law: Distribution): number[] {
  return [law.mean, law.variance, law.quantile(0.05), law.tailMean("lower", 0.05)];
}

export const spreadOf = (law: Distribution): number => law.quantile(0.95) - law.quantile(0.05);

export function demandDistribution(law: Distribution): void {
  const spread = spreadOf(law);
  demand(Number.isFinite(law.mean) && law.variance > 0, `The mean is ${law.mean} and the variance ${law.variance}.`);
  demand(
    !Number.isNaN(law.kurtosis) || !Number.isFinite(law.variance),
    "The kurtosis is NaN. Give Infinity where it does not exist.",
  );
  demand(spread > 0 && spread < Infinity, "The quantiles must be finite, and rise with the probability.");
  for (const p of LEVELS) {
    const edge = law.quantile(p);
    const nudge = 1e-6 * spread;
    const straddles = law.cdf(edge + nudge) >= p * (1 - TOLERANCE) && law.cdf(edge - nudge) <= p * (1 + TOLERANCE);
    demand(straddles, `cdf(quantile(${p})) is ${law.cdf(edge)}.`);
    const lower = law.tailMean("lower", p);
    demandClose(`The lower tail mean at ${p}`, lower, edge - law.lowerPartialMoment(1, edge) / p, TOLERANCE, spread);
    demandClose(
      `The mean of the two tails at ${p}`,
      p * lower + (1 - p) * law.tailMean("upper", 1 - p),
      law.mean,
      TOLERANCE,
      spread,
    );
  }
  const semivariance = law.lowerPartialMoment(2, law.mean);
  demand(
    semivariance > 0 && semivariance <= law.variance,
    `The semivariance is ${semivariance}, but the variance is ${law.variance}.`,
  );
}
