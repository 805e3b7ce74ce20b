import {
  type Matrix,
  type Vector,
  dot,
  identity,
  multiplyTransposedVector,
  updateHessian,
} from "@tailfolio/core-linalg";
import { type Polytope, isTailfolioError, pointAt, weightsAt } from "@tailfolio/core-plugin";
import { minimiseQuadratic } from "./working-set.js";

export interface Landscape {
  /** The loss, trading costs included. */
  value(weights: Vector): number;
  /** Writes the gradient at a fixed trading cost, and gives the loss's derivative in that cost. `value` is the loss there. */
  slope(weights: Vector, value: number, gradient: Vector): number;
}

export interface DescentLimits {
  readonly iterations: number;
  /** Stop when no weight would move by more than this. */
  readonly step: number;
  /** Stop when the loss is expected to fall by less than this share of its size. */
  readonly gain: number;
}

export interface Descent {
  readonly weights: Vector;
  readonly value: number;
  readonly converged: boolean;
}

/** The first step moves weights by about this much. */
const FIRST_STEP = 0.1;
const ARMIJO = 1e-4;

/**
 * Sequential quadratic programming from feasible weights. The constraints are linear, so every step is feasible, and
 * the line search is on the loss itself: the result is never worse than the start. It does not depend on the loss's unit.
 */
export function descend(
  polytope: Polytope,
  landscape: Landscape,
  start: Vector,
  limits: DescentLimits,
  startValue = landscape.value(start),
): Descent {
  const n = start.length;
  let [weights, value] = [start, startValue];
  let [gradient, nextGradient] = [new Float64Array(n), new Float64Array(n)];
  if (!Number.isFinite(value)) return { weights, value, converged: value < 0 };
  let costWeight = landscape.slope(weights, value, gradient);
  const curvature = new Curvature(n);
  let target = pointAt(polytope, weights);
  for (let iteration = 0; iteration < limits.iterations; iteration++) {
    if (!gradient.every(Number.isFinite)) return { weights, value, converged: false };
    if (!curvature.learnt && !curvature.reset(gradient, costWeight * Math.abs(polytope.cost.slopes[0]))) break;
    const pull = multiplyTransposedVector(curvature.hessian, weights);
    const slopes = polytope.cost.slopes.map(
      (slope, k) => costWeight * slope + gradient[polytope.asset[k]] - pull[polytope.asset[k]],
    );
    try {
      target = minimiseQuadratic(polytope, curvature.hessian, slopes, target);
    } catch (error) {
      if (!curvature.learnt || !isTailfolioError(error)) throw error;
      curvature.learnt = false;
      continue;
    }
    const direction = weightsAt(polytope, target).map((weight, i) => weight - weights[i]);
    const length = direction.reduce((most, change) => Math.max(most, Math.abs(change)), 0);
    const costChange = dot(polytope.cost.slopes, target) - dot(polytope.cost.slopes, pointAt(polytope, weights));
    const gain = -dot(gradient, direction) - costWeight * costChange;
    if (length <= limits.step || gain <= limits.gain * Math.abs(value)) return { weights, value, converged: true };

    const found = searchLine(landscape, weights, value, direction, gain, limits.step / length);
    if (!found) {
      // Either the curvature is wrong, or the gradient has no more to tell.
      if (!curvature.learnt) return { weights, value, converged: true };
      curvature.learnt = false;
      continue;
    }
    if (found.value === -Infinity) return { ...found, converged: true };
    costWeight = landscape.slope(found.weights, found.value, nextGradient);
    curvature.update(
      found.weights.map((weight, i) => weight - weights[i]),
      nextGradient.map((slope, i) => slope - gradient[i]),
    );
    [weights, value, gradient, nextGradient] = [found.weights, found.value, nextGradient, gradient];
  }
  return { weights, value, converged: curvature.flat };
}

/** Backtracks to the minimum of a parabola until the loss falls by enough. */
function searchLine(
  landscape: Landscape,
  from: Vector,
  before: number,
  direction: Vector,
  gain: number,
  shortest: number,
): { weights: Vector; value: number } | undefined {
  for (let share = 1; share >= shortest && share * gain > 1e-16 * Math.abs(before);) {
    const weights = from.map((weight, i) => weight + share * direction[i]);
    const value = landscape.value(weights);
    if (value < before - ARMIJO * share * gain) return { weights, value };
    share *= Math.min(Math.max((share * gain) / (2 * (value - before + share * gain)), 0.1), 0.5);
  }
  return undefined;
}

/** A BFGS estimate of the Hessian, on the plane where the weights sum to their budget. */
class Curvature {
  readonly hessian: Matrix;
  learnt = false;
  flat = false;

  constructor(private readonly size: number) {
    this.hessian = identity(size);
  }

  /** Starts again from a multiple of the identity. False if the loss is level in every direction. */
  reset(gradient: Vector, costSlope: number): boolean {
    const spread = gradient.reduce((a, b) => Math.max(a, b)) - gradient.reduce((a, b) => Math.min(a, b)) + costSlope;
    this.#fill(spread / FIRST_STEP);
    this.flat = spread === 0;
    return !this.flat;
  }

  update(step: Vector, change: Vector): void {
    const { size, hessian } = this;
    const length = Math.sqrt(dot(step, step));
    // Adding one number to every slope changes nothing while the weights sum to 1.
    let [level, moved] = [0, 0];
    for (let i = 0; i < size; i++)
      if (Math.abs(step[i]) > 1e-7 * length) [level, moved] = [level + change[i], moved + 1];
    for (let i = 0; i < size; i++) change[i] -= level / moved;
    const along = dot(step, change);
    if (!Number.isFinite(along)) return;
    // Along a straight piece of the loss, the curvature seen is rounding.
    if (!this.learnt && along > 1e-6 * hessian.data[0] * length ** 2) this.#fill(along / length ** 2);
    this.learnt = true;
    updateHessian(hessian, step, change);
  }

  #fill(diagonal: number): void {
    this.hessian.data.fill(0);
    for (let i = 0; i < this.size; i++) this.hessian.data[i * this.size + i] = diagonal;
  }
}
