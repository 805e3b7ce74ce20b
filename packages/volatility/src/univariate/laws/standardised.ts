import type { Vector } from "@tailfolio/core-linalg";
import type { InnovationLaw, Innovations, ModelParameter, ParameterValues } from "@tailfolio/core-plugin";
import { type Random, integrate } from "@tailfolio/core-stats";

const STEP = 1e-5;
/** Of the coarser of two quadratures. The finer, which is kept, has about twice the digits. */
const TOLERANCE = 1e-7;

/** A law in whatever location and scale make it simplest to write. */
export interface RawLaw {
  readonly mean: number;
  readonly deviation: number;
  /** The part of the log density that does not depend on y. */
  readonly constant: number;
  readonly tailIndex?: number;
  /** Where the density is pieced together, in rising order, so that a quadrature must be too. */
  readonly joins?: readonly number[];
  /** The rest of it. Writes its slope in y to `slopes[0]`, and adds that in each shape parameter to the entries after. */
  kernel(y: number, slopes: Vector): number;
  sample(random: Random): number;
  cdf?(y: number): number;
  quantile?(p: number): number;
}

/** The family moved and scaled to mean 0 and variance 1. The slopes of its three constants are found by differences. */
export function standardised(
  parameters: readonly ModelParameter[],
  rawAt: (shape: ParameterValues) => RawLaw,
): InnovationLaw["at"] {
  return (shape): Innovations => {
    const { mean, deviation, constant, tailIndex, joins = [], kernel, sample, cdf, quantile } = rawAt(shape);
    const sums = new Float64Array(1 + parameters.length);
    const logPeak = constant + Math.log(deviation);
    const logDensity = (z: number): number => logPeak + kernel(mean + deviation * z, sums);
    return {
      tailIndex,
      logDensity,
      absoluteMean() {
        const edges = [0, ...joins.map((y) => (y - mean) / deviation).filter((z) => z > 0)];
        const term = (z: number): number => 2 * z * Math.exp(logDensity(z)) || 0;
        return edges.reduce((total, from, k) => total + integrate(term, from, edges[k + 1] ?? Infinity, TOLERANCE), 0);
      },
      sample: (random) => (sample(random) - mean) / deviation,
      cdf: cdf && ((z) => cdf(mean + deviation * z)),
      quantile: quantile && ((p) => (quantile(p) - mean) / deviation),
      logLikelihood(values, slopes, byShape) {
        const { length } = values;
        let value = length * logPeak,
          byMean = 0,
          byDeviation = length / deviation;
        sums.fill(0);
        for (let t = 0; t < length; t++) {
          value += kernel(mean + deviation * values[t], sums);
          byMean += sums[0];
          byDeviation += sums[0] * values[t];
          slopes[t] = sums[0] * deviation;
        }
        parameters.forEach(({ name }, j) => {
          const step = STEP * Math.max(Math.abs(shape[name]), 0.1);
          const [ahead, behind] = [step, -step].map((shift) => {
            const moved = rawAt({ ...shape, [name]: shape[name] + shift });
            return byMean * moved.mean + byDeviation * moved.deviation + length * moved.constant;
          });
          byShape[j] = sums[1 + j] + (ahead - behind) / (2 * step);
        });
        return value;
      },
    };
  };
}
