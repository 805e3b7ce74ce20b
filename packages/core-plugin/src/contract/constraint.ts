import type { Vector } from "@tailfolio/core-linalg";
import type { Benchmark, ConvexConstraint, DistanceConstraint, LinearConstraint } from "./constraint-rows.js";
import type { DecisionContext } from "./context.js";
import type { Forecast } from "./forecast.js";
import type { RiskMeasure } from "./risk-measure.js";

/** Further bounds on each weight. The tighter of these and the others holds. */
export interface BoundConstraint {
  readonly name: string;
  /** The request's key that set it, such as `limits.maxTurnover`. */
  readonly option?: string;
  readonly bounds: { readonly lower?: Vector; readonly upper?: Vector };
}

/** Each has a name, which a message about conflicting limits quotes: "a yield of at least 0.03". */
export type ConstraintRow = LinearConstraint | DistanceConstraint | ConvexConstraint | BoundConstraint;

export interface ConstraintContext extends DecisionContext {
  /** What the weights sum to. */
  readonly budget: number;
  /** The mandate's benchmark; 1/N if it names none. */
  benchmark(): Benchmark;
}

/**
 * A limit on the weights, for `limits.constraints`. It holds under every objective and solver.
 * @example
 * ```ts
 * import { defineConstraint, z } from "@tailfolio/core-plugin";
 *
 * export const funds = defineConstraint({
 *   name: "funds",
 *   description: "A cap on the assets whose names end in X",
 *   options: { max: z.number().default(0.2).describe("Their most weight together") },
 *   create: ({ max }) => ({
 *     rows: ({ assets }) => [
 *       {
 *         name: `the cap of ${max} on funds`,
 *         coefficients: Float64Array.from(assets, (asset) => Number(asset.endsWith("X"))),
 *         lower: -Infinity,
 *         upper: max,
 *       },
 *     ],
 *   }),
 * });
 * ```
 */
export interface Constraint {
  /** Where its one row is a cap on a risk measure. The engine can then find the least of that risk, as for `maxRisk`. */
  readonly riskCap?: { readonly measure: RiskMeasure; readonly max: number };
  /** The limit for this forecast's assets, in their order. A window of a backtest may lack some of the data's. */
  rows(forecast: Forecast, context: ConstraintContext): readonly ConstraintRow[];
  /** It reads `context.holdings`, so a backtest must solve its windows in order. */
  readonly needsHoldings?: boolean;
}
