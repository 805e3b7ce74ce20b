import { sum } from "@tailfolio/core-linalg";
import { InputError, type SeriesFit } from "@tailfolio/core-plugin";
import type { Distribution } from "@tailfolio/core-stats";
import { step } from "./filter.js";
import { GarchFit } from "./fit.js";
import type { Parts } from "./specification.js";

/** A model whose whole state is the coming variance h: the return is mean + sqrt(h) z. */
export interface Dynamics {
  readonly mean: number;
  /** The law of z, with mean 0 and variance 1. */
  readonly innovations: Distribution;
  readonly persistence: number;
  /** Where the expected h settles (for EGARCH ln h, for APARCH s^delta), as a variance. Infinite if it does not. */
  readonly longRunVariance: number;
  /** The variance that follows a period with this variance and innovation. */
  nextVariance(variance: number, innovation: number): number;
}

/** The one-step form of a fit of `garch`, `gjr`, `egarch` or `aparch` with one lag and a constant mean. */
export function dynamicsOf(fit: SeriesFit): Dynamics {
  if (fit instanceof GarchFit) return dynamicsFrom(fit.parts);
  throw new InputError(
    "This series model does not give its variance one step at a time. Use garch, gjr, egarch or aparch.",
  );
}

export function dynamicsFrom(parts: Parts): Dynamics {
  const { mean, recursion, innovations } = parts;
  if (mean.ar.length > 0 || recursion.lags > 1)
    throw new InputError("With more lags, the coming variance is not the model's whole state. Use ar=0, p=1 and q=1.");
  const persistence = sum(recursion.decay(innovations));
  const state = new Float64Array(2);
  return {
    mean: mean.mu,
    innovations: innovations.distribution(),
    persistence,
    longRunVariance: longRunVariance(parts, persistence),
    nextVariance(variance, innovation) {
      state[0] = recursion.levelOf(variance);
      step(parts, state, Math.sqrt(variance) * innovation);
      return recursion.varianceOf(state[0]);
    },
  };
}

export function longRunVariance({ recursion }: Parts, persistence: number): number {
  return persistence < 1 ? recursion.varianceOf(recursion.omega / (1 - persistence)) : Infinity;
}
