import {
  type Matrix,
  type Vector,
  cholesky,
  choleskyInverse,
  dot,
  fromRows,
  gram,
  matrix,
  multiply,
  row,
  transpose,
  unitVector,
} from "@tailfolio/core-linalg";
import type { LogLikelihood, Region } from "./likelihood.js";

/** A log-likelihood that is a sum over periods. */
export interface AdditiveLogLikelihood extends LogLikelihood {
  /** Each period's term, in a new array. */
  terms(point: Vector): Vector;
}

/** The asymptotic covariance of a maximum likelihood estimate. */
export interface EstimateCovariance {
  /** The inverse of minus the Hessian. */
  readonly hessian: Matrix;
  /** The sandwich of Bollerslev and Wooldridge (1992), which holds when the assumed density is wrong. */
  readonly robust: Matrix;
}

const RELATIVE_STEP = 1e-5;
const ON_EDGE = 1e-9;

/**
 * Differences the gradient for the Hessian and the terms for the scores. A bound or limit that binds is taken as
 * known, so what it pins has variance zero. Gives nothing if the likelihood is not concave in what remains.
 */
export function covarianceOfEstimate(likelihood: AdditiveLogLikelihood, point: Vector): EstimateCovariance | undefined {
  const directions = freeDirections(likelihood, point);
  if (directions.length === 0) return undefined;
  const bends: Vector[] = [];
  const scores: Vector[] = [];
  for (const direction of directions) {
    const size = Math.abs(dot(direction, point));
    const step = Math.min(RELATIVE_STEP * Math.max(size, 0.1), roomAlong(likelihood, point, direction) / 2);
    const [ahead, behind] = [step, -step].map((shift) => {
      const moved = point.map((value, i) => value + shift * direction[i]);
      const gradient = new Float64Array(point.length);
      likelihood.evaluate(moved, gradient);
      return { gradient, terms: likelihood.terms(moved) };
    });
    bends.push(behind.gradient.map((value, i) => (value - ahead.gradient[i]) / (2 * step)));
    scores.push(ahead.terms.map((value, t) => (value - behind.terms[t]) / (2 * step)));
  }
  const basis = fromRows(directions);
  const bend = multiply(fromRows(bends), transpose(basis));
  const mirrored = transpose(bend).data;
  const factor = cholesky(
    matrix(
      bend.rows,
      bend.rows,
      bend.data.map((value, k) => (value + mirrored[k]) / 2),
    ),
  );
  if (!factor) return undefined;
  const bread = multiply(choleskyInverse(factor), basis);
  return { hessian: multiply(transpose(basis), bread), robust: gram(multiply(transpose(fromRows(scores)), bread)) };
}

/** Standard errors of the values that `report` makes from a point, by the delta method. */
export function standardErrorsOf(covariance: Matrix, point: Vector, report: (point: Vector) => Vector): Vector {
  const slopes = fromRows(
    Array.from(point, (value, i) => {
      const step = 1e-6 * Math.max(Math.abs(value), 1e-3);
      const [ahead, behind] = [step, -step].map((shift) =>
        report(point.map((held, j) => (j === i ? held + shift : held))),
      );
      return ahead.map((reported, k) => (reported - behind[k]) / (2 * step));
    }),
  );
  const [left, right] = [transpose(slopes), transpose(multiply(covariance, slopes))];
  return new Float64Array(left.rows).map((_, k) => Math.sqrt(Math.max(dot(row(left, k), row(right, k)), 0)));
}

/** The coordinates that are not fixed, and that a bound or a limit holds at `point`. */
export function coordinatesOnEdge({ lower, upper, limits = [] }: Region, point: Vector): number[] {
  const binding = limits.filter(({ coefficients, limit }) => limit - dot(coefficients, point) < ON_EDGE);
  return Array.from(point.keys()).filter(
    (i) =>
      lower[i] < upper[i] &&
      (Math.min(point[i] - lower[i], upper[i] - point[i]) < ON_EDGE ||
        binding.some(({ coefficients }) => coefficients[i] !== 0)),
  );
}

/** An orthonormal basis of the moves that keep every binding bound and limit binding, by Gram and Schmidt. */
function freeDirections({ lower, upper, limits = [] }: Region, point: Vector): Vector[] {
  const axes = Array.from(point, (_, i) => unitVector(point.length, i));
  const spanned: Vector[] = [];
  const extend = (vector: Vector): Vector[] => {
    const rest = vector.slice();
    for (const known of spanned) {
      const overlap = dot(known, rest);
      known.forEach((value, i) => (rest[i] -= overlap * value));
    }
    const length = Math.sqrt(dot(rest, rest));
    if (length < 1e-8) return [];
    spanned.push(rest.map((value) => value / length));
    return spanned.slice(-1);
  };
  axes.filter((_, i) => Math.min(point[i] - lower[i], upper[i] - point[i]) < ON_EDGE).forEach(extend);
  for (const { coefficients, limit } of limits) if (limit - dot(coefficients, point) < ON_EDGE) extend(coefficients);
  return axes.flatMap(extend);
}

/** How far a point can move either way along a direction within its bounds. */
function roomAlong({ lower, upper }: Region, point: Vector, direction: Vector): number {
  return Math.min(
    ...direction.map((rate, i) =>
      rate === 0 ? Infinity : Math.min(point[i] - lower[i], upper[i] - point[i]) / Math.abs(rate),
    ),
  );
}
