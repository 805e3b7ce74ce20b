import { type Dynamics, InputError, type SeriesFit } from "@tailfolio/core-plugin";
import type { Expectation } from "./expectation.js";
import type { Parts } from "./specification.js";

/**
 * The one-step form of a fit whose whole state is its variance, as of `garch`, `gjr`, `egarch` or `aparch` with one lag
 * and a constant mean.
 * @throws InputError for any other.
 */
export function dynamicsOf(fit: SeriesFit): Dynamics {
  if (fit.dynamics) return fit.dynamics();
  throw new InputError(
    "This series model does not give its variance one step at a time. Use garch, gjr, egarch or aparch.",
  );
}

export function dynamicsFrom(parts: Parts, expectation: Expectation, sideColumns: number): Dynamics {
  const nextVariance = parts.mean.isConstant && sideColumns === 0 ? nextVarianceOf(parts) : undefined;
  if (!nextVariance)
    throw new InputError(
      "With more lags, a moving mean or side data, the coming variance is not the model's whole state. Use garch, gjr, egarch or aparch with ar=0, p=1 and q=1.",
    );
  return {
    mean: parts.mean.mu,
    innovations: parts.shocks.distribution,
    persistence: expectation.persistence() ?? 1,
    longRunVariance: expectation.longRunVariance(),
    nextVariance,
  };
}

function nextVarianceOf({ recursion }: Parts): Dynamics["nextVariance"] | undefined {
  if (recursion.nextVariance) return recursion.nextVariance.bind(recursion);
  const none = new Float64Array(0);
  const state = recursion.start(1, none);
  if (state.length > 1 || recursion.variance) return undefined;
  return (variance, innovation) => {
    state[0] = variance;
    recursion.step(state, Math.sqrt(variance) * innovation, none);
    return state[0];
  };
}
