import type { Vector } from "@tailfolio/core-linalg";
import { lazy } from "@tailfolio/core-plugin";
import { type Random, digamma, skewT, skewTCentring, studentLogPeak, studentT } from "@tailfolio/core-stats";
import type { Parameter } from "../parameter.js";
import type { InnovationLaw, Innovations } from "./law.js";

export const DEGREES_OF_FREEDOM: Parameter = { name: "nu", lower: 2.05, upper: 500, reciprocal: true };

export const studentLaw: InnovationLaw = {
  parameters: [DEGREES_OF_FREEDOM],
  start: { nu: 7 },
  at: (shape) => student(shape[0]),
};

export const skewStudentLaw: InnovationLaw = {
  parameters: [DEGREES_OF_FREEDOM, { name: "lambda", lower: -0.99, upper: 0.99 }],
  start: { nu: 7 },
  at: (shape) => skewStudent(shape[0], shape[1]),
};

const logPeakSlope = (nu: number): number => 0.5 * (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / (nu - 2));

/** `slopes` may be `values`. */
function studentLogLikelihood(nu: number, values: Vector, slopes: Vector, byShape: Vector): number {
  const narrowness = 1 / (nu - 2);
  const steepness = -(nu + 1) * narrowness;
  let product = 1,
    logs = 0,
    pull = 0;
  for (let t = 0; t < values.length; t++) {
    const z = values[t];
    const kernel = 1 + z * z * narrowness;
    pull += z * (slopes[t] = (steepness * z) / kernel);
    product *= kernel;
    if (product < 1e150) continue;
    logs += Math.log(product);
    product = 1;
  }
  return studentTotals(nu, values.length, logs + Math.log(product), pull, byShape);
}

/** The log-likelihood and its slope in nu, from the sums of ln(1 + z² / (nu - 2)) and of z times the log density's slope. */
export function studentTotals(nu: number, periods: number, logs: number, pull: number, byShape: Vector): number {
  byShape[0] = periods * logPeakSlope(nu) - 0.5 * (logs + pull / (nu - 2));
  return periods * studentLogPeak(nu) - 0.5 * (nu + 1) * logs;
}

const sampleStudent = (nu: number, random: Random): number =>
  random.normal() * Math.sqrt((nu - 2) / (2 * random.gamma(nu / 2)));

function student(nu: number): Innovations {
  return {
    logLikelihood: (values, slopes, byShape) => studentLogLikelihood(nu, values, slopes, byShape),
    distribution: lazy(() => studentT(nu)),
    mirrored: () => student(nu),
    sample: (random) => sampleStudent(nu, random),
  };
}

/** Hansen's (1994) density is `scale` times Student's at (scale z + shift) / (1 ± lambda). */
function skewStudent(nu: number, lambda: number): Innovations {
  const { shift, scale } = skewTCentring(nu, lambda);
  const shiftByLambda = skewTCentring(nu, 1).shift;
  const shiftByNu = shift * (logPeakSlope(nu) + 1 / (nu - 2) - 1 / (nu - 1));
  const squeezes = Float64Array.of(1 / (1 + lambda), 1 / (1 - lambda));
  return {
    logLikelihood(values, slopes, byShape) {
      const { length } = values;
      for (let t = 0; t < length; t++) {
        const y = scale * values[t] + shift;
        slopes[t] = y * squeezes[Number(y < 0)];
      }
      const value = studentLogLikelihood(nu, slopes.subarray(0, length), slopes, byShape);
      let byShift = 0,
        byScale = length / scale,
        byLambda = 0;
      for (let t = 0; t < length; t++) {
        const y = scale * values[t] + shift;
        const squeeze = squeezes[Number(y < 0)];
        const byY = slopes[t] * squeeze;
        byShift += byY;
        byScale += byY * values[t];
        byLambda -= byY * Math.abs(y) * squeeze;
        slopes[t] = byY * scale;
      }
      byShift -= (byScale * shift) / scale;
      byShape[0] += byShift * shiftByNu;
      byShape[1] = byLambda + byShift * shiftByLambda + (byScale * 3 * lambda) / scale;
      return value + length * Math.log(scale);
    },
    distribution: lazy(() => skewT(nu, lambda)),
    mirrored: () => skewStudent(nu, -lambda),
    sample(random) {
      const stretch = random.uniform() < (1 - lambda) / 2 ? lambda - 1 : lambda + 1;
      return (stretch * Math.abs(sampleStudent(nu, random)) - shift) / scale;
    },
  };
}
