import { type Matrix, type Vector, allFinite, row, selectColumns } from "@tailfolio/core-linalg";
import {
  type Dynamics,
  InputError,
  type Json,
  NotConvergedError,
  type ParameterValues,
  type Returns,
  type SeriesFit,
  type SeriesWalker,
  emptyVariancePath,
  lazy,
} from "@tailfolio/core-plugin";
import { type Distribution, type Random, coordinatesOnEdge, locationScale, scoresOf } from "@tailfolio/core-stats";
import { dynamicsFrom } from "./dynamics.js";
import { type Estimate, type StandardErrors, standardErrorsAt } from "./estimate.js";
import { Expectation } from "./expectation.js";
import { Filter, varianceIn } from "./filter.js";
import { SeriesLikelihood } from "./likelihood.js";
import { type Sample, sideRows } from "./sample.js";
import { saveEstimate } from "./saved-estimate.js";
import type { Parts } from "./specification.js";
import { sweep } from "./sweep.js";

/** What a fit shares with those advanced from it. */
interface Origin {
  readonly estimate: Estimate;
  readonly sample: Sample;
  /** Of the series, by which its side data is found. */
  readonly name: string;
  readonly parts: () => Parts;
  readonly expectation: () => Expectation;
  readonly pass: () => History & { readonly end: Filter; readonly measured: number };
}

interface History {
  readonly means: Vector;
  readonly variances: Vector;
}

/** The periods since the sample, newest first, so that advancing copies nothing. */
interface Extension extends History {
  readonly earlier?: Extension;
}

/** A fitted mean, variance process and law. After `advance`, the likelihood and its observations are still the sample's. */
export class GarchFit implements SeriesFit {
  readonly parameters: ParameterValues;
  readonly estimated: number;
  readonly observations: number;
  readonly converged: boolean;
  /** Of the returns alone, so that models with and without a measurement equation compare. */
  readonly logLikelihood: number;
  readonly #origin: Origin;
  readonly #extension: Extension | undefined;
  #history: History | undefined;
  #last: Filter | undefined;

  /** Keeps `sample`. */
  static of(estimate: Estimate, sample: Sample, name: string): GarchFit {
    const { coordinates, point } = estimate;
    const { specification } = coordinates;
    const values = coordinates.report(point);
    const parts = lazy(() => specification.partsAt(values));
    const typical = coordinates.variance * coordinates.scale ** 2;
    const expectation = lazy(() => new Expectation(parts(), typical, meanSideOf(sample, parts())));
    const pass = lazy(() => passOver(sample, parts()));
    const implied = specification.process.implied?.(specification.processOf(values));
    return new GarchFit(
      { estimate, sample, name, parts, expectation, pass },
      { ...specification.named(values), ...implied },
    );
  }

  private constructor(origin: Origin, parameters: ParameterValues, extension?: Extension, last?: Filter) {
    const { coordinates, converged, value } = origin.estimate;
    this.parameters = parameters;
    this.estimated = coordinates.specification.estimated;
    this.observations = origin.sample.series.length;
    this.converged = converged;
    const measured = coordinates.specification.process.side ? origin.pass().measured : 0;
    this.logLikelihood = value - measured - this.observations * Math.log(coordinates.scale);
    this.#origin = origin;
    this.#extension = extension;
    this.#last = last;
  }

  get estimate(): Estimate {
    return this.#origin.estimate;
  }

  get sample(): Sample {
    return this.#origin.sample;
  }

  get onBound(): string[] {
    const { coordinates, point } = this.estimate;
    return coordinatesOnEdge(coordinates, point).map((i) => coordinates.specification.names[i]);
  }

  get persistence(): number | undefined {
    return this.#origin.expectation().persistence();
  }

  get means(): Vector {
    return this.#whole().means;
  }

  get variances(): Vector {
    return this.#whole().variances;
  }

  distributionAt(t: number): Distribution {
    return locationScale(this.#origin.parts().shocks.distribution, this.means[t], Math.sqrt(this.variances[t]));
  }

  forecast(): Distribution {
    const { mean, variance, innovations } = this.#end();
    if (!(variance >= 0))
      throw new NotConvergedError(
        `The ${this.estimate.coordinates.specification.name} model forecasts a variance of ${variance} for ${this.#origin.name}. Use another model.`,
      );
    return locationScale(innovations, mean, Math.sqrt(variance));
  }

  forecastPath(horizon: number): History {
    checkPeriods(horizon);
    return this.#origin.expectation().after(this.#end(), horizon);
  }

  advance(newValues: Vector, side?: Returns["side"]): GarchFit {
    if (!allFinite(newValues))
      throw new InputError("A fit cannot advance over a return that is not a finite number. Leave it out.");
    const columns = this.estimate.coordinates.specification.side;
    const rows = columns.length > 0 ? sideRows(newValues.length, columns, side, this.#origin.name) : undefined;
    const end = this.#end().copy();
    const [means, variances] = [new Float64Array(newValues.length), new Float64Array(newValues.length)];
    for (let t = 0; t < newValues.length; t++) {
      means[t] = end.mean;
      variances[t] = end.variance;
      if (rows) end.read(rows.data, t * rows.columns);
      end.pass(newValues[t]);
    }
    return new GarchFit(this.#origin, this.parameters, { earlier: this.#extension, means, variances }, end);
  }

  simulate(periods: number, random: Random): Vector {
    checkPeriods(periods);
    return this.#end().copy(periods).simulate(periods, random);
  }

  walker(horizon: number): SeriesWalker {
    return this.#end().copy(horizon);
  }

  dynamics(): Dynamics {
    const { parts, expectation, sample } = this.#origin;
    return dynamicsFrom(parts(), expectation(), sample.side.columns);
  }

  state(): Json {
    return saveEstimate(this.estimate, this.observations);
  }

  standardErrors(): StandardErrors {
    return standardErrorsAt(this.estimate, this.sample);
  }

  scores(): { names: string[]; values: Matrix } {
    const { coordinates, point } = this.estimate;
    const likelihood = new SeriesLikelihood(coordinates, this.sample);
    const held = coordinatesOnEdge(coordinates, point);
    const free = [...point.keys()].filter((i) => coordinates.lower[i] < coordinates.upper[i] && !held.includes(i));
    return {
      names: free.map((i) => coordinates.specification.names[i]),
      values: selectColumns(scoresOf(likelihood, point, likelihood.terms(point)), free),
    };
  }

  newsImpact(residuals: Vector, variance: number): Vector {
    const parts = this.#origin.parts();
    const { recursion } = parts;
    const side = meanSideOf(this.sample, parts);
    return residuals.map((residual) => {
      if (recursion.nextVariance) return recursion.nextVariance(variance, residual / Math.sqrt(variance));
      const state = recursion.start(variance, side);
      const row = side.slice();
      recursion.measurement?.draw(state, residual, NO_NOISE, row);
      recursion.step(state, residual, row);
      return varianceIn(recursion, state);
    });
  }

  #end(): Filter {
    const { estimate, sample, parts, pass } = this.#origin;
    const { nextState: state } = estimate;
    return (this.#last ??= state
      ? new Filter(parts(), { state, recent: parts().mean.emptyMemory(), side: row(sample.side, 0) })
      : pass().end);
  }

  #whole(): History {
    if (!this.#extension) return this.#origin.pass();
    if (this.#history) return this.#history;
    const pieces: History[] = [];
    for (let piece: Extension | undefined = this.#extension; piece; piece = piece.earlier) pieces.push(piece);
    pieces.push(this.#origin.pass());
    pieces.reverse();
    const join = (key: keyof History): Vector => Float64Array.from(pieces.flatMap((piece) => [...piece[key]]));
    return (this.#history = { means: join("means"), variances: join("variances") });
  }
}

/** Draws the middle of every law. */
const NO_NOISE: Random = {
  uniform: () => 0.5,
  integer: (count) => count >> 1,
  normal: () => 0,
  gamma: (shape) => shape,
};

const meanSideOf = ({ side }: Sample, { mean }: Parts): Vector =>
  side.data.subarray(mean.terms.regressors.length, side.columns);

function passOver(sample: Sample, parts: Parts): History & { end: Filter; measured: number } {
  const { series } = sample;
  const path = emptyVariancePath(series.length);
  const { end, measured } = sweep(parts, sample, path);
  const [means, variances] = [new Float64Array(series.length), new Float64Array(series.length)];
  const { isConstant, mu } = parts.mean;
  for (let t = 0; t < series.length; t++) {
    means[t] = isConstant ? mu : series[t] - path.residuals[t];
    variances[t] = 1 / (path.precisions[t] * path.precisions[t]);
  }
  return { means, variances, end: new Filter(parts, end), measured };
}

export function checkPeriods(periods: number): void {
  if (!Number.isInteger(periods) || periods < 1)
    throw new InputError(`Cannot look ${periods} periods ahead. Give a whole number from 1.`);
}
