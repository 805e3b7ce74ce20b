import type { Vector } from "@tailfolio/core-linalg";
import {
  type Dynamics,
  InputError,
  type Json,
  type ParameterValues,
  PluginError,
  type SeriesFit,
  type SeriesFitOptions,
  type SeriesModel,
  keepsUnits,
  lazy,
} from "@tailfolio/core-plugin";
import type { Random } from "@tailfolio/core-stats";
import { sliceSide } from "../side.js";
import { checkSeries } from "./check-series.js";
import { Coordinates } from "./coordinates.js";
import { dynamicsFrom } from "./dynamics.js";
import { type Estimate, estimate } from "./estimate.js";
import { Expectation } from "./expectation.js";
import { Filter } from "./filter.js";
import { GarchFit, checkPeriods } from "./fit.js";
import { NORMAL } from "./laws/normal.js";
import { Shocks } from "./laws/shocks.js";
import { type GarchLikelihood, SeriesLikelihood } from "./likelihood.js";
import { type Nested, nestedIn } from "./nested.js";
import { type Sample, sampleOf } from "./sample.js";
import { readEstimate, restoreEstimate } from "./saved-estimate.js";
import type { Parts, Specification } from "./specification.js";

const BURN_IN = 500;
/** Of a daily return in decimals: where the search for a long-run variance starts if no series says better. */
const TYPICAL_VARIANCE = 1e-4;

/** A model of the GARCH family. Given parameters are in the series' units; `mu` may be left out for 0. */
export interface GarchModel extends SeriesModel {
  likelihood(series: Vector, options?: SeriesFitOptions): GarchLikelihood;
  /** The one-step form at given parameters. */
  dynamics(parameters: ParameterValues): Dynamics;
  /** A path of the stationary process with given parameters. Regressors are held at zero. */
  simulate(parameters: ParameterValues, periods: number, random: Random): Vector;
}

interface Prepared {
  readonly sample: Sample;
  readonly coordinates: Coordinates;
}

export class ThreePartModel implements GarchModel {
  readonly minObservations: number;
  readonly sideData: readonly string[] | undefined;
  readonly #nested = lazy((): { model: ThreePartModel; embed: Nested["embed"] }[] =>
    nestedIn(this.specification).map(({ specification, embed }) => ({
      model: new ThreePartModel(specification),
      embed,
    })),
  );
  #unitsChecked = false;

  constructor(readonly specification: Specification) {
    const { estimated, terms, process, side } = specification;
    this.minObservations = estimated === 0 ? terms.ar + 2 : Math.max(30, 5 * estimated, process.minObservations ?? 0);
    this.sideData = side.length > 0 ? [...new Set(side.map(({ table }) => table))] : undefined;
  }

  fit(series: Vector, options: SeriesFitOptions = {}): GarchFit {
    const { name = "the series", previous } = options;
    const prepared = this.#prepare(new Float64Array(series), options);
    const start = this.owns(previous) ? previous.estimate : undefined;
    return GarchFit.of(this.#estimate(prepared, options, start), prepared.sample, name);
  }

  restore(state: Json, series: Vector, { name = "the series", side }: SeriesFitOptions = {}): GarchFit {
    const saved = readEstimate(state, series.length);
    const { periods } = saved;
    const { sample, coordinates } = this.#prepare(series.slice(0, periods), {
      name,
      side: sliceSide(side, 0, periods),
    });
    const fit = GarchFit.of(restoreEstimate(saved, coordinates), sample, name);
    return periods < series.length ? fit.advance(series.subarray(periods), sliceSide(side, periods)) : fit;
  }

  likelihood(series: Vector, options: SeriesFitOptions = {}): SeriesLikelihood {
    const { sample, coordinates } = this.#prepare(series, options);
    return new SeriesLikelihood(coordinates, sample);
  }

  /** Whether a fit is of this model or its equal. */
  owns(fit: SeriesFit | undefined): fit is GarchFit {
    return fit instanceof GarchFit && fit.estimate.coordinates.specification.signature === this.specification.signature;
  }

  dynamics(parameters: ParameterValues): Dynamics {
    const { parts, expectation } = this.#at(parameters);
    return dynamicsFrom(parts, expectation, this.specification.side.length);
  }

  simulate(parameters: ParameterValues, periods: number, random: Random): Vector {
    checkPeriods(periods);
    const { parts, expectation } = this.#at(parameters);
    const variance = expectation.longRunVariance();
    if (!(variance > 0 && variance < Infinity))
      throw new InputError(
        `These parameters have no long-run variance to start from: their persistence is ${expectation.persistence()}. Keep it under 1, with a positive variance.`,
      );
    const side = Float64Array.from(this.specification.side, ({ power }) => (power ? variance ** (power / 2) : 0));
    const state = parts.recursion.start(variance, side.subarray(parts.mean.terms.regressors.length));
    return new Filter(parts, { state, recent: parts.mean.emptyMemory(), side })
      .simulate(BURN_IN + periods, random)
      .slice(BURN_IN);
  }

  /** `smaller` gathers the estimates of all the nested models, so that one which several nest is fitted once. */
  #estimate(
    { sample, coordinates }: Prepared,
    options: SeriesFitOptions,
    previous: Estimate | undefined,
    earlier = previous?.smaller,
    smaller = new Map<string, Estimate>(),
  ): Estimate {
    const nested = this.#nested().map(({ model, embed }) => {
      const { specification } = model;
      const { signature } = specification;
      const inner =
        smaller.get(signature) ??
        model.#estimate(model.#prepare(sample.series, options), options, earlier?.get(signature), earlier, smaller);
      smaller.set(signature, inner);
      return embed(specification.named(inner.coordinates.flip(inner.point)));
    });
    const own = estimate(coordinates, sample, options.name ?? "the series", previous, nested);
    return nested.length > 0 ? { ...own, smaller } : own;
  }

  #prepare(series: Vector, { name = "the series", side }: SeriesFitOptions): Prepared {
    const { specification } = this;
    const { mean, variance } = checkSeries(series, name, specification.name, this.minObservations);
    if (!(this.#unitsChecked ||= keepsUnits(specification.process, new Shocks(NORMAL, {}))))
      throw new PluginError(
        `The variance process ${specification.name} gives other variances in another unit of returns. Give each parameter its power, as 2 for an intercept of the variance, or give the process a rescale.`,
      );
    const sample = sampleOf(series, specification.side, side, name);
    return { sample, coordinates: new Coordinates(specification, sample, mean, variance) };
  }

  #at(parameters: ParameterValues): { parts: Parts; expectation: Expectation } {
    const { specification } = this;
    const { names, process } = specification;
    const all = { mu: 0, ...specification.fixed, ...parameters };
    const implied = process.implied?.(all) ?? {};
    const given = Object.fromEntries(Object.entries(all).filter(([name]) => !Object.hasOwn(implied, name)));
    specification.check(given);
    const missing = names.filter((name) => !(name in given));
    if (missing.length > 0)
      throw new InputError(`This ${specification.name} model also needs ${missing.join(", ")}. Give every parameter.`);
    const parts = specification.partsAt(specification.vectorOf(given));
    return {
      parts,
      expectation: new Expectation(parts, TYPICAL_VARIANCE, new Float64Array(process.side?.length ?? 0)),
    };
  }
}
