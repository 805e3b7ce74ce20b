import type { SpecLike } from "../definitions/spec.js";
import type { Constraint } from "./constraint.js";
import type { RiskMeasure } from "./risk-measure.js";

export type * from "./constraint-rows.js";

export interface Range {
  readonly min?: number;
  readonly max?: number;
}

/**
 * The limits on a portfolio, as a user states them. They describe the invested part, scaled to sum
 * to 1: a move into or out of cash is not turnover. Borrowing stops before a position passes a cap that was set.
 */
export interface Limits {
  /** Default 0. A negative value allows short positions. */
  readonly minWeight?: number;
  /** Default 1. */
  readonly maxWeight?: number;
  /** What the weights sum to; the rest is cash. Default 1, and 0 is market neutral. */
  readonly budget?: number;
  /** By asset, in place of `minWeight` and `maxWeight`. */
  readonly bounds?: Readonly<Record<string, Range>>;
  /** By group name, on the total weight of its assets. */
  readonly groups?: Readonly<Record<string, Range & { readonly assets: readonly string[] }>>;
  /** On the sum of coefficient times weight. An asset that is not named has coefficient 0. */
  readonly linear?: readonly (Range & {
    readonly name?: string;
    readonly coefficients: Readonly<Record<string, number>>;
  })[];
  /** Labels whose groups each sum to 0, or to a given benchmark mix's. "factors" does so for a factor model's exposures. */
  readonly neutral?: string | readonly string[];
  /** On the total weight of each group of a label, as `{ sector: 0.3 }`, or of one, as `{ "sector:Energy": 0.1 }`. */
  readonly minGroup?: Readonly<Record<string, number>>;
  readonly maxGroup?: Readonly<Record<string, number>>;
  /** On the sum of absolute weights: 1.6 for a 130/30 portfolio. */
  readonly maxGross?: number;
  /** On the sum of absolute changes in weight at one rebalance. */
  readonly maxTurnover?: number;
  /** What the objective is charged for each unit of turnover, against the return of one forecast horizon. */
  readonly tradingCost?: number;
  /** Exact for a convex problem, within `maxNodes`. */
  readonly maxHoldings?: number;
  /** The least absolute weight of an asset that is held at all. Met as `maxHoldings` is. */
  readonly minPosition?: number;
  /** The most problems that the search for the best holdings may solve. It then gives its best, with the proven gap. */
  readonly maxNodes?: number;
  /** Caps on risk over the forecast's horizon: `{ es: 0.02, "cdar:alpha=0.1": 0.08 }`, or a list with instances. */
  readonly maxRisk?:
    Readonly<Record<string, number>> | readonly { readonly measure: RiskMeasure | SpecLike; readonly max: number }[];
  /** Annual: the volatility of the return less the benchmark's. */
  readonly maxTrackingError?: number;
  /** How far each weight may be from the benchmark's, either way. */
  readonly maxActiveWeight?: number;
  /** On half the sum of those distances. */
  readonly maxActiveShare?: number;
  /** On the forecast beta to the benchmark. */
  readonly minBeta?: number;
  readonly maxBeta?: number;
  /** This times the sum of the squared weights is added to the variance, or to whatever else the objective minimises. */
  readonly l2?: number;
  /** Further limits, as instances or by name. */
  readonly constraints?: readonly (Constraint | SpecLike)[];
  /** Annual. The portfolio is mixed with cash so that its forecast volatility equals this. */
  readonly targetVolatility?: number;
  /** The most that `targetVolatility` may invest, as a multiple of wealth. Default 1: no borrowing. */
  readonly maxLeverage?: number;
}
