import type { Vector } from "@tailfolio/core-linalg";
import type { Limits } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { ObjectiveCosts } from "../contract/cost-model.js";
import type { Forecast } from "../contract/forecast.js";
import type { Cloud, Objective, Solver } from "../contract/problem.js";
import type { Registry } from "../definitions/registry.js";
import type { Correction } from "../views/correction.js";

export type { ObjectiveCosts };

/** A mix of the forecast's assets, or an outside index's returns on the rows of the window. */
export type GivenBenchmark = { readonly weights: Vector } | { readonly returns: Vector };

/** What `allocate` is asked: a forecast, an objective and the limits. */
export interface AllocationRequest {
  readonly forecast: Forecast;
  readonly objective: Objective;
  /** Default: the first of `solvers` that accepts the problem. */
  readonly solver?: Solver;
  /** Default: the registry's, or else those that the objective brings. */
  readonly solvers?: readonly Solver[];
  /** An asset that is in `context.universe` but not in the forecast is skipped. */
  readonly limits?: Limits;
  readonly context: DecisionContext;
  /** Finds the measures and constraints that the limits name. */
  readonly registry?: Registry;
  /** For tracking error, beta and active weights. Default: 1/N. */
  readonly benchmark?: GivenBenchmark;
  /** What the objective is charged, on top of `limits.tradingCost`. */
  readonly costs?: ObjectiveCosts;
  /** The limits on risk apply to the forecast with this correction. The objective sees it without. */
  readonly correction?: Correction;
}

/** How the search for the best holdings ended. */
export interface HoldingsSearch {
  /** The problems that it solved. */
  readonly nodes: number;
  /** No portfolio within the limits is better by more than this share of the objective. */
  readonly gap: number;
  /** The search was complete, so the answer is the optimum. */
  readonly proven: boolean;
}

export interface Allocation {
  /** With `cash`, they sum to 1. */
  readonly weights: Vector;
  /** Negative when borrowing. */
  readonly cash: number;
  readonly status: "ok" | "no-trade";
  /** The solver's name, or "closed-form" where none was needed. */
  readonly solver: string;
  /** The portfolio on budget, before any further mixing with cash: the next warm start. All zero under `no-trade`. */
  readonly solution: Vector;
  readonly cloud?: Cloud;
  /** A phrase for each limit that `maxTurnover` kept out of reach: "AAPL at 14.2%, over its cap of 10%". */
  readonly breaches?: readonly string[];
  /** The objective's own risk measure, of these weights and their cash, over the forecast's horizon. */
  readonly measure?: { readonly name: string; readonly value: number };
  /** Present under `maxHoldings` or `minPosition`, where the problem is convex. */
  readonly holdingsSearch?: HoldingsSearch;
}
