import type { Vector } from "@tailfolio/core-linalg";
import type { LogLikelihood } from "@tailfolio/core-stats";
import type { Coordinates } from "../coordinates.js";
import { fisherInformation } from "../information.js";
import { Shocks } from "../laws/shocks.js";

/** A likelihood and its gradient in one pass. Good until the next is made. */
export interface KernelLikelihood extends LogLikelihood {
  /** In the caller's units. */
  stateAfter(point: Vector): Vector;
}

/** The process's own likelihood, where it has one for this law. That takes a constant mean and a series of unit variance. */
export function kernelLikelihood(coordinates: Coordinates, series: Vector): KernelLikelihood | undefined {
  const { specification, centre, scale, variance, lower, upper, limits } = coordinates;
  const { process, law, processAt, side } = specification;
  const fused = processAt === 1 && side.length === 0 && variance === 1 && process.kernel?.(series, centre, scale, law);
  if (!fused) return undefined;
  return {
    lower,
    upper,
    limits,
    evaluate: (point, gradient) => fused.evaluate(point, gradient),
    information(point) {
      const shocks = new Shocks(law, specification.shapeOf(coordinates.flip(point)));
      return fisherInformation(specification, shocks, point, fused.products(point));
    },
    stateAfter: (point) => fused.stateAfter(point),
  };
}
