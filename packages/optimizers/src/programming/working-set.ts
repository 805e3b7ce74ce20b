import { type Matrix, type Vector, multiplyTransposedVector } from "@tailfolio/core-linalg";
import { NotConvergedError, type Polytope, pointAt, weightsAt } from "@tailfolio/core-plugin";
import { minimiseByPivoting } from "./pivoting.js";
import { stepOnFreeVariables } from "./subproblem.js";

/** The optimality conditions hold to this, relative to the gradient. */
const TOLERANCE = 1e-11;
/** Where rounding keeps the tolerance out of reach, this will do. */
const ACCEPTABLE = 1e-7;
const MAX_ROUNDS = 400;
const FEWEST_RELEASED = 6;
/** With more assets than this, pivoting in blocks is tried first, and again a few times once as many are off their bounds. */
export const MANY_FREE = 30;
const PIVOTING_TRIES = 2;

/**
 * The point of the polytope with the least w' risk w / 2 + slopes' x, from a feasible `start`. Most variables of a
 * portfolio rest on a bound, so only a working set goes to quadprog. Each round checks the Karush-Kuhn-Tucker
 * conditions on all of them and releases the worst offenders, so quadprog's word is never taken.
 */
export function minimiseQuadratic(polytope: Polytope, risk: Matrix, slopes: Vector, start: Vector): Vector {
  const pivoted = polytope.assets > MANY_FREE && minimiseByPivoting(polytope, risk, slopes, inOrder(polytope, start));
  return pivoted || minimiseOnWorkingSet(polytope, risk, slopes, start);
}

const inOrder = (polytope: Polytope, point: Vector): Vector => pointAt(polytope, weightsAt(polytope, point));

function minimiseOnWorkingSet(polytope: Polytope, risk: Matrix, slopes: Vector, start: Vector): Vector {
  const { asset, lower, upper } = polytope;
  const point = start.slice();
  const marginal = new Float64Array(polytope.assets);
  const gradient = new Float64Array(point.length);
  const violation = new Float64Array(point.length);
  let [size, value] = [0, Infinity];
  const measure = (): void => {
    const weights = weightsAt(polytope, point);
    multiplyTransposedVector(risk, weights, marginal);
    [size, value] = [0, 0];
    for (let k = 0; k < point.length; k++) {
      const i = asset[k];
      gradient[k] = marginal[i] + slopes[k];
      value += point[k] * (marginal[i] / 2 + slopes[k]);
      // The last term keeps a scale where hedging takes the gradient to zero.
      size = Math.max(
        size,
        Math.abs(marginal[i]),
        Math.abs(slopes[k]),
        Math.abs(weights[i]) * risk.data[i * risk.rows + i],
      );
    }
  };
  const inside = (k: number): boolean => point[k] > lower[k] && point[k] < upper[k];

  measure();
  let free: number[] = [];
  for (let k = 0; k < point.length; k++) if (inside(k)) free.push(k);
  let priced: Vector | undefined = firstPrices(gradient, point, free);
  let worst = Infinity;
  for (let round = 0, before = Infinity, tries = 0; round < MAX_ROUNDS; round++) {
    const previous = worst;
    const isFree = new Uint8Array(point.length);
    for (const k of free) isFree[k] = 1;
    const offenders: number[] = [];
    worst = 0;
    for (let k = 0; k < point.length; k++) {
      const reduced = gradient[k] - priced[k];
      violation[k] = (reduced < 0 ? point[k] < upper[k] : point[k] > lower[k]) ? Math.abs(reduced) : 0;
      worst = Math.max(worst, violation[k]);
      if (!isFree[k] && violation[k] > TOLERANCE * size) offenders.push(k);
    }
    if (worst <= TOLERANCE * size) return point;
    if (round > 1 && offenders.length === 0 && worst > previous / 2 && worst <= ACCEPTABLE * size) return point;
    if (round > 0 && free.length > MANY_FREE && tries++ < PIVOTING_TRIES) {
      const pivoted = minimiseByPivoting(polytope, risk, slopes, inOrder(polytope, point));
      if (pivoted) return pivoted;
    }
    // Dropping variables only after real progress rules out a cycle.
    if (value < before - 1e-9 * size) free = free.filter((k) => inside(k) || violation[k] > TOLERANCE * size);
    before = value;
    offenders.sort((a, b) => violation[b] - violation[a]);
    free.push(...offenders.slice(0, Math.max(FEWEST_RELEASED, free.length)));
    priced = stepOnFreeVariables(polytope, risk, gradient, point, free);
    if (!priced) break;
    measure();
  }
  if (worst <= ACCEPTABLE * size) return point;
  throw new NotConvergedError(
    "The quadratic programme did not converge. Remove assets or limits that nearly repeat others, or use the solver simplex-search.",
    { code: "not-converged", options: ["solver"] },
  );
}

/** Before any multiplier is known, the budget's is guessed from the variables that are off their bounds, or held. */
function firstPrices(gradient: Vector, point: Vector, free: readonly number[]): Vector {
  const guides = free.length > 0 ? free : [point.indexOf(point.reduce((most, value) => Math.max(most, value)))];
  return new Float64Array(point.length).fill(guides.reduce((total, k) => total + gradient[k], 0) / guides.length);
}
