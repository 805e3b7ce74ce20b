import { lazy } from "@tailfolio/core-plugin";
import { digamma, locationScale, noncentralT, noncentralTLogDensity } from "@tailfolio/core-stats";
import type { InnovationLaw, Innovations } from "./law.js";
import { DEGREES_OF_FREEDOM } from "./student.js";

/** The noncentral t, moved and scaled to mean 0 and variance 1. */
export const noncentralTLaw: InnovationLaw = {
  parameters: [DEGREES_OF_FREEDOM, { name: "noncentrality", lower: -5, upper: 5 }],
  start: { nu: 7 },
  at: (shape) => innovationsOf(shape[0], shape[1]),
};

function innovationsOf(nu: number, noncentrality: number): Innovations {
  const law = noncentralT(nu, noncentrality);
  const { mean, variance } = law;
  const deviation = Math.sqrt(variance);
  const logDensity = lazy(() => noncentralTLogDensity(nu, noncentrality));
  return {
    logLikelihood(values, slopes, byShape) {
      const [density, gradient] = [logDensity(), new Float64Array(3)];
      let value = values.length * Math.log(deviation),
        byDeviation = values.length / deviation,
        byMean = 0,
        byNu = 0,
        byNoncentrality = 0;
      for (let t = 0; t < values.length; t++) {
        value += density(mean + deviation * values[t], gradient);
        slopes[t] = gradient[0] * deviation;
        byMean += gradient[0];
        byDeviation += gradient[0] * values[t];
        byNu += gradient[1];
        byNoncentrality += gradient[2];
      }
      // The variance is nu (1 + noncentrality²) / (nu - 2) - mean², and the mean is proportional to the noncentrality.
      const byVariance = byDeviation / (2 * deviation);
      byMean -= 2 * mean * byVariance;
      const meanByNu = 0.5 * mean * (1 / nu + digamma((nu - 1) / 2) - digamma(nu / 2));
      byShape[0] = byNu + byMean * meanByNu - (2 * byVariance * (1 + noncentrality ** 2)) / (nu - 2) ** 2;
      byShape[1] =
        byNoncentrality + byMean * noncentralT(nu, 1).mean + (2 * byVariance * nu * noncentrality) / (nu - 2);
      return value;
    },
    distribution: lazy(() => locationScale(law, -mean / deviation, 1 / deviation)),
    mirrored: () => innovationsOf(nu, -noncentrality),
    sample: (random) => (law.sample(random) - mean) / deviation,
  };
}
