import { type Matrix, type Vector, gram, matrix } from "@tailfolio/core-linalg";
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
  distribution(): Distribution;
  /** The law of minus the innovation. */
  mirrored(): Innovations;
  sample(random: Random): number;
}

export function absoluteMeanOf(innovations: Innovations): number {
  return 2 * innovations.distribution().lowerPartialMoment(1, 0);
}

const NODES = 32;
const NODE_STEP = 0.25;

/** One period's Fisher information on the residual, the log variance and each of the law's parameters, by rough quadrature. */
export function informationOf(innovations: Innovations, shapes: number): Matrix {
  const [z, slope, byShape] = [new Float64Array(1), new Float64Array(1), new Float64Array(shapes)];
  const scores = matrix(NODES, 2 + shapes);
  for (let node = 0, k = 0; node < NODES; node++) {
    const u = (node + 0.5 - NODES / 2) * NODE_STEP;
    z[0] = Math.sinh(u);
    const root = Math.sqrt(Math.exp(innovations.logLikelihood(z, slope, byShape)) * Math.cosh(u) * NODE_STEP);
    scores.data[k++] = root * slope[0];
    scores.data[k++] = -0.5 * root * (1 + z[0] * slope[0]);
    for (let j = 0; j < shapes; j++) scores.data[k++] = root * byShape[j];
  }
  return gram(scores);
}
