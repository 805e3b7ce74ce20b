import type { Vector } from "@tailfolio/core-linalg";
import { type Innovations, type ModelParameter, lazy } from "@tailfolio/core-plugin";
import { type Distribution, type Random, twoPieceCentring } from "@tailfolio/core-stats";
import { SUMS, runLawKernel } from "../kernels/laws.js";

export const SKEW: ModelParameter = { name: "lambda", lower: -0.99, upper: 0.99 };

/** A symmetric law of variance 1 with at most one shape parameter, whose log-likelihood follows from two sums. */
export interface Symmetric {
  /** Its number in assembly/laws.ts, with what that needs of it. */
  readonly kernel: { readonly kind: number; readonly nu: number; readonly logWidth: number };
  /** E|x|, and the slope of its logarithm in the shape. */
  absoluteMean(): [value: number, logSlope: number];
  logDensity(x: number): number;
  sample(random: Random): number;
  /** The kernel's twin: turns the values into their slopes, and writes the two sums. */
  sum(values: Vector, sums: Vector): void;
  /** The log-likelihood from the sums. Writes its slope in the shape, if there is one. */
  total(periods: number, sums: Vector, byShape: Vector): number;
}

const sums = /* @__PURE__ */ new Float64Array(SUMS);
const [BY_SHIFT, BY_SCALE, BY_LAMBDA] = [2, 3, 4];

/**
 * Hansen's (1994) density is `scale` times the base's at (scale z + shift) / (1 ± lambda), and lambda is the last shape
 * parameter. Without a `skew`, this is the base itself.
 */
export function twoPiece(base: Symmetric, skew: number | undefined, distribution: () => Distribution): Innovations {
  const lambda = skew ?? 0;
  const [absoluteMean, logSlope] = skew === undefined ? [0, 0] : base.absoluteMean();
  const { shift, scale } = twoPieceCentring(absoluteMean, lambda);
  const [above, below, logScale] = [1 / (1 + lambda), 1 / (1 - lambda), Math.log(scale)];
  const plainSums = (values: Vector, slopes: Vector): void => {
    for (let t = 0; t < values.length; t++) {
      const y = scale * values[t] + shift;
      slopes[t] = y * (y < 0 ? below : above);
    }
    base.sum(slopes, sums.fill(0));
    for (let t = 0; t < values.length; t++) {
      const y = scale * values[t] + shift;
      const squeeze = y < 0 ? below : above;
      const byY = slopes[t] * squeeze;
      sums[BY_SHIFT] += byY;
      sums[BY_SCALE] += byY * values[t];
      sums[BY_LAMBDA] -= byY * Math.abs(y) * squeeze;
      slopes[t] = byY * scale;
    }
  };
  return {
    logDensity(z) {
      const y = scale * z + shift;
      return logScale + base.logDensity(y * (y < 0 ? below : above));
    },
    logLikelihood(values, slopes, byShape) {
      const { length } = values;
      const { kind, nu, logWidth } = base.kernel;
      const ran = runLawKernel(values, slopes, sums, (exports, at, out) =>
        exports.twoPiece(kind, at, length, nu, logWidth, scale, shift, lambda, out),
      );
      if (!ran) plainSums(values, slopes);
      const value = base.total(length, sums, byShape);
      if (skew === undefined) return value;
      const byScale = sums[BY_SCALE] + length / scale;
      const byShift = sums[BY_SHIFT] - (byScale * shift) / scale;
      if (byShape.length > 1) byShape[0] += byShift * shift * logSlope;
      byShape[byShape.length - 1] = sums[BY_LAMBDA] + 2 * byShift * absoluteMean + (3 * byScale * lambda) / scale;
      return value + length * logScale;
    },
    distribution: lazy(distribution),
    sample(random) {
      if (skew === undefined) return base.sample(random);
      const stretch = random.uniform() < (1 - lambda) / 2 ? lambda - 1 : lambda + 1;
      return (stretch * Math.abs(base.sample(random)) - shift) / scale;
    },
  };
}
