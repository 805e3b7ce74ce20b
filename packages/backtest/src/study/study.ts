import type { Estimator, Limits, MeanModel, Objective, Plugin, Solver, SpecLike } from "@tailfolio/core-plugin";
import type { Checkpoints } from "../blocks/checkpoints.js";
import type { Executor } from "../blocks/executor.js";
import type { EvaluationOptions } from "../evaluation/evaluate.js";
import type { SettingsInput } from "./settings.js";

/** Each model is an instance, as in `dcc({ innovations: "t" })`, or a name, as in `"dcc:innovations=t"`. */
export interface Strategy {
  readonly name?: string;
  readonly estimator: Estimator | SpecLike;
  readonly objective: Objective | SpecLike;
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

export type Seeds = number | readonly number[];

/** Run every combination of these values. Keys name a model's option or a limit: `objective.alpha`, `limits.maxWeight`. */
export type Grid = Readonly<Record<string, readonly unknown[]>>;

export interface Progress {
  /** Counted in rebalances of one estimator. */
  readonly done: number;
  readonly total: number;
  /** How many of those done came from checkpoints. */
  readonly resumed: number;
}

export interface Study extends SettingsInput {
  readonly strategies: readonly Strategy[];
  /** Where names and solvers are found. The plugins of the instances given are added. */
  readonly plugins?: readonly Plugin[];
  /** An annual rate, or the simple return of each row of the data. */
  readonly riskFree?: number | ArrayLike<number>;
  readonly limits?: Limits;
  /** For the strategies that name none of their own. */
  readonly seeds?: Seeds;
  /** Adds the tables by holding period. */
  readonly evaluation?: boolean | EvaluationOptions;
  /** Where the work runs; this thread by default. The result does not depend on it. */
  readonly executor?: Executor;
  readonly checkpoints?: Checkpoints;
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
}
