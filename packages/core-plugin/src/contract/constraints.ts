import type { Vector } from "@tailfolio/core-linalg";

/** The limits on a portfolio, as a user states them. Plain data. */
export interface Limits {
  /** Default 0. */
  readonly minWeight?: number;
  /** Default 1. */
  readonly maxWeight?: number;
}

/** Limits laid out for the assets of one forecast. The weights also sum to 1. */
export interface Constraints {
  readonly lower: Vector;
  readonly upper: Vector;
}
