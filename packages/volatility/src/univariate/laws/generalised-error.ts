import type { InnovationLaw, ModelParameter } from "@tailfolio/core-plugin";
import {
  digamma,
  generalisedError,
  generalisedErrorWidth,
  logGamma,
  power,
  skewGeneralisedError,
} from "@tailfolio/core-stats";
import { SKEW_NORMAL } from "./normal.js";
import { SKEW, type Symmetric, twoPiece } from "./two-piece.js";

const SHAPE: ModelParameter = { name: "nu", lower: 0.5, upper: 50, reciprocal: true };

export const GENERALISED_ERROR: InnovationLaw = {
  parameters: [SHAPE],
  start: { nu: 1.4 },
  at: ({ nu }) => twoPiece(exponentialPower(nu), undefined, () => generalisedError(nu)),
};

export const SKEW_GENERALISED_ERROR: InnovationLaw = {
  parameters: [SHAPE, SKEW],
  start: { nu: 1.4 },
  nests: [
    { law: GENERALISED_ERROR, embed: ({ nu }) => ({ nu, lambda: 0 }) },
    { law: SKEW_NORMAL, embed: ({ lambda }) => ({ nu: 2, lambda }) },
  ],
  // Near the Laplace law the peak is a corner, which the skew moves across the residuals.
  kinked: true,
  at: ({ nu, lambda }) => twoPiece(exponentialPower(nu), lambda, () => skewGeneralisedError(nu, lambda)),
};

function exponentialPower(nu: number): Symmetric {
  const width = generalisedErrorWidth(nu);
  const logWidth = Math.log(width);
  const logWidthSlope = (3 * digamma(3 / nu) - digamma(1 / nu)) / (2 * nu * nu);
  const logPeak = Math.log(nu / 2) - logWidth - logGamma(1 / nu);
  const logPeakSlope = 1 / nu - logWidthSlope + digamma(1 / nu) / (nu * nu);
  return {
    kernel: { kind: 2, nu, logWidth },
    absoluteMean: () => [
      width * Math.exp(logGamma(2 / nu) - logGamma(1 / nu)),
      logWidthSlope + (digamma(1 / nu) - 2 * digamma(2 / nu)) / (nu * nu),
    ],
    logDensity: (x) => logPeak - power(Math.abs(x) / width, nu),
    sample: (random) => (random.uniform() < 0.5 ? -width : width) * power(random.gamma(1 / nu), 1 / nu),
    sum(values, sums) {
      let powers = 0;
      let logs = 0;
      for (let t = 0; t < values.length; t++) {
        const x = values[t];
        if (x === 0) continue;
        const logSize = Math.log(Math.abs(x)) - logWidth;
        const size = Math.exp(nu * logSize);
        powers += size;
        logs += size * logSize;
        values[t] = (-nu * size) / x;
      }
      sums[0] = powers;
      sums[1] = logs;
    },
    total(periods, [powers, logs], byShape) {
      byShape[0] = periods * logPeakSlope - logs + nu * logWidthSlope * powers;
      return periods * logPeak - powers;
    },
  };
}
