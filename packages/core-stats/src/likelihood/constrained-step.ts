import { type Matrix, type Vector, cholesky, choleskySolve, dot, matrix, multiplyVector } from "@tailfolio/core-linalg";
import type { LinearLimit, Region } from "./likelihood.js";

const AT_LOWER = -1;
const AT_UPPER = 1;

/**
 * The step d that maximises g'd - d'Bd/2 without leaving a region, by the primal active-set method (Nocedal and
 * Wright 2006, section 16.5). A class, so that the iterations of a fit share its work space.
 */
export class ConstrainedStep {
  readonly step: Vector;
  /** For each coordinate, the bound on which the step ends: -1 lower, 1 upper, 0 neither. */
  readonly held: Int8Array;
  readonly #free: Int32Array;
  /** One for each number of free coordinates met so far. */
  readonly #factors: Matrix[] = [];
  #factor!: Matrix;
  readonly #packed: Vector;
  /** The curvature's inverse times each active limit's coefficients. */
  readonly #responses: Vector[] = [];
  readonly #slope: Vector;
  readonly #move: Vector;
  #active: LinearLimit[] = [];

  constructor(private readonly region: Region) {
    const size = region.lower.length;
    this.step = new Float64Array(size);
    this.held = new Int8Array(size);
    this.#free = new Int32Array(size);
    this.#packed = new Float64Array(size);
    this.#slope = new Float64Array(size);
    this.#move = new Float64Array(size);
  }

  /** False if the curvature is not positive definite. */
  solve(point: Vector, gradient: Vector, curvature: Matrix): boolean {
    const { step, held, region } = this;
    for (let i = 0; i < step.length; i++) {
      step[i] = 0;
      this.#slope[i] = gradient[i];
      if (point[i] <= region.lower[i] && gradient[i] <= 0) held[i] = AT_LOWER;
      else held[i] = point[i] >= region.upper[i] && gradient[i] >= 0 ? AT_UPPER : 0;
    }
    if (this.#active.length > 0) this.#active = [];
    // Degenerate corners can cycle; the step is feasible and no worse than zero whenever the loop ends.
    for (let change = 0, limits = 0; change < 4 * step.length + 8; change++) {
      // Each turn changes one limit or one bound, and only a bound changes the factor.
      if (this.#active.length === limits && !this.#factorFreePart(curvature)) return false;
      limits = this.#active.length;
      const prices = this.#findMove();
      if (!prices) break;
      const blocked = this.#advance(point);
      multiplyVector(curvature, step, this.#slope);
      for (let i = 0; i < step.length; i++) this.#slope[i] = gradient[i] - this.#slope[i];
      if (!blocked && !this.#release(prices, curvature)) break;
    }
    return true;
  }

  /** Of the coordinates that are not held. */
  #factorFreePart({ rows: n, data }: Matrix): boolean {
    const { held } = this;
    const free = this.#free;
    let count = 0;
    for (let i = 0; i < n; i++) if (held[i] === 0) free[count++] = i;
    const factor = (this.#factor = this.#factors[count] ??= matrix(count, count));
    const entries = factor.data;
    for (let i = 0; i < count; i++)
      for (let j = 0, row = free[i] * n; j <= i; j++) entries[i * count + j] = data[row + free[j]];
    return cholesky(factor, factor) !== undefined;
  }

  #solveFree(right: Vector, out: Vector): Vector {
    const [free, packed, factor] = [this.#free, this.#packed, this.#factor];
    for (let i = 0; i < factor.rows; i++) packed[i] = right[free[i]];
    choleskySolve(factor, packed, packed);
    for (let i = 0, next = 0; i < out.length; i++) out[i] = this.held[i] === 0 ? packed[next++] : 0;
    return out;
  }

  /** Newton's move along the active limits. Returns their multipliers, or nothing if they are dependent. */
  #findMove(): ArrayLike<number> | undefined {
    const move = this.#solveFree(this.#slope, this.#move);
    const active = this.#active;
    if (active.length === 0) return [];
    const responses = this.#responses;
    const schur = matrix(active.length, active.length);
    const prices = new Float64Array(active.length);
    for (let a = 0; a < active.length; a++) {
      const { coefficients } = active[a];
      this.#solveFree(coefficients, (responses[a] ??= new Float64Array(move.length)));
      prices[a] = dot(coefficients, move);
      for (let b = 0; b <= a; b++) schur.data[a * active.length + b] = dot(coefficients, responses[b]);
    }
    if (!cholesky(schur, schur)) return undefined;
    choleskySolve(schur, prices, prices);
    for (let a = 0; a < active.length; a++)
      for (let i = 0; i < move.length; i++) move[i] -= prices[a] * responses[a][i];
    return prices;
  }

  /** Takes the move as far as the region allows, and holds what stops it. */
  #advance(point: Vector): boolean {
    const { step, held, region } = this;
    const move = this.#move;
    let share = 1;
    let bound = -1;
    let stopper: LinearLimit | undefined;
    for (let i = 0; i < step.length; i++) {
      if (Math.abs(move[i]) < 1e-15) continue;
      const room = ((move[i] < 0 ? region.lower[i] : region.upper[i]) - point[i] - step[i]) / move[i];
      if (room >= share) continue;
      share = Math.max(room, 0);
      bound = i;
    }
    for (const candidate of region.limits ?? []) {
      const rate = dot(candidate.coefficients, move);
      if (rate < 1e-15 || this.#active.includes(candidate)) continue;
      const room = (candidate.limit - dot(candidate.coefficients, point) - dot(candidate.coefficients, step)) / rate;
      if (room >= share) continue;
      share = Math.max(room, 0);
      stopper = candidate;
    }
    for (let i = 0; i < step.length; i++) step[i] += share * move[i];
    if (stopper) this.#active.push(stopper);
    else if (bound >= 0) held[bound] = move[bound] < 0 ? AT_LOWER : AT_UPPER;
    return stopper !== undefined || bound >= 0;
  }

  /** Lets go of one limit or bound that the model would rather move away from. */
  #release(prices: ArrayLike<number>, curvature: Matrix): boolean {
    const { held } = this;
    const active = this.#active;
    for (let a = 0; a < active.length; a++) {
      if (prices[a] >= 0) continue;
      active.splice(a, 1);
      return true;
    }
    let best = -1;
    let bestGain = 1e-20;
    for (let i = 0; i < held.length; i++) {
      if (held[i] === 0 || this.region.lower[i] === this.region.upper[i]) continue;
      let pull = this.#slope[i];
      for (let a = 0; a < active.length; a++) pull -= prices[a] * active[a].coefficients[i];
      const gain = (pull * pull) / curvature.data[i * held.length + i];
      if (pull * held[i] >= 0 || gain <= bestGain) continue;
      best = i;
      bestGain = gain;
    }
    if (best >= 0) held[best] = 0;
    return best >= 0;
  }
}
