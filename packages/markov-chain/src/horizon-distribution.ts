import { InputError } from "@tailfolio/core-plugin";
import type { Distribution } from "@tailfolio/core-stats";
import type { Dynamics } from "@tailfolio/volatility";
import { type GridOptions, gridOf } from "./chain/grid.js";
import { horizonReturn } from "./chain/horizon-return.js";

export interface HorizonOptions extends GridOptions {
  /** In periods. */
  readonly horizon: number;
  /** The variance of the first period. Default: the long-run one. */
  readonly variance?: number;
}

/**
 * The simple return over a horizon, when log returns follow `dynamics`, by Duan and Simonato's Markov chain.
 * `dynamics` comes from given parameters, as in `gjr().dynamics({ ... })`, or from a fit, by `dynamicsOf`.
 */
export function horizonDistribution(dynamics: Dynamics, options: HorizonOptions): Distribution {
  const { horizon, variance = dynamics.longRunVariance } = options;
  const grid = gridOf(horizon, options);
  refuseNonStationary(dynamics);
  if (!(variance > 0 && variance < Infinity))
    throw new InputError(
      `The first period's variance cannot be ${variance}. Give a positive number, in decimals squared.`,
      { code: "bad-argument" },
    );
  return horizonReturn(dynamics, variance, horizon, grid);
}

export function refuseNonStationary(dynamics: Dynamics): void {
  if (!(dynamics.persistence < 1))
    throw new InputError(
      `These parameters are not stationary: their persistence is ${Number(dynamics.persistence.toPrecision(6))}, so the variance never settles. Keep it under 1.`,
      { code: "bad-argument" },
    );
}
