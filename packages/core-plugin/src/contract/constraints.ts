import type { Vector } from "@tailfolio/core-linalg";

export interface Range {
  readonly min?: number;
  readonly max?: number;
}

/**
 * The limits on a portfolio, as a user states them. Plain data. They describe the invested part, scaled to sum
 * to 1: a move into or out of cash is not turnover. Borrowing stops before a position passes a cap that was set.
 */
export interface Limits {
  /** Default 0. A negative value allows short positions. */
  readonly minWeight?: number;
  /** Default 1. */
  readonly maxWeight?: number;
  /** By asset, in place of `minWeight` and `maxWeight`. */
  readonly bounds?: Readonly<Record<string, Range>>;
  /** By group name, on the total weight of its assets. */
  readonly groups?: Readonly<Record<string, Range & { readonly assets: readonly string[] }>>;
  /** On the sum of coefficient times weight. An asset that is not named has coefficient 0. */
  readonly linear?: readonly (Range & {
    readonly name?: string;
    readonly coefficients: Readonly<Record<string, number>>;
  })[];
  /** On the sum of absolute weights: 1.6 for a 130/30 portfolio. */
  readonly maxGross?: number;
  /** On the sum of absolute changes in weight at one rebalance. */
  readonly maxTurnover?: number;
  /** What the objective is charged for each unit of turnover, against the return of one forecast horizon. */
  readonly tradingCost?: number;
  /** Met by a heuristic. */
  readonly maxHoldings?: number;
  /** The least absolute weight of an asset that is held at all. Met by a heuristic. */
  readonly minPosition?: number;
  /** Annual. The portfolio is mixed with cash so that its forecast volatility equals this. */
  readonly targetVolatility?: number;
  /** The most that `targetVolatility` may invest, as a multiple of wealth. Default 1: no borrowing. */
  readonly maxLeverage?: number;
}

/** `lower` <= coefficients' w <= `upper`. A side without a limit is infinite. */
export interface LinearConstraint {
  /** For messages: "the group tech (at most 0.3)". */
  readonly name: string;
  readonly coefficients: Vector;
  readonly lower: number;
  readonly upper: number;
}

/** The sum of |w - centre| is at most `limit`: gross exposure about zero, turnover about the holdings. */
export interface DistanceConstraint {
  readonly name: string;
  readonly centre: Vector;
  readonly limit: number;
}

/**
 * The convex limits, laid out for the assets of one forecast. The weights also sum to 1. The other limits never
 * reach an objective or a solver: `allocate` meets them by narrowing the bounds and by mixing with cash.
 */
export interface Constraints {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly linear?: readonly LinearConstraint[];
  readonly distances?: readonly DistanceConstraint[];
  /** A sure loss of `rate` times the sum of |w - holdings|. */
  readonly cost?: { readonly rate: number; readonly holdings: Vector };
}
