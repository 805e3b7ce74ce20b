import { type Vector, sum } from "@tailfolio/core-linalg";
import {
  InputError,
  type ParameterValues,
  type SeriesFit,
  type SeriesFitOptions,
  type SeriesModel,
} from "@tailfolio/core-plugin";
import type { Random } from "@tailfolio/core-stats";
import { checkSeries } from "./check-series.js";
import { Coordinates } from "./coordinates.js";
import { type Dynamics, dynamicsFrom, longRunVariance } from "./dynamics.js";
import { estimate } from "./estimate.js";
import { Filter } from "./filter.js";
import { GarchFit, checkPeriods } from "./fit.js";
import { type GarchLikelihood, SeriesLikelihood } from "./likelihood.js";
import type { Parts, Specification } from "./specification.js";

const BURN_IN = 500;

/** A model of the GARCH family. Given parameters are in the series' units; `mu` may be left out for 0. */
export interface GarchModel extends SeriesModel {
  likelihood(series: Vector): GarchLikelihood;
  /** The one-step form at given parameters. */
  dynamics(parameters: ParameterValues): Dynamics;
  /** A path of the stationary process with given parameters. */
  simulate(parameters: ParameterValues, periods: number, random: Random): Vector;
}

export class ThreePartModel implements GarchModel {
  readonly minObservations: number;

  constructor(readonly specification: Specification) {
    const { estimated, ar } = specification;
    this.minObservations = estimated === 0 ? ar + 2 : Math.max(30, 5 * estimated);
  }

  fit(series: Vector, { name = "the series", previous }: SeriesFitOptions = {}): GarchFit {
    const kept = new Float64Array(series);
    const start = this.owns(previous) ? previous.estimate : undefined;
    return GarchFit.of(estimate(this.#coordinatesOf(kept, name), kept, name, start), kept);
  }

  likelihood(series: Vector): SeriesLikelihood {
    return new SeriesLikelihood(this.#coordinatesOf(series, "the series"), series);
  }

  /** Whether a fit is of this model or its equal. */
  owns(fit: SeriesFit | undefined): fit is GarchFit {
    return fit instanceof GarchFit && fit.estimate.coordinates.specification.signature === this.specification.signature;
  }

  dynamics(parameters: ParameterValues): Dynamics {
    return dynamicsFrom(this.#partsAt(parameters));
  }

  simulate(parameters: ParameterValues, periods: number, random: Random): Vector {
    checkPeriods(periods);
    const parts = this.#partsAt(parameters);
    const persistence = sum(parts.recursion.decay(parts.innovations));
    const variance = longRunVariance(parts, persistence);
    if (!(variance > 0 && variance < Infinity))
      throw new InputError(
        `These parameters have no long-run variance to start from: their persistence is ${persistence}. Keep it under 1, with a positive variance.`,
      );
    return new Filter(parts, parts.recursion.start(variance), new Float64Array(0))
      .simulate(BURN_IN + periods, random)
      .slice(BURN_IN);
  }

  #coordinatesOf(series: Vector, name: string): Coordinates {
    const { mean, variance } = checkSeries(series, name, this.specification.process.name, this.minObservations);
    return new Coordinates(this.specification, mean, variance);
  }

  #partsAt(parameters: ParameterValues): Parts {
    const { specification } = this;
    const given = { mu: 0, ...specification.fixed, ...parameters };
    specification.check(given);
    const missing = specification.names.filter((name) => !(name in given));
    if (missing.length > 0)
      throw new InputError(
        `This ${specification.process.name} model also needs ${missing.join(", ")}. Give every parameter.`,
      );
    return specification.partsAt(specification.vectorOf(given));
  }
}
