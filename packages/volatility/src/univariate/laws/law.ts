import type { Matrix, Vector } from "@tailfolio/core-linalg";
import type { Distribution, Random } from "@tailfolio/core-stats";
import type { Parameter } from "../parameter.js";

/** A family of laws with mean 0 and variance 1. */
export interface InnovationLaw {
  readonly parameters: readonly Parameter[];
  readonly start: Readonly<Record<string, number>>;
  at(shape: ArrayLike<number>): Innovations;
}

export interface Innovations {
  /** The sum of the log densities. Writes each one's slope, and the slope of the sum in the law's parameters. */
  logLikelihood(values: Vector, slopes: Vector, byShape: Vector): number;
  /** One period's, on the residual and the log variance, where the law has no parameters. */
  readonly information?: Matrix;
  distribution(): Distribution;
  /** The law of minus the innovation. */
  mirrored(): Innovations;
  sample(random: Random): number;
}

export function absoluteMeanOf(innovations: Innovations): number {
  return 2 * innovations.distribution().lowerPartialMoment(1, 0);
}
