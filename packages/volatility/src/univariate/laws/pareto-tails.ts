import type { InnovationLaw, ModelParameter } from "@tailfolio/core-plugin";
import { LOG_ROOT_TWO_PI, normalCdf, normalDensity, normalQuantile, power } from "@tailfolio/core-stats";
import { NORMAL } from "./normal.js";
import { standardised } from "./standardised.js";

const FURTHEST = 6;
const parameters: ModelParameter[] = [
  { name: "xiLower", lower: 0.001, upper: 0.4 },
  { name: "xiUpper", lower: 0.001, upper: 0.4 },
  { name: "threshold", lower: 0.2, upper: FURTHEST },
];

/**
 * A normal centre with a generalised Pareto tail on each side, beyond the threshold. Each tail's scale keeps the density
 * and its slope continuous, as in Carreau and Bengio's (2009) hybrid Pareto law, so the likelihood is smooth.
 */
export const PARETO_TAILS: InnovationLaw = {
  parameters,
  start: { xiLower: 0.1, xiUpper: 0.05, threshold: 1.3 },
  nests: { law: NORMAL, embed: () => ({ xiLower: 0.05, xiUpper: 0.05, threshold: FURTHEST }) },
  at: standardised(parameters, ({ xiLower, xiUpper, threshold: u }) => {
    const [left, right] = [xiLower, xiUpper].map((xi) => {
      const scale = (1 + xi) / u;
      const [mass, excess] = [normalDensity(u) * scale, scale / (1 - xi)];
      const second = mass * (u * u + 2 * u * excess + (2 * scale * excess) / (1 - 2 * xi));
      const beyond = (size: number): number => mass * power(1 + (xi * (size - u)) / scale, -1 / xi);
      const sizeAt = (rest: number): number => u + (scale / xi) * (power(rest / mass, -xi) - 1);
      return { mass, first: mass * (u + excess), second, beyond, sizeAt };
    });
    const cut = normalCdf(-u);
    const total = 1 - 2 * cut + left.mass + right.mass;
    const mean = (right.first - left.first) / total;
    const second = (1 - 2 * cut - 2 * u * normalDensity(u) + left.second + right.second) / total;
    const quantile = (p: number): number => {
      if (p * total < left.mass) return -left.sizeAt(p * total);
      return (1 - p) * total < right.mass ? right.sizeAt((1 - p) * total) : normalQuantile(p * total - left.mass + cut);
    };
    return {
      mean,
      deviation: Math.sqrt(second - mean * mean),
      constant: -LOG_ROOT_TWO_PI - Math.log(total),
      tailIndex: 1 / Math.max(xiLower, xiUpper),
      joins: [-u, u],
      kernel(y, slopes) {
        const excess = Math.abs(y) - u;
        slopes[0] = -y;
        if (excess <= 0) return -0.5 * y * y;
        const xi = y < 0 ? xiLower : xiUpper;
        const stretch = (xi * u * excess) / (1 + xi);
        const [log, shrink] = [Math.log1p(stretch), 1 / (1 + stretch)];
        slopes[0] = (y < 0 ? u : -u) * shrink;
        slopes[y < 0 ? 1 : 2] += (log - stretch * shrink) / (xi * xi);
        slopes[3] += (u - excess) * shrink - u;
        return -0.5 * u * u - (1 + 1 / xi) * log;
      },
      cdf(y) {
        if (y < -u) return left.beyond(-y) / total;
        return y > u ? 1 - right.beyond(y) / total : (left.mass + normalCdf(y) - cut) / total;
      },
      quantile,
      sample: (random) => quantile(random.uniform()),
    };
  }),
};
