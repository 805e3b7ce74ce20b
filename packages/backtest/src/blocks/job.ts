// The unit of work, and its outcome. Both are plain JSON, so that threads, queues and checkpoints carry them unchanged.
import type { About, FailureKind } from "@tailfolio/core-plugin";
import type { Target } from "../study/mix.js";

/** Consecutive rebalances of the strategies that share one estimator and seed. */
export interface Job {
  readonly group: number;
  /** Indices into the schedule: from `first` up to, but not including, `end`. */
  readonly first: number;
  readonly end: number;
  /** For each strategy of the group, the weights that it arrives with. Cash if absent. */
  readonly holdings?: readonly (readonly number[])[];
  readonly carried?: readonly Carried[];
}

/** Under a delay or cost-aware objectives, what a strategy takes into its next block besides its weights. */
export interface Carried {
  readonly wealth: number;
  /** Decided, and not yet traded. */
  readonly waiting: readonly Target[];
}

export type Decision =
  | { readonly status: "ok" | "no-trade"; readonly weights: readonly number[]; readonly breaches?: readonly string[] }
  | { readonly status: "fallback"; readonly kind: FailureKind; readonly reason: string; readonly about?: About };

/** One period's forecast and what then happened, or null where there was no forecast. */
export type RiskPoint =
  readonly [valueAtRisk: number, expectedShortfall: number, volatility: number | null, realised: number] | null;

/** A note, and the number of windows that gave it. */
export type NoteCount = readonly [message: string, windows: number, about?: About];

export interface Block {
  readonly strategies: readonly {
    readonly decisions: readonly Decision[];
    readonly risk: readonly RiskPoint[];
    readonly notes: readonly NoteCount[];
    /** The weights that it leaves with. */
    readonly holdings: readonly number[];
    readonly carried?: Carried;
  }[];
  /** The estimator's forecasts for equal weights, on which estimators can be compared. */
  readonly reference: readonly RiskPoint[];
  readonly notes: readonly NoteCount[];
}
