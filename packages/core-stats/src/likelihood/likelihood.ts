import type { Matrix, Vector } from "@tailfolio/core-linalg";

/** `coefficients` times the point is at most `limit`. */
export interface LinearLimit {
  readonly coefficients: Vector;
  readonly limit: number;
}

/** Where parameters may lie. Bounds may be infinite, and equal bounds fix a parameter. */
export interface Region {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly limits?: readonly LinearLimit[];
}

/** A log-likelihood in coordinates of about unit size. */
export interface LogLikelihood extends Region {
  /** Writes the gradient and returns the value, which may be NaN or -Infinity where the model breaks down. */
  evaluate(point: Vector, gradient: Vector): number;
  /** A positive semidefinite guess at minus the Hessian, such as Fisher's information. Called just after `evaluate` at that point. */
  information?(point: Vector): Matrix;
}
