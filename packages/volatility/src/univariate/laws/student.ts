import type { Vector } from "@tailfolio/core-linalg";
import type { InnovationLaw, ModelParameter } from "@tailfolio/core-plugin";
import { digamma, skewT, studentAbsoluteMean, studentLogPeak, studentT } from "@tailfolio/core-stats";
import { SKEW, type Symmetric, twoPiece } from "./two-piece.js";

export const DEGREES_OF_FREEDOM: ModelParameter = { name: "nu", lower: 2.05, upper: 500, reciprocal: true };

export const STUDENT: InnovationLaw = {
  parameters: [DEGREES_OF_FREEDOM],
  start: { nu: 7 },
  at: ({ nu }) => twoPiece(student(nu), undefined, () => studentT(nu)),
};

export const isStudent = (law: InnovationLaw): boolean => law.at === STUDENT.at;

export const SKEW_STUDENT: InnovationLaw = {
  parameters: [DEGREES_OF_FREEDOM, SKEW],
  start: { nu: 7 },
  at: ({ nu, lambda }) => twoPiece(student(nu), lambda, () => skewT(nu, lambda)),
};

const logPeakSlope = (nu: number): number => 0.5 * (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / (nu - 2));

/** The log-likelihood and its slope in nu, from the sums of ln(1 + z² / (nu - 2)) and of z times the log density's slope. */
export function studentTotals(nu: number, periods: number, logs: number, pull: number, byShape: Vector): number {
  byShape[0] = periods * logPeakSlope(nu) - 0.5 * (logs + pull / (nu - 2));
  return periods * studentLogPeak(nu) - 0.5 * (nu + 1) * logs;
}

function student(nu: number): Symmetric {
  const narrowness = 1 / (nu - 2);
  const logPeak = studentLogPeak(nu);
  return {
    kernel: { kind: 1, nu, logWidth: 0 },
    absoluteMean: () => [studentAbsoluteMean(nu), logPeakSlope(nu) + 1 / (nu - 2) - 1 / (nu - 1)],
    logDensity: (x) => logPeak - 0.5 * (nu + 1) * Math.log1p(x * x * narrowness),
    sample: (random) => random.normal() * Math.sqrt((nu - 2) / (2 * random.gamma(nu / 2))),
    sum(values, sums) {
      const steepness = -(nu + 1) * narrowness;
      let product = 1,
        logs = 0,
        pull = 0;
      for (let t = 0; t < values.length; t++) {
        const x = values[t];
        const kernel = 1 + x * x * narrowness;
        pull += x * (values[t] = (steepness * x) / kernel);
        product *= kernel;
        if (product < 1e150) continue;
        logs += Math.log(product);
        product = 1;
      }
      sums[0] = logs + Math.log(product);
      sums[1] = pull;
    },
    total: (periods, sums, byShape) => studentTotals(nu, periods, sums[0], sums[1], byShape),
  };
}
