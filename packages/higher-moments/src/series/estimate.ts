import type { ParameterValues } from "@tailfolio/core-plugin";
import { type Maximum, maximiseLikelihood } from "@tailfolio/core-stats";
import type { ShapeLikelihood } from "./likelihood.js";
import { normalCoefficients } from "./shape-process.js";

const OPTIONS = { tolerance: 1e-6, maxIterations: 400 };
/** The betas of s and k from which a normal fit is climbed. */
const MEMORIES = [0.1, 0.8];

export interface ShapeEstimate extends Maximum {
  readonly likelihood: ShapeLikelihood;
}

/**
 * The likelihood falls to minus infinity wherever ψ is zero at a residual, so it has many peaks. Every climb starts at
 * the fit of a nested model, and none descends, so the result is never less likely than those.
 */
export function estimateShape(
  likelihood: ShapeLikelihood,
  normal: ParameterValues,
  nested?: ShapeEstimate,
): ShapeEstimate {
  const starts = MEMORIES.map((memory) => likelihood.pointOf({ ...normal, ...normalCoefficients(memory) }));
  if (nested) starts.push(likelihood.pointOf(nested.likelihood.parametersAt(nested.point)));
  const peaks = starts.map((start) => maximiseLikelihood(likelihood, start, OPTIONS));
  // The margin keeps rounding from choosing between two climbs to one peak.
  return { ...peaks.reduce((best, peak) => (peak.value > best.value + 1e-9 ? peak : best)), likelihood };
}
