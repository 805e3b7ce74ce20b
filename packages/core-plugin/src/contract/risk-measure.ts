import type { Vector } from "@tailfolio/core-linalg";
import type { Distribution } from "@tailfolio/core-stats";
import type { Scenarios } from "./forecast.js";
import type { Expression, Programme } from "./programme.js";

export type * from "./programme.js";

/**
 * A measure of one portfolio's risk, in the unit of its return, with losses positive. One definition serves `min-risk`,
 * `max-ratio`, the limit `maxRisk`, `risk-parity`, `hrp`, contributions and the frontier, under every estimator.
 * Give `of`, `over` or both; the rest makes solving faster or exact.
 * @example
 * ```ts
 * import { defineRiskMeasure } from "@tailfolio/core-plugin";
 *
 * export const interquartile = defineRiskMeasure({
 *   name: "interquartile",
 *   description: "The distance between the quartiles",
 *   create: () => ({ of: (portfolio) => portfolio.quantile(0.75) - portfolio.quantile(0.25) }),
 * });
 * ```
 */
export interface RiskMeasure {
  /** The risk of a return with this law. Without it, or where it gives `undefined`, `over` sees the law cut into bands. */
  of?(portfolio: Distribution): number | undefined;
  /** The risk of a return that takes these values with these probabilities. It must not write to either. */
  over?(outcomes: Vector, probabilities: Vector): number;
  /** Writes to `out` the risk's slope in each outcome; at a kink, any subgradient. */
  slopes?(outcomes: Vector, probabilities: Vector, out: Vector): void;
  /** The same risk as part of a convex programme, which is the fastest way to an exact optimum. It implies `convex`. */
  form?(programme: Programme, outcomes: readonly Expression[], probabilities: Vector): Expression;
  /**
   * The same risk of the returns less `level`, as a linear programme over these scenarios. The simplex method then takes
   * only the scenarios that matter, which beats `form` where the tail is thin.
   */
  linear?(scenarios: Scenarios, level: number): LinearRisk;
  /** The risk is convex in the outcomes. With `slopes` or `form`, optima over scenarios are then proven, not searched for. */
  readonly convex?: boolean;
  /** The slopes have no jumps. */
  readonly smooth?: boolean;
  /** The outcomes are consecutive periods and their order matters, as for a drawdown. Needs `over`. */
  readonly path?: boolean;
  /** The risk is the standard deviation, so a covariance serves for it. */
  readonly isVolatility?: boolean;
  /** The probability of the tail that it looks at, if it has one. */
  readonly tailProbability?: number;
}

/**
 * A loss in each scenario that is linear in the weights, or the largest of several linear functions, as a drawdown is.
 * It has no constant term: since weights sum to 1, a target is part of every asset's slope.
 */
export interface ScenarioLosses {
  readonly probabilities: Vector;
  at(weights: Vector): Vector;
  /** For each of these scenarios, the linear function that gives its loss at `weights`. */
  slopes(weights: Vector, scenarios: readonly number[]): Vector[];
}

/** The mean of the worst fraction `tail` of some losses, or without it the mean of their positive part. */
export interface LinearRisk {
  readonly tail?: number;
  losses(): ScenarioLosses;
}
