import type { Vector } from "@tailfolio/core-linalg";
import type { LogLikelihood } from "@tailfolio/core-stats";
import type { Coordinates } from "./coordinates.js";

/** In log-likelihood: an excess of 0.001 costs 1. */
const STEEPNESS = 1e6;
const STEP = 1e-7;

/**
 * The likelihood less a quadratic penalty on the excess over the process's curved restriction (Nocedal and Wright 2006,
 * section 17.1). A search slides along such an edge, where it would stall at a wall.
 */
export function penalised(likelihood: LogLikelihood, coordinates: Coordinates): LogLikelihood {
  const { specification } = coordinates;
  const curved = specification.process.curvedRestriction;
  if (!curved) return likelihood;
  const excessAt = (point: Vector): number => curved.excess(specification.processOf(coordinates.flip(point)));
  const { lower, upper, limits } = likelihood;
  return {
    lower,
    upper,
    limits,
    information: likelihood.information?.bind(likelihood),
    evaluate(point, gradient) {
      const value = likelihood.evaluate(point, gradient);
      const excess = excessAt(point);
      for (let i = specification.processAt; excess > 0 && i < specification.lawAt; i++) {
        const step = point[i] + STEP > upper[i] ? -STEP : STEP;
        const moved = point.map((each, j) => (j === i ? each + step : each));
        gradient[i] -= (2 * STEEPNESS * excess * (excessAt(moved) - excess)) / step;
      }
      return value - STEEPNESS * excess * excess;
    },
  };
}
