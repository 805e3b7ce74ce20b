import type { Vector } from "@tailfolio/core-linalg";
import { type LogLikelihood, type Maximum, maximiseLikelihood } from "@tailfolio/core-stats";
import type { Coordinates } from "./coordinates.js";
import { finishOnCusp } from "./cusp.js";
import { SeriesLikelihood } from "./likelihood.js";
import type { Sample } from "./sample.js";

const TOLERANCE = 1e-11;
/** Near a kink each further digit costs several steps. This is a ten-thousandth of a standard error. */
const KINKED_TOLERANCE = 1e-8;
/** A smooth climb seldom has so many. One that is caught on a kink would have hundreds. */
const SETBACKS = 30;

export type Start = Pick<Maximum, "point"> & Partial<Maximum>;

/** The peak above one start. */
export function climbFrom(start: Start, likelihood: LogLikelihood, coordinates: Coordinates, sample: Sample): Maximum {
  const { process, law, processAt } = coordinates.specification;
  const kinked = process.kinked || law.kinked;
  const tolerance = kinked ? KINKED_TOLERANCE : TOLERANCE;
  // Among spikes, a climb with many setbacks may still find its way out to a peak.
  const maxSetbacks = process.kinked && !hasNegativeAlpha(coordinates, coordinates.lower) ? SETBACKS : undefined;
  const ascend = ({ point, curvature }: Start, maxSetbacks?: number): Maximum => {
    const peak = maximiseLikelihood(likelihood, point, { tolerance, curvature, maxSetbacks });
    return peak.converged || peak.value === -Infinity || isSpike(coordinates, sample, peak.point)
      ? peak
      : finishOnCusp(likelihood, peak, processAt, tolerance);
  };
  let peak = ascend(start, maxSetbacks);
  if (maxSetbacks && !peak.converged && peak.value > -Infinity) peak = ascend(peak);
  return peak.converged && isSpike(coordinates, sample, peak.point) ? { ...peak, converged: false } : peak;
}

const hasNegativeAlpha = ({ specification }: Coordinates, point: Vector): boolean =>
  specification.names.some((name, i) => point[i] < 0 && name.startsWith("alpha"));

/**
 * Where the filter amplifies its errors, the likelihood is all spikes, and a search that stalls on one has found no peak.
 * That takes a negative alpha, which only EGARCH allows.
 */
function isSpike(coordinates: Coordinates, sample: Sample, point: Vector): boolean {
  return (
    coordinates.specification.estimated > 0 &&
    hasNegativeAlpha(coordinates, point) &&
    new SeriesLikelihood(coordinates, sample).amplifies(point)
  );
}
