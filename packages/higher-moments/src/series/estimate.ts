import type { ParameterValues } from "@tailfolio/core-plugin";
import { type Maximum, maximiseLikelihood } from "@tailfolio/core-stats";
import { fusedLikelihood } from "./kernel.js";
import type { ShapeLikelihood } from "./likelihood.js";

const OPTIONS = { tolerance: 1e-5, maxIterations: 400 };
/** All keep the density normal. The peaks lie mostly at long memories, of either sign for s. */
const PERSISTENT = { skewBeta: 0.95, kurtOmega: 0.3, kurtBeta: 0.9 };
const ALTERNATING = { skewBeta: -0.95, kurtOmega: 2.7, kurtBeta: 0.1 };
const SLOW_KURTOSIS = { skewBeta: 0.6, kurtOmega: 0.15, kurtBeta: 0.95 };
/** On a short series the normal fit often has no ARCH effect at all, which is a poor place to search from. */
const USUAL_VARIANCE = { alpha: 0.06, gamma: 0.06, beta: 0.81 };

export interface ShapeEstimate extends Maximum {
  readonly likelihood: ShapeLikelihood;
}

/**
 * The likelihood falls to minus infinity wherever ψ is zero at a residual, so it has many peaks. The fits of the nested
 * models are among the starts, and no climb descends, so the result is never less likely than those.
 */
export function estimateShape(
  likelihood: ShapeLikelihood,
  normal: ParameterValues,
  nested?: ShapeEstimate,
): ShapeEstimate {
  const usual = { ...normal, ...USUAL_VARIANCE, omega: 0.1 * likelihood.layer.scale ** 2 };
  const starts = [likelihood.pointOf({ ...normal, ...PERSISTENT }), likelihood.pointOf({ ...usual, ...ALTERNATING })];
  if (nested)
    starts.push(
      likelihood.pointOf({ ...usual, ...SLOW_KURTOSIS }),
      likelihood.pointOf(nested.likelihood.parametersAt(nested.point)),
    );
  const fused = fusedLikelihood(likelihood);
  const peaks = starts.map((start) => maximiseLikelihood(fused, start, OPTIONS));
  // The margin keeps rounding from choosing between two climbs to one peak.
  return { ...peaks.reduce((best, peak) => (peak.value > best.value + 1e-9 ? peak : best)), likelihood };
}
