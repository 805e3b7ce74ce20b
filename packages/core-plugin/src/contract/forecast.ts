import type { Matrix, Vector } from "@tailfolio/core-linalg";
import type { Distribution } from "@tailfolio/core-stats";
import type { Returns } from "../returns.js";

export type Sampling = Pick<Returns, "periodsPerYear" | "kind">;

/**
 * What an estimator expects of the coming `horizon` periods. Only `portfolio` is required; the other views let
 * objectives pose faster problems, and `momentsOf` and its siblings derive those that are missing.
 * Every view but `riskMatrix` describes the same distribution. Callers never write to what a view returns.
 */
export interface Forecast {
  readonly assets: readonly string[];
  readonly horizon: number;
  /** Of the returns behind it. The engine sets it, so an estimator need not. */
  readonly sampling?: Sampling;
  /** The return of one portfolio. Weights may be negative and need not sum to 1. The caller may reuse `weights` afterwards. */
  portfolio(weights: Vector): Distribution;
  /** `portfolio` for each row, where many at once are cheaper. */
  portfolios?(weights: Matrix): Distribution[];
  moments?(): Moments;
  /** The same moments as low rank plus diagonal. Comes with `moments`, which a solver that can use this never calls. */
  factors?(): FactorView;
  comoments?(): Comoments;
  scenarios?(): Scenarios;
  /** Stands in for the covariance in quadratic objectives. It ranks risk, and need not be a variance. */
  riskMatrix?(): Matrix;
  /** The law of (return - mean) / standard deviation, if it is the same for every portfolio. Comes with `moments`. */
  standardised?(): Distribution;
  /**
   * This forecast for a search near `weights`: cheaper, as by starting its fits from theirs. It may throw
   * `NotConvergedError` for a portfolio that the search should pass over.
   */
  around?(weights: Vector): Forecast;
  /**
   * Where each portfolio's tails are estimated from its own past: this forecast with the tails of `weights` for every
   * portfolio, so with `standardised`. An optimiser solves under it, as a free search would choose the luckiest past.
   */
  withTailsOf?(weights: Vector): Forecast;
  /** Where the horizon is above 1: the same model's forecast of the next period alone. */
  onePeriod?(): Forecast;
}

export interface Moments {
  readonly mean: Vector;
  readonly covariance: Matrix;
}

/** The covariance `loadings` `covariance` `loadings`' plus the diagonal `specific`, with the means. */
export interface FactorView {
  readonly mean: Vector;
  /** Assets by factors. */
  readonly loadings: Matrix;
  /** Of the factors. */
  readonly covariance: Matrix;
  /** Each asset's variance that the factors leave unexplained. */
  readonly specific: Vector;
  readonly names?: readonly string[];
}

/** One value for each central moment of order 2, 3 and 4. They are not standardised. */
export interface ByMoment<Value> {
  readonly second: Value;
  readonly third: Value;
  readonly fourth: Value;
}

/** A portfolio's central moments as functions of its weights, with no tensor behind them. */
export interface Comoments {
  /** The moments at `weights`. Their gradients are written to `gradients`, if given. */
  at(weights: Vector, gradients?: ByMoment<Vector>): ByMoment<number>;
  /** Writes to `out` the sum over the moments of Hessian times direction. Differenced from gradients where absent. */
  curvature?(weights: Vector, directions: ByMoment<Vector>, out: Vector): void;
}

export interface Scenarios {
  /** Scenarios by assets. */
  readonly returns: Matrix;
  /** Equal if absent. */
  readonly probabilities?: Vector;
  /** The rows are consecutive periods, so that drawdowns along them mean something. */
  readonly chronological?: boolean;
}
