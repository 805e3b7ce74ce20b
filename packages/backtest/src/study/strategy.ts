import type { Estimator, Limits, MeanModel, Objective, Policy, Solver, SpecLike } from "@tailfolio/core-plugin";
import type { Weights } from "./mix.js";

/**
 * An objective under an estimator, or `weights`. Each model is an instance, as in `dcc({ innovations: "t" })`, or a
 * name, as in `"dcc:innovations=t"`.
 */
export interface AnyStrategy {
  readonly name?: string;
  /** Default "auto" for an objective. With `weights` it is optional, and only forecasts their VaR. */
  readonly estimator?: Estimator | SpecLike;
  readonly objective?: Objective | SpecLike;
  /** Decides in place of the objective, or around it. Default: the objective's best weights within the limits. */
  readonly policy?: Policy | SpecLike;
  /** In place of an objective: a fixed mix, as in `{ SPY: 0.6, TLT: 0.4 }`, or a mix for each of some dates. */
  readonly weights?: Weights;
  /** By default, the first of the plugins' solvers that accepts the problem. */
  readonly solver?: Solver | SpecLike;
  /** Replaces the estimator's expected returns when the portfolio is chosen. */
  readonly expectedReturns?: MeanModel | SpecLike;
  /** Override the study's, key by key. */
  readonly limits?: Limits;
  /** Run under these seeds, or under this many, counted from the study's. */
  readonly seeds?: Seeds;
  readonly grid?: Grid;
}

/** An objective under an estimator. */
export interface Strategy extends AnyStrategy {
  readonly estimator: Estimator | SpecLike;
  readonly objective: Objective | SpecLike;
}

export type Seeds = number | readonly number[];

/** Run every combination of these values. Keys name a model's option or a limit: `objective.alpha`, `limits.maxWeight`. */
export type Grid = Readonly<Record<string, readonly unknown[]>>;
