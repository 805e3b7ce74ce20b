import type { CostModel, Finding, Labels, Limits, Plugin, SpecLike } from "@tailfolio/core-plugin";
import type { Control } from "../blocks/dispatch.js";
import type { EvaluationOptions } from "../evaluation/evaluate.js";
import type { DatedInputs } from "../signals/dated-inputs.js";
import type { BenchmarkChoice } from "./benchmark.js";
import type { Weights } from "./mix.js";
import type { SettingsInput } from "./settings.js";
import type { AnyStrategy, Seeds, Strategy } from "./strategy.js";

/** Shares of wealth by a strategy's name or its number from 1, or equal shares of all. What they leave of 1 is cash. */
export type Blend = "equal" | Readonly<Record<string, number>>;

/** What `backtest` takes: strategies with objectives, given weights, or both. */
export interface AnyStudy extends Omit<SettingsInput, "cost">, Control, DatedInputs {
  readonly strategies?: readonly AnyStrategy[];
  /** Adds a strategy that holds these: a fixed mix, or a mix for each of some dates. */
  readonly weights?: Weights;
  /** Adds a strategy that holds shares of the others. */
  readonly blend?: Blend;
  /** By label, each asset's group: for limits and neutrality, and to say where the return came from. */
  readonly labels?: Labels;
  /** An asset's name, "cash" or one series of returns, as an index that pays no costs; or a mix. Default 1/N. */
  readonly benchmark?: BenchmarkChoice;
  /** A fraction of the amount traded: 0.001 is 10 basis points. A table is taken as `costByAsset`. */
  readonly cost?: number | Readonly<Record<string, number>>;
  /** In place of `cost`, for these assets. */
  readonly costByAsset?: Readonly<Record<string, number>>;
  /** Charged besides the other costs. */
  readonly costModels?: readonly (CostModel | SpecLike)[];
  /** Where names and solvers are found. The plugins of the instances given are added. */
  readonly plugins?: readonly Plugin[];
  /** An annual rate, or the simple return of each row of the data. */
  readonly riskFree?: number | ArrayLike<number>;
  /** For the strategies with an objective. */
  readonly limits?: Limits;
  /** For the strategies that name none of their own. */
  readonly seeds?: Seeds;
  /** Adds the tables by holding period. */
  readonly evaluation?: boolean | EvaluationOptions;
  /** Put first among the result's notes, such as those from reading the data. */
  readonly notes?: readonly string[];
  readonly findings?: readonly Finding[];
}

/** A study of objectives under estimators, which needs a window and a step. */
export interface Study extends AnyStudy {
  readonly strategies: readonly Strategy[];
  readonly window: number;
  readonly step: Exclude<SettingsInput["step"], "never" | undefined>;
  readonly cost?: number;
}

export const STUDY_KEYS = [
  "strategies",
  "weights",
  "blend",
  "labels",
  "forecasts",
  "scores",
  "universe",
  "benchmark",
  "costByAsset",
  "costModels",
  "plugins",
  "riskFree",
  "limits",
  "seeds",
  "evaluation",
  "notes",
  "findings",
  "executor",
  "checkpoints",
  "onProgress",
  "signal",
] as const satisfies readonly (keyof AnyStudy)[];
