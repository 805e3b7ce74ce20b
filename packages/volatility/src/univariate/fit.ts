import { type Vector, allFinite, sum } from "@tailfolio/core-linalg";
import { InputError, type ParameterValues, type SeriesFit, lazy } from "@tailfolio/core-plugin";
import { type Distribution, type Random, coordinatesOnEdge, locationScale } from "@tailfolio/core-stats";
import { type Estimate, type StandardErrors, standardErrorsAt } from "./estimate.js";
import { Filter } from "./filter.js";
import { emptyPath } from "./processes/process.js";
import type { Parts } from "./specification.js";

/** What a fit shares with those advanced from it. */
interface Origin {
  readonly estimate: Estimate;
  readonly series: Vector;
  readonly values: Vector;
  readonly parts: () => Parts;
  readonly decay: () => Vector;
  /** The pass over `series`. */
  readonly sample: () => History & { readonly end: Filter };
}

interface History {
  readonly means: Vector;
  readonly variances: Vector;
}

/** The periods since the sample, newest first, so that advancing copies nothing. */
interface Extension extends History {
  readonly earlier?: Extension;
  readonly end: Filter;
}

/** A fitted mean, variance process and law. After `advance`, the likelihood and its observations are still the sample's. */
export class GarchFit implements SeriesFit {
  readonly parameters: ParameterValues;
  readonly estimated: number;
  readonly observations: number;
  readonly converged: boolean;
  readonly logLikelihood: number;
  readonly #origin: Origin;
  readonly #extension: Extension | undefined;
  #history: History | undefined;

  /** Keeps `series`. */
  static of(estimate: Estimate, series: Vector): GarchFit {
    const { coordinates, point } = estimate;
    const values = coordinates.report(point);
    const parts = lazy(() => coordinates.specification.partsAt(values));
    const decay = lazy(() => parts().recursion.decay(parts().innovations));
    const sample = lazy(() => passOver(series, parts()));
    return new GarchFit({ estimate, series, values, parts, decay, sample }, coordinates.specification.named(values));
  }

  private constructor(origin: Origin, parameters: ParameterValues, extension?: Extension) {
    const { coordinates, converged, value } = origin.estimate;
    this.parameters = parameters;
    this.estimated = coordinates.specification.estimated;
    this.observations = origin.series.length;
    this.converged = converged;
    this.logLikelihood = value - this.observations * Math.log(coordinates.scale);
    this.#origin = origin;
    this.#extension = extension;
  }

  get estimate(): Estimate {
    return this.#origin.estimate;
  }

  get parts(): Parts {
    return this.#origin.parts();
  }

  get onBound(): string[] {
    const { coordinates, point } = this.estimate;
    return coordinatesOnEdge(coordinates, point).map((i) => coordinates.specification.names[i]);
  }

  get persistence(): number {
    return sum(this.#origin.decay());
  }

  get means(): Vector {
    return this.#whole().means;
  }

  get variances(): Vector {
    return this.#whole().variances;
  }

  distributionAt(t: number): Distribution {
    return locationScale(this.parts.innovations.distribution(), this.means[t], Math.sqrt(this.variances[t]));
  }

  forecast(): Distribution {
    const { mean, variance } = this.#end();
    return locationScale(this.parts.innovations.distribution(), mean, Math.sqrt(variance));
  }

  forecastPath(horizon: number): History {
    checkPeriods(horizon);
    return this.#end().expect(horizon, this.#origin.decay);
  }

  advance(newValues: Vector): GarchFit {
    if (!allFinite(newValues))
      throw new InputError("A fit cannot advance over a return that is not a finite number. Leave it out.");
    const end = this.#end().copy();
    const [means, variances] = [new Float64Array(newValues.length), new Float64Array(newValues.length)];
    for (let t = 0; t < newValues.length; t++) {
      means[t] = end.mean;
      variances[t] = end.variance;
      end.observe(newValues[t]);
    }
    return new GarchFit(this.#origin, this.parameters, { earlier: this.#extension, means, variances, end });
  }

  simulate(periods: number, random: Random): Vector {
    checkPeriods(periods);
    return this.#end().copy().simulate(periods, random);
  }

  standardErrors(): StandardErrors {
    return standardErrorsAt(this.estimate, this.#origin.series);
  }

  #end(): Filter {
    if (this.#extension) return this.#extension.end;
    const { estimate, series, sample } = this.#origin;
    if (estimate.nextVariance === undefined) return sample().end;
    const { recursion } = this.parts;
    // Starting a recursion also sets the range that EGARCH keeps to. The series has mean 0 and variance 1 in a kernel.
    const state = recursion.start((1 + estimate.point[0] ** 2) * estimate.coordinates.scale ** 2);
    state[0] = recursion.levelOf(estimate.nextVariance);
    return new Filter(this.parts, state, series);
  }

  #whole(): History {
    if (!this.#extension) return this.#origin.sample();
    if (this.#history) return this.#history;
    const pieces: History[] = [];
    for (let piece: Extension | undefined = this.#extension; piece; piece = piece.earlier) pieces.push(piece);
    pieces.push(this.#origin.sample());
    pieces.reverse();
    const join = (key: keyof History): Vector => Float64Array.from(pieces.flatMap((piece) => [...piece[key]]));
    return (this.#history = { means: join("means"), variances: join("variances") });
  }
}

function passOver(series: Vector, parts: Parts): History & { end: Filter } {
  const path = emptyPath(series.length);
  const state = parts.recursion.start(parts.mean.filter(series, path.residuals));
  parts.recursion.filter(path, state);
  const [means, variances] = [new Float64Array(series.length), new Float64Array(series.length)];
  for (let t = 0; t < series.length; t++) {
    means[t] = parts.mean.at(series, t);
    variances[t] = 1 / (path.precisions[t] * path.precisions[t]);
  }
  return { means, variances, end: new Filter(parts, state, series) };
}

export function checkPeriods(periods: number): void {
  if (!Number.isInteger(periods) || periods < 1)
    throw new InputError(`Cannot look ${periods} periods ahead. Give a whole number from 1.`);
}
