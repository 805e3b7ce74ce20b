import type { Vector } from "@tailfolio/core-linalg";
import type { Returns } from "../returns.js";
import type { Limits } from "./constraints.js";
import type { DecisionContext } from "./context.js";
import type { ObjectiveCosts } from "./cost-model.js";
import type { Forecast } from "./forecast.js";
import type { Objective, Solver } from "./problem.js";

/** What a policy may put in place of the strategy's own, for one optimisation. */
export interface Variation {
  readonly forecast?: Forecast;
  readonly objective?: Objective;
  readonly solver?: Solver;
  readonly costs?: ObjectiveCosts | undefined;
  /** For the limits that the user did not state. Those that were stated always hold. */
  readonly usualLimits?: Limits;
}

/** What is known at a date's close, and nothing later. Vectors are over `forecast.assets`, the assets that may be held. */
export interface Situation {
  readonly date: string;
  /** Its expected returns are the user's dated forecasts or scores, if there are any. */
  readonly forecast: Forecast;
  /** The latest row of those forecasts or scores as it was given, with NaN for an empty cell. */
  readonly signal?: Vector;
  /** It has the labels and, for a policy that `needsHoldings`, the weights held. */
  readonly context: DecisionContext;
  readonly limits: Limits;
  readonly objective?: Objective;
  /** What the objective is to be charged. */
  readonly costs?: ObjectiveCosts;
  /** The returns behind the forecast, with their side data. */
  window(): Returns;
  /** The objective's best weights within the limits: the decision that is made without a policy. */
  optimise(variation?: Variation): Promise<Vector>;
}

/**
 * Decides what to hold. A backtest asks at each rebalance, and `optimize` asks once, so the two agree.
 * @example
 * ```ts
 * import { definePolicy, meansOf } from "@tailfolio/core-plugin";
 *
 * export const sitOut = definePolicy({
 *   name: "sit-out",
 *   description: "Cash while no asset is expected to gain, and otherwise the objective's weights",
 *   create: () => ({
 *     needsObjective: true,
 *     decide: ({ forecast, optimise }) =>
 *       meansOf(forecast).some((mean) => mean > 0) ? optimise() : new Float64Array(forecast.assets.length),
 *   }),
 * });
 * ```
 */
export interface Policy {
  /**
   * The target weights; what they leave of 1 is cash. They must meet the limits that were stated, unless all is cash.
   * A policy keeps nothing from one call to the next, since dates are decided in any order and on any thread.
   */
  decide(situation: Situation): Vector | Promise<Vector>;
  /** It reads `context.holdings`, so a backtest must take its dates in order. */
  readonly needsHoldings?: boolean;
  /** It uses the strategy's objective. A policy that does not is refused one. */
  readonly needsObjective?: boolean;
}
