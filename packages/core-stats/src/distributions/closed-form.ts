import {
  partialMomentByQuadrature,
  quantileByNewton,
  rememberingLast,
  tailMeanFromPartialMoment,
} from "./continuous.js";
import type { ContinuousDistribution } from "./distribution.js";

/** A continuous law whose truncated moments have a closed form. */
export interface ClosedForm extends Pick<
  ContinuousDistribution,
  "mean" | "variance" | "skewness" | "kurtosis" | "tailIndex" | "density"
> {
  /** E[X^order; X <= x]. */
  momentBelow(order: 0 | 1 | 2, x: number): number;
  /** Where the density may have a kink. Default: the mean. */
  readonly peak?: number;
}

export function fromClosedForm(form: ClosedForm): ContinuousDistribution {
  const { mean, variance, skewness, kurtosis, tailIndex, density, momentBelow } = form;
  const law: ContinuousDistribution = {
    mean,
    variance,
    skewness,
    kurtosis,
    tailIndex,
    density,
    cdf: (x) => (Math.abs(x) === Infinity ? Number(x > 0) : Math.min(Math.max(momentBelow(0, x), 0), 1)),
    quantile: rememberingLast((p) => quantileByNewton(law, p)),
    tailMean: (side, alpha) => tailMeanFromPartialMoment(law, side, alpha),
    lowerPartialMoment(degree, target) {
      if (degree === 1) return Math.max(target * momentBelow(0, target) - momentBelow(1, target), 0);
      if (degree === 2)
        return Math.max(
          target * (target * momentBelow(0, target) - 2 * momentBelow(1, target)) + momentBelow(2, target),
          0,
        );
      return degree >= (tailIndex ?? Infinity) ? Infinity : partialMomentByQuadrature(law, degree, target, form.peak);
    },
  };
  return law;
}
