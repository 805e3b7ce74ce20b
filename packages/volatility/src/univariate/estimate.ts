import { type Vector, quadraticForm } from "@tailfolio/core-linalg";
import { NotConvergedError, type ParameterValues } from "@tailfolio/core-plugin";
import {
  LOG_ROOT_TWO_PI,
  type LogLikelihood,
  type Maximum,
  covarianceOfEstimate,
  standardErrorsOf,
} from "@tailfolio/core-stats";
import { type Start, climbFrom } from "./climb.js";
import type { Coordinates } from "./coordinates.js";
import { kernelLikelihood } from "./kernels/kernel-likelihood.js";
import { isNormal } from "./laws/normal.js";
import { SeriesLikelihood } from "./likelihood.js";
import { penalised } from "./penalised.js";
import type { Sample } from "./sample.js";

/** As the alpha and beta of a GARCH(1,1): the usual case, then short memory, none, long memory, and a slow drift. */
const STARTS = [
  [0.09, 0.89],
  [0.1, 0.55],
  [0.25, 0.02],
  [0.02, 0.97],
  [0.001, 0.998],
] as const;
/** A gain in log-likelihood over constant variance beyond which a second peak is rare. */
const CLEAR_GAIN = 40;

/** In log-likelihood. A series whose peak lies this near another's is taken to have the same other peaks. */
const ALIKE = 1;
/** Peaks that are further below the highest than this are forgotten. */
const RIVAL_GAP = 4;

export interface Estimate extends Maximum {
  readonly coordinates: Coordinates;
  /** The lower peaks, if every start was tried. */
  readonly rivals?: readonly Maximum[];
  /** Those of the nested models by their signatures, from which the next window's start. */
  readonly smaller?: ReadonlyMap<string, Estimate>;
  /** The recursion's state after the sample, in the caller's units, where the search has computed it anyway. */
  readonly nextState?: Vector;
}

/**
 * Climbs from the earlier estimate or the usual start. Unless that peak is clearly the one, it climbs from every start
 * too, or just from the earlier estimate's other peaks where the two series are alike. It also climbs from the `nested`
 * models' estimates where those are higher; they are parameters of the standardised series.
 */
export function estimate(
  coordinates: Coordinates,
  sample: Sample,
  label: string,
  previous?: Estimate,
  nested: readonly ParameterValues[] = [],
): Estimate {
  const { specification } = coordinates;
  const fused = kernelLikelihood(coordinates, sample.series);
  const plain = fused ?? new SeriesLikelihood(coordinates, sample);
  const likelihood = penalised(plain, coordinates);
  const resume = (from: Start): Maximum => climbFrom(from, likelihood, coordinates, sample);
  let tried: Vector | undefined;
  // A process may answer every guess with the same start.
  const climb = ([alpha, beta]: readonly [number, number]): Maximum[] => {
    const point = coordinates.start(alpha, beta);
    return tried?.every((value, i) => value === point[i]) ? [] : [resume({ point: (tried = point) })];
  };
  const first = resume(previous ?? { point: coordinates.start(...STARTS[0]) });
  const settled =
    specification.estimated === 0 ||
    (first.converged && first.value > steadyValue(likelihood, coordinates, first, sample.series.length) + CLEAR_GAIN);
  const known = previous && first.converged && distance(previous, first) < ALIKE ? previous.rivals : undefined;
  const peaks = settled ? [first] : [first, ...(known?.map(resume) ?? STARTS.slice(previous ? 0 : 1).flatMap(climb))];
  let best = peaks.reduce(better);
  const inner = nested.map((values) => {
    const point = coordinates.feasible(values);
    return { point, value: likelihood.evaluate(point, point.slice()) || -Infinity };
  });
  // The highest comes last, since a peak may take the place of a higher point at which a search stalled.
  for (const { point, value } of inner.sort((a, b) => a.value - b.value)) {
    if (value <= best.value && best.converged) continue;
    const peak = resume({ point });
    // From a spike the climb may end on a true peak that is far worse than no model at all.
    if (peak.value > best.value) best = peak;
    else if (peak.value > steadyValue(likelihood, coordinates, best, sample.series.length)) best = better(best, peak);
  }
  if (best.value === -Infinity) {
    throw new NotConvergedError(
      `The ${specification.name} model has no finite likelihood on ${label}. Check the returns and any fixed parameters.`,
    );
  }
  const { point, converged, curvature, evaluations } = best;
  const value = likelihood === plain ? best.value : plain.evaluate(point, point.slice());
  const rivals = settled || known ? undefined : rivalsOf(best, peaks);
  return { point, value, converged, curvature, evaluations, coordinates, rivals, nextState: fused?.stateAfter(point) };
}

/** The log-likelihood that the curvature at `peak` takes off at `other`. */
function distance(peak: Maximum, other: Maximum): number {
  return (
    quadraticForm(
      peak.curvature,
      other.point.map((value, i) => value - peak.point[i]),
    ) / 2
  );
}

function rivalsOf(best: Maximum, peaks: readonly Maximum[]): Maximum[] {
  const kept = [best];
  for (const peak of peaks) {
    if (peak.value > best.value - RIVAL_GAP && kept.every(({ value }) => Math.abs(value - peak.value) > 1e-5))
      kept.push(peak);
  }
  return kept.slice(1);
}

/** A peak is preferred to a higher point at which the search merely stopped. Rounding does not break a tie. */
export function better(held: Maximum, other: Maximum): Maximum {
  if (held.converged !== other.converged) return held.converged ? held : other;
  return other.value > held.value + 1e-7 ? other : held;
}

/** The likelihood of constant variance under the law of `maximum`. */
function steadyValue(likelihood: LogLikelihood, coordinates: Coordinates, maximum: Maximum, periods: number): number {
  const { lawAt, law, side } = coordinates.specification;
  if (isNormal(law) && side.length === 0)
    return -periods * (LOG_ROOT_TWO_PI + 0.5 + 0.5 * Math.log(coordinates.variance));
  const point = coordinates.start(0, 0);
  point.set(maximum.point.subarray(lawAt), lawAt);
  return likelihood.evaluate(point, point.slice());
}

export interface StandardErrors {
  readonly hessian: ParameterValues;
  readonly robust: ParameterValues;
}

export function standardErrorsAt({ coordinates, point }: Estimate, sample: Sample): StandardErrors {
  const covariance = covarianceOfEstimate(new SeriesLikelihood(coordinates, sample), point);
  if (!covariance) return { hessian: {}, robust: {} };
  const [hessian, robust] = [covariance.hessian, covariance.robust].map((matrix) =>
    existingErrors(
      coordinates.specification.names,
      standardErrorsOf(matrix, point, (at) => coordinates.report(at)),
    ),
  );
  return { hessian, robust };
}

/** A parameter that is fixed or on a bound has no standard error. */
export function existingErrors(names: readonly string[], errors: Vector): ParameterValues {
  return Object.fromEntries(
    names.flatMap((name, i) => (errors[i] > 0 && errors[i] < Infinity ? [[name, errors[i]]] : [])),
  );
}
