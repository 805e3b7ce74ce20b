import {
  type Matrix,
  type Vector,
  allFinite,
  cholesky,
  copyMatrix,
  dot,
  identity,
  quadraticForm,
  updateHessian,
} from "@tailfolio/core-linalg";
import { ConstrainedStep } from "./constrained-step.js";
import type { LogLikelihood } from "./likelihood.js";

export interface MaximiseOptions {
  /** The `curvature` of an earlier maximum of a similar likelihood, as a warm start. */
  readonly curvature?: Matrix;
  /** Stops when a Newton step promises less log-likelihood than this. Default 1e-9. */
  readonly tolerance?: number;
  /** Default 300. */
  readonly maxIterations?: number;
  /** Stops, unconverged, once this many steps have been cut short, as they are again and again at a kink. Default: never. */
  readonly maxSetbacks?: number;
}

export interface Maximum {
  readonly point: Vector;
  /** -Infinity if the likelihood was not finite at the start. */
  readonly value: number;
  readonly converged: boolean;
  /** The search's estimate of minus the Hessian: good for a warm start, not for standard errors. */
  readonly curvature: Matrix;
  readonly evaluations: number;
}

/** At a kink, as |z| makes, no step gains although the gradient is not zero. It is a maximum if little is promised. */
const KINK_PROMISE = 1e-2;
const SUFFICIENT_GAIN = 1e-4;
const MAX_BACKTRACKS = 25;
const MAX_IDLE_ITERATIONS = 3;

/**
 * Climbs from a feasible start to a local maximum by sequential quadratic programming with Powell's damped BFGS update
 * (Nocedal and Wright 2006, chapter 18). Every point tried lies in the region, and the result is never worse than the start.
 */
export function maximiseLikelihood(likelihood: LogLikelihood, start: Vector, options: MaximiseOptions = {}): Maximum {
  const { tolerance = 1e-9, maxIterations = 300, maxSetbacks = Infinity } = options;
  const climb = new Climb(likelihood, start);
  if (climb.value === -Infinity) return climb.result(identity(start.length), false);
  let curvature = options.curvature ? copyMatrix(options.curvature) : climb.freshCurvature();
  let valueAtReset = options.curvature ? -Infinity : climb.value;
  for (let iteration = 0, idle = 0; iteration < maxIterations; iteration++) {
    const promise = climb.aim(curvature);
    if (promise < tolerance) return climb.result(curvature, true);
    if (climb.setbacks >= maxSetbacks) break;
    const before = climb.value;
    if (promise < Infinity && climb.search()) {
      climb.learn(curvature);
      idle = climb.value - before < 0.1 * tolerance ? idle + 1 : 0;
      if (idle < MAX_IDLE_ITERATIONS) continue;
    }
    if (climb.value - valueAtReset < Math.max(tolerance, 1e-6)) {
      curvature = climb.freshCurvature();
      return climb.result(curvature, climb.aim(curvature) < KINK_PROMISE);
    }
    [curvature, valueAtReset, idle] = [climb.freshCurvature(), climb.value, 0];
  }
  return climb.result(curvature, false);
}

/** The state of one ascent. After a successful search, `other` is the point that it left. */
class Climb {
  value: number;
  setbacks = 0;
  #point: Vector;
  #gradient: Vector;
  #other: Vector;
  #otherGradient: Vector;
  #evaluations = 0;
  #atPoint = true;
  readonly #work: Vector;
  readonly #direction: ConstrainedStep;

  constructor(
    private readonly likelihood: LogLikelihood,
    start: Vector,
  ) {
    this.#point = start.map((value, i) => Math.min(Math.max(value, likelihood.lower[i]), likelihood.upper[i]));
    this.#gradient = new Float64Array(start.length);
    this.#other = new Float64Array(start.length);
    this.#otherGradient = new Float64Array(start.length);
    this.#work = new Float64Array(start.length);
    this.#direction = new ConstrainedStep(likelihood);
    this.value = this.#evaluate(this.#point, this.#gradient);
  }

  result(curvature: Matrix, converged: boolean): Maximum {
    return { point: this.#point, value: this.value, converged, curvature, evaluations: this.#evaluations };
  }

  /** The likelihood's information, with a ridge where it is singular; without one, a step of length 0.1 up the gradient. */
  freshCurvature(): Matrix {
    const size = this.#point.length;
    if (!this.#atPoint) this.#evaluate(this.#point, this.#gradient);
    this.#atPoint = true;
    const information = this.likelihood.information?.(this.#point);
    for (let ridge = 1e-8; information && ridge < 2; ridge *= 100) {
      for (let k = 0; k < size * size; k += size + 1) information.data[k] += ridge * (information.data[k] + 1e4);
      if (cholesky(information)) return information;
    }
    const plain = identity(size);
    const scale = Math.max(10 * Math.sqrt(dot(this.#gradient, this.#gradient)), 1);
    for (let k = 0; k < size * size; k += size + 1) plain.data[k] = scale;
    return plain;
  }

  /** Chooses the next step and returns the gain that it promises; Infinity if the curvature has broken down. */
  aim(curvature: Matrix): number {
    const direction = this.#direction;
    if (!direction.solve(this.#point, this.#gradient, curvature)) return Infinity;
    const promise = dot(this.#gradient, direction.step) - 0.5 * quadraticForm(curvature, direction.step);
    return Number.isNaN(promise) ? Infinity : promise;
  }

  /** Backtracks along the step until the gain is a fair part of what the slope promised. */
  search(): boolean {
    const { lower, upper } = this.likelihood;
    const { step, held } = this.#direction;
    const point = this.#point;
    const trial = this.#other;
    const trialGradient = this.#otherGradient;
    const slope = dot(this.#gradient, step);
    const rounding = 1e-14 * Math.abs(this.value);
    for (
      let attempt = 0, share = 1;
      attempt < MAX_BACKTRACKS && (attempt === 0 || share * slope > rounding);
      attempt++
    ) {
      for (let i = 0; i < step.length; i++) {
        if (share === 1 && held[i] !== 0) trial[i] = held[i] < 0 ? lower[i] : upper[i];
        else trial[i] = Math.min(Math.max(point[i] + share * step[i], lower[i]), upper[i]);
      }
      const value = this.#evaluate(trial, trialGradient);
      const gain = value - this.value;
      this.#atPoint = gain >= SUFFICIENT_GAIN * share * slope;
      if (this.#atPoint) {
        this.value = value;
        this.#other = point;
        this.#otherGradient = this.#gradient;
        this.#point = trial;
        this.#gradient = trialGradient;
        return true;
      }
      this.setbacks++;
      // The peak of the parabola through both values and the slope.
      share *= Math.min(Math.max((0.5 * share * slope) / (share * slope - gain), 0.1), 0.5);
    }
    return false;
  }

  /** Updates the curvature in place from the last move. */
  learn(curvature: Matrix): void {
    const move = this.#other;
    const fall = this.#otherGradient;
    const n = move.length;
    for (let i = 0; i < n; i++) {
      move[i] = this.#point[i] - move[i];
      fall[i] -= this.#gradient[i];
    }
    updateHessian(curvature, move, fall, this.#work);
  }

  #evaluate(point: Vector, gradient: Vector): number {
    this.#evaluations++;
    const value = this.likelihood.evaluate(point, gradient);
    return Number.isFinite(value) && allFinite(gradient) ? value : -Infinity;
  }
}
