import type { Matrix, Vector } from "@tailfolio/core-linalg";
import { type Distribution, type Random, fromDensity } from "@tailfolio/core-stats";
import type { ModelParameter, ParameterValues } from "./model-parameter.js";

/** A family of laws with mean 0 and variance 1, for the standardised residual of a variance process. */
export interface InnovationLaw {
  /** Its shape parameters. Their names must differ from those of the process. */
  readonly parameters: readonly ModelParameter[];
  /** Where the search starts. A parameter that is not named starts at 0. */
  readonly start: ParameterValues;
  /** A smaller family inside this one, or several. A fit is then never less likely than the fit under any of those. */
  readonly nests?: NestedLaw | readonly NestedLaw[];
  /** Whether the log density's slope jumps anywhere, so that the search should not insist on a zero gradient. */
  readonly kinked?: boolean;
  /** Called at every step of a search, so leave anything costly until it is asked for. */
  at(shape: ParameterValues): Innovations;
}

export interface NestedLaw {
  readonly law: InnovationLaw;
  /** The larger family's parameters for the same law. */
  embed(shape: ParameterValues): ParameterValues;
}

/** One law of a family. Only the density is required: the rest is derived from it where it is left out. */
export interface Innovations {
  /** With all its constants. */
  logDensity(z: number): number;
  cdf?(z: number): number;
  quantile?(p: number): number;
  sample?(random: Random): number;
  /** Moments exist below this order. Default: all do. */
  readonly tailIndex?: number;
  /** E|z|, which EGARCH asks for at every step of a search. Without it the whole law is tabulated each time. */
  absoluteMean?(): number;
  /** The whole law in closed form, in place of `cdf`, `quantile` and `tailIndex`. */
  distribution?(): Distribution;
  /** The sum of the log densities. Writes each one's slope, and the slope of the sum in each shape parameter. */
  logLikelihood?(values: Vector, slopes: Vector, byShape: Vector): number;
  /** Fisher's information in one period, on the residual, the log variance and each shape parameter. */
  readonly information?: Matrix;
}

/** A law with its partial moments and tail means: its own closed form, or else one tabulated from its density. */
export function distributionOfInnovations(innovations: Innovations): Distribution {
  return (
    innovations.distribution?.() ??
    fromDensity((z) => Math.exp(innovations.logDensity(z)), {
      mean: 0,
      variance: 1,
      cdf: innovations.cdf?.bind(innovations),
      quantile: innovations.quantile?.bind(innovations),
      tailIndex: innovations.tailIndex,
    })
  );
}
