import { lazy } from "@tailfolio/core-plugin";
import { digamma, generalisedError, generalisedErrorWidth, logGamma, power } from "@tailfolio/core-stats";
import type { InnovationLaw, Innovations } from "./law.js";

export const generalisedErrorLaw: InnovationLaw = {
  parameters: [{ name: "nu", lower: 0.5, upper: 50, reciprocal: true }],
  start: { nu: 1.4 },
  at: (shape) => innovationsOf(shape[0]),
};

function innovationsOf(nu: number): Innovations {
  const width = generalisedErrorWidth(nu);
  const logWidth = Math.log(width);
  const logWidthSlope = (3 * digamma(3 / nu) - digamma(1 / nu)) / (2 * nu * nu);
  const logPeak = Math.log(nu / 2) - logWidth - logGamma(1 / nu);
  const logPeakSlope = 1 / nu - logWidthSlope + digamma(1 / nu) / (nu * nu);
  return {
    logLikelihood(values, slopes, byShape) {
      let powers = 0;
      let logs = 0;
      for (let t = 0; t < values.length; t++) {
        const z = values[t];
        slopes[t] = 0;
        if (z === 0) continue;
        const logSize = Math.log(Math.abs(z)) - logWidth;
        const power = Math.exp(nu * logSize);
        powers += power;
        logs += power * logSize;
        slopes[t] = (-nu * power) / z;
      }
      byShape[0] = values.length * logPeakSlope - logs + nu * logWidthSlope * powers;
      return values.length * logPeak - powers;
    },
    distribution: lazy(() => generalisedError(nu)),
    mirrored: () => innovationsOf(nu),
    sample: (random) => (random.uniform() < 0.5 ? -width : width) * power(random.gamma(1 / nu), 1 / nu),
  };
}
