import type { Distribution } from "@tailfolio/core-plugin";
import type { RiskResultWith } from "@tailfolio/core-plugin/engine";

const BINS = 64;

/** A histogram of the forecast that reaches past its shortfall. */
export function distributionOf(law: Distribution, alpha: number): RiskResultWith<unknown>["distribution"] {
  const tail = Math.min(alpha, 1 - alpha, 0.01) / 5;
  const [low, high] = [Math.min(law.quantile(tail), law.tailMean("lower", alpha)), law.quantile(1 - tail)];
  const width = (1.04 * (high - low)) / BINS;
  if (!(width > 0)) return undefined;
  const start = low - 0.02 * (high - low);
  const below = Array.from({ length: BINS + 1 }, (_, k) => law.cdf(start + k * width));
  return { start, width, probabilities: below.slice(1).map((probability, k) => Math.max(probability - below[k], 0)) };
}
