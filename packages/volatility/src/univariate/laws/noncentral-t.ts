import type { Vector } from "@tailfolio/core-linalg";
import { type InnovationLaw, type Innovations, lazy } from "@tailfolio/core-plugin";
import {
  digamma,
  locationScale,
  noncentralT,
  noncentralTExpansion,
  noncentralTLogDensity,
} from "@tailfolio/core-stats";
import { SUMS, runLawKernel } from "../kernels/laws.js";
import { DEGREES_OF_FREEDOM } from "./student.js";

/** The noncentral t, moved and scaled to mean 0 and variance 1. */
export const NONCENTRAL_T: InnovationLaw = {
  parameters: [DEGREES_OF_FREEDOM, { name: "noncentrality", lower: -5, upper: 5 }],
  start: { nu: 7 },
  at: ({ nu, noncentrality }) => innovationsOf(nu, noncentrality),
};

const [VALUE, BY_NU, BY_MEAN, BY_DEVIATION, BY_NONCENTRALITY] = [0, 1, 2, 3, 4];

function innovationsOf(nu: number, noncentrality: number): Innovations {
  const law = noncentralT(nu, noncentrality);
  const { mean, variance } = law;
  const deviation = Math.sqrt(variance);
  const expansion = lazy(() => noncentralTExpansion(nu, noncentrality));
  const logDensity = lazy(() => noncentralTLogDensity(nu, noncentrality, expansion()));
  const sumsOver = (values: Vector, slopes: Vector): Vector => {
    const { length } = values;
    const { series, constant, constantByNu } = expansion();
    const sums = new Float64Array(SUMS);
    const ran = runLawKernel(
      values,
      slopes,
      sums,
      (exports, at, out) =>
        exports.noncentral(at, length, nu, noncentrality, mean, deviation, out + 8 * SUMS, series.length / 3, out),
      series,
    );
    if (ran) {
      sums[VALUE] += length * constant;
      sums[BY_NU] += length * constantByNu;
      sums[BY_NONCENTRALITY] -= length * noncentrality;
      return sums;
    }
    const [density, gradient] = [logDensity(), new Float64Array(3)];
    for (let t = 0; t < length; t++) {
      sums[VALUE] += density(mean + deviation * values[t], gradient);
      slopes[t] = gradient[0] * deviation;
      sums[BY_MEAN] += gradient[0];
      sums[BY_DEVIATION] += gradient[0] * values[t];
      sums[BY_NU] += gradient[1];
      sums[BY_NONCENTRALITY] += gradient[2];
    }
    return sums;
  };
  return {
    logDensity: (z) => Math.log(deviation) + logDensity()(mean + deviation * z),
    logLikelihood(values, slopes, byShape) {
      const sums = sumsOver(values, slopes);
      // The variance is nu (1 + noncentrality²) / (nu - 2) - mean², and the mean is proportional to the noncentrality.
      const byVariance = (sums[BY_DEVIATION] + values.length / deviation) / (2 * deviation);
      const byMean = sums[BY_MEAN] - 2 * mean * byVariance;
      const meanByNu = 0.5 * mean * (1 / nu + digamma((nu - 1) / 2) - digamma(nu / 2));
      byShape[0] = sums[BY_NU] + byMean * meanByNu - (2 * byVariance * (1 + noncentrality ** 2)) / (nu - 2) ** 2;
      byShape[1] =
        sums[BY_NONCENTRALITY] + byMean * noncentralT(nu, 1).mean + (2 * byVariance * nu * noncentrality) / (nu - 2);
      return sums[VALUE] + values.length * Math.log(deviation);
    },
    distribution: lazy(() => locationScale(law, -mean / deviation, 1 / deviation)),
    sample: (random) => (law.sample(random) - mean) / deviation,
  };
}
