// The limits as objectives and solvers see them: laid out for the assets of one forecast.
import type { Vector } from "@tailfolio/core-linalg";
import type { Expression, PortfolioProgramme } from "./programme.js";

/** `lower` <= coefficients' w <= `upper`. A side without a limit is infinite. */
export interface LinearConstraint {
  /** For messages: "the group tech (at most 0.3)". */
  readonly name: string;
  /** The request's key that set it, such as `limits.maxTurnover`. */
  readonly option?: string;
  readonly coefficients: Vector;
  readonly lower: number;
  readonly upper: number;
}

/** The sum of |w - centre| is at most `limit`: gross exposure about zero, turnover about the holdings. */
export interface DistanceConstraint {
  readonly name: string;
  /** The request's key that set it, such as `limits.maxTurnover`. */
  readonly option?: string;
  readonly centre: Vector;
  readonly limit: number;
}

/** A convex function of the weights, such as a risk, is at most `limit`. */
export interface ConvexConstraint {
  readonly name: string;
  /** The request's key that set it, such as `limits.maxTurnover`. */
  readonly option?: string;
  readonly limit: number;
  /** The function's value. It writes a subgradient to `gradient`, if given. */
  at(weights: Vector, gradient?: Vector): number;
  /** The same function as part of a convex programme. Without it, the limit is met by cutting planes. */
  form?(programme: PortfolioProgramme): Expression;
  /** Where the function is the tracking error against this benchmark, which a solver may have a faster way to meet. */
  readonly tracks?: Benchmark;
  /** False if the function may not be convex after all. The limit is then met by a local search. */
  readonly convex?: boolean;
  /** Turns a value into the figure that the user states, for messages. */
  stated?(value: number): number;
}

/** A convex cost of one asset's weight, straight between its knots and beyond the outer ones. */
export interface CostCurve {
  /** At least two, rising. */
  readonly knots: Vector;
  readonly values: Vector;
}

/** What a mandate is measured against. */
export interface Benchmark {
  /** Over the forecast's assets. For an outside index, the mix of them that followed it most closely in the window. */
  readonly weights: Vector;
  /** The variance over the horizon that no mix of the assets can follow. Absent if the benchmark is such a mix. */
  readonly residualVariance?: number;
  /** The user gave these weights. They are neither the default, 1/N, nor fitted to an index. */
  readonly isGiven?: boolean;
}

/**
 * The convex limits, laid out for the assets of one forecast. The other limits never reach an objective or a solver:
 * `allocate` meets them by narrowing the bounds and by mixing with cash.
 */
export interface Constraints {
  readonly lower: Vector;
  readonly upper: Vector;
  /** What the weights sum to. Default 1. */
  readonly budget?: number;
  readonly linear?: readonly LinearConstraint[];
  readonly distances?: readonly DistanceConstraint[];
  /** Only a solver that `takesCaps` is given any. For another, `allocate` turns them into a penalty. */
  readonly caps?: readonly ConvexConstraint[];
  /** A sure loss of `rate` times the sum of |w - holdings|, plus each asset's curve. `tradingCostOf` adds it up. */
  readonly cost?: { readonly rate: number; readonly holdings: Vector; readonly curves?: readonly CostCurve[] };
  /** The mandate's benchmark; 1/N if absent. */
  benchmark?(): Benchmark;
}
