// The language in which a convex function is handed to a solver, so that its optimum is exact and proven.
import type { Matrix, Vector } from "@tailfolio/core-linalg";

/** A quantity in a convex programme. Only the programme that made it can read it. */
export interface Expression {
  readonly isExpression: true;
}

/** A convex function of one number, with its first and second derivatives. Outside its domain the value is not finite. */
export interface Curve {
  value(x: number): number;
  slope(x: number): number;
  curvature(x: number): number;
}

/**
 * Builds a convex function from linear pieces. What `largest`, `curved` and `convex` give is convex, so it may only be
 * added with a positive coefficient, or passed to a function that rises with it.
 */
export interface Programme {
  constant(value: number): Expression;
  /** The parts times their coefficients, which are 1 by default, added up. */
  sum(parts: readonly Expression[], coefficients?: ArrayLike<number>): Expression;
  largest(candidates: readonly Expression[]): Expression;
  /** A number that the solver chooses to make the result least, such as shortfall's threshold. `like` are of about its size. */
  free(like: readonly Expression[]): Expression;
  /** As `free`, but above zero. */
  positive(like: readonly Expression[]): Expression;
  /** The sum of coefficient times `scale` times `curve`(part / `scale`). The scale comes from `positive`; default 1. */
  curved(curve: Curve, parts: readonly Expression[], coefficients: ArrayLike<number>, scale?: Expression): Expression;
  /** Any convex function of the parts that writes a subgradient. It is met by cutting planes, which is slower. */
  convex(parts: readonly Expression[], value: (values: Vector, slopes: Vector) => number): Expression;
}

/** A programme whose unknowns are a portfolio's weights. */
export interface PortfolioProgramme extends Programme {
  readonly weights: readonly Expression[];
  /** The trading cost, as `tradingCostOf` gives it. */
  cost(): Expression;
  /** Each row of the matrix times the weights: over scenarios, the portfolio's returns. */
  times(rows: Matrix): readonly Expression[];
  /** (w - `centre`)' `covariance` (w - `centre`), for a positive semidefinite matrix. */
  variance(covariance: Matrix, centre?: Vector): Expression;
  /** The root of that variance plus `extra`. */
  volatility(covariance: Matrix, centre?: Vector, extra?: number): Expression;
}

/** What is minimised: `risk`, or `risk` over `reward` among the portfolios whose reward is positive. */
export interface ConvexGoal {
  readonly risk: Expression;
  /**
   * What `risk` stands for, if trading costs `cost`. It writes a subgradient to `gradient`, if given. A solver checks its
   * answer against this, and can minimise it by cutting planes where the programme fails.
   */
  riskAt?(weights: Vector, gradient?: Vector, cost?: number): number;
  /** Concave: a linear expression less convex ones. A solver may build it in another programme too, to find its most. */
  readonly reward?: (programme: PortfolioProgramme) => Expression;
}
