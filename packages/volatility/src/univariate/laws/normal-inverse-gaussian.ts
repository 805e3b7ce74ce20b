import type { InnovationLaw, ModelParameter } from "@tailfolio/core-plugin";
import { logScaledBessel } from "./bessel.js";
import { NORMAL } from "./normal.js";
import { standardised } from "./standardised.js";

const MOST_SHAPE = 5000;
const parameters: ModelParameter[] = [
  { name: "skew", lower: -0.98, upper: 0.98 },
  { name: "shape", lower: 0.02, upper: MOST_SHAPE, reciprocal: true },
];

/**
 * Barndorff-Nielsen's (1997) normal inverse Gaussian law, by the two parameters that do not change with location and
 * scale: skew = beta / alpha, and shape = delta sqrt(alpha² - beta²). A large shape gives the normal.
 */
export const NORMAL_INVERSE_GAUSSIAN: InnovationLaw = {
  parameters,
  start: { shape: 2 },
  nests: { law: NORMAL, embed: () => ({ skew: 0, shape: MOST_SHAPE }) },
  at: standardised(parameters, ({ skew, shape }) => {
    const rest = 1 - skew * skew;
    const alpha = shape / Math.sqrt(rest);
    const logAlpha = Math.log(alpha);
    return {
      mean: (skew * alpha) / shape,
      deviation: 1 / Math.sqrt(rest * shape),
      constant: logAlpha - Math.log(Math.PI),
      kernel(y, slopes) {
        const root = Math.sqrt(1 + y * y);
        const logRoot = Math.log(root);
        const bessel = logScaledBessel(logAlpha + logRoot, slopes);
        const exponent = alpha * (skew * y - root);
        const byLogAlpha = slopes[0] + exponent;
        slopes[0] = alpha * (skew - y / root) + ((slopes[0] - 1) * y) / (root * root);
        slopes[1] += alpha * y + (byLogAlpha * skew) / rest;
        slopes[2] += 1 + byLogAlpha / shape;
        return shape + exponent + bessel - logRoot;
      },
      // A normal whose variance is inverse Gaussian, drawn as Michael, Schucany and Haas (1976) do.
      sample(random) {
        const half = random.normal() ** 2 / (2 * shape);
        const low = 1 / (1 + half + Math.sqrt(half * (2 + half)));
        const variance = (random.uniform() * (1 + low) < 1 ? low : 1 / low) / shape;
        return skew * alpha * variance + Math.sqrt(variance) * random.normal();
      },
    };
  }),
};
