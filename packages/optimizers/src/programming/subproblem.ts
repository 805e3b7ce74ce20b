import { type Matrix, type Vector, addMultiple, cholesky, dot, matrix, multiplyVector } from "@tailfolio/core-linalg";
import type { LinearConstraint, Polytope } from "@tailfolio/core-plugin";
import { solveDense } from "./quadprog-adapter.js";

/**
 * The least curvature that quadprog is given, beside each variable's own and beside the gradient. It skips rotations
 * under 1e-8, so on a flat problem it can drift off its active constraints. The next ridge is then tried.
 */
const RIDGES = [1e-6, 1e-4, 1e-2, 1];
/** How far a step may newly break a row. */
const DRIFT = 2e-11;
/** A row whose part on the free variables is this short repeats the equalities before it. */
const DEPENDENT = 1e-9;

interface Scaled {
  readonly hessian: Matrix;
  readonly scales: Vector;
}

/** A row on the free variables, in their scaled units and of length 1, with the same multiple of the whole row. */
interface Row {
  readonly part: Vector;
  readonly whole: Vector;
  floor: number;
}

/**
 * Moves the `free` variables of `point`, in place, toward the optimum with the others fixed, and gives the sum of
 * the rows times their multipliers. Variables are scaled to unit curvature. A singular or nearly linear problem gets
 * a ridge about `point`, which biases nothing once repeated steps have stopped moving (the proximal point method).
 */
export function stepOnFreeVariables(
  polytope: Polytope,
  risk: Matrix,
  gradient: Vector,
  point: Vector,
  free: readonly number[],
): Vector | undefined {
  for (const ridge of RIDGES) {
    const moved = point.slice();
    const priced = takeStep(polytope, scaledHessian(polytope, risk, gradient, free, ridge), gradient, moved, free);
    if (!priced || polytope.rows.some((row) => excess(row, moved) > excess(row, point) + DRIFT)) continue;
    point.set(moved);
    return priced;
  }
  return undefined;
}

function excess({ coefficients, lower, upper }: LinearConstraint, point: Vector): number {
  const value = dot(coefficients, point);
  return Math.max(lower - value, value - upper, 0);
}

function takeStep(
  polytope: Polytope,
  { hessian, scales }: Scaled,
  gradient: Vector,
  point: Vector,
  free: readonly number[],
): Vector | undefined {
  const onFree = (whole: Vector): Vector => {
    const part = new Float64Array(free.length);
    for (let a = 0; a < free.length; a++) part[a] = whole[free[a]] * scales[a];
    return part;
  };
  const { equalities, inequalities } = rowsOn(polytope, point, onFree);
  const rows = [...equalities, ...inequalities];
  const slopes = onFree(gradient);
  const lower = scales.map((scale, a) => (polytope.lower[free[a]] - point[free[a]]) / scale);
  const upper = scales.map((scale, a) => (polytope.upper[free[a]] - point[free[a]]) / scale);
  const unit = hessian.data[0];
  for (let k = 0; k < hessian.data.length; k++) hessian.data[k] /= unit;
  for (let a = 0; a < free.length; a++) slopes[a] /= unit;
  const solution = solveDense({
    hessian,
    slopes,
    lower,
    upper,
    rows: rows.map((row) => row.part),
    floors: rows.map((row) => row.floor),
    equalities: equalities.length,
  });
  if (!solution) return undefined;
  const { step, multipliers } = solution;
  free.forEach((k, a) => {
    point[k] =
      step[a] === lower[a]
        ? polytope.lower[k]
        : step[a] === upper[a]
          ? polytope.upper[k]
          : point[k] + step[a] * scales[a];
  });

  // What the inequalities leave of the new gradient, the equalities and bounds must explain.
  const rest = multiplyVector(hessian, step);
  for (let a = 0; a < free.length; a++) rest[a] += slopes[a] - solution.boundMultipliers[a];
  const priced = new Float64Array(point.length);
  for (let r = rows.length - 1; r >= 0; r--) {
    const multiplier = r < equalities.length ? dot(rest, rows[r].part) : multipliers[r];
    if (multiplier === 0) continue;
    addMultiple(rest, -multiplier, rows[r].part);
    addMultiple(priced, multiplier * unit, rows[r].whole);
  }
  return priced;
}

/** The Hessian on the free variables, with a ridge where needed, scaled so that its whole diagonal is one value. */
function scaledHessian(
  { asset }: Polytope,
  risk: Matrix,
  gradient: Vector,
  free: readonly number[],
  share: number,
): Scaled {
  const size = free.length;
  const hessian = matrix(size, size);
  const { data } = hessian;
  let [steepest, largest] = [0, 0];
  for (let a = 0; a < size; a++) {
    const offset = asset[free[a]] * risk.rows;
    for (let b = 0; b < size; b++) data[a * size + b] = risk.data[offset + asset[free[b]]];
    steepest = Math.max(steepest, Math.abs(gradient[free[a]]));
    largest = Math.max(largest, data[a * size + a]);
  }
  const factor = cholesky(hessian);
  const least = Math.max(steepest, share * largest) || 1;
  const ridge = (a: number): number => share * Math.max(data[a * size + a], least);
  const curved = factor && free.every((_, a) => factor.data[a * size + a] ** 2 >= ridge(a));
  for (let a = 0; !curved && a < size; a++) data[a * size + a] += ridge(a);
  const reference = Math.max(largest, share * least);
  const scales = new Float64Array(size);
  for (let a = 0; a < size; a++) scales[a] = Math.sqrt(reference / data[a * size + a]);
  for (let a = 0; a < size; a++) for (let b = 0; b < size; b++) data[a * size + b] *= scales[a] * scales[b];
  return { hessian, scales };
}

/** The rows as limits on the step. Equalities are made orthonormal, and rows that the free variables cannot move are dropped. */
function rowsOn(
  { rows }: Polytope,
  point: Vector,
  onFree: (whole: Vector) => Vector,
): { equalities: Row[]; inequalities: Row[] } {
  const equalities: Row[] = [];
  const inequalities: Row[] = [];
  const add = (to: Row[], coefficients: Vector, sign: number, floor: number): void => {
    const whole = sign > 0 ? coefficients.slice() : coefficients.map((value) => -value);
    const row = { part: onFree(whole), whole, floor };
    const before = Math.sqrt(dot(row.part, row.part));
    for (const other of equalities) {
      const overlap = dot(row.part, other.part);
      addMultiple(row.part, -overlap, other.part);
      addMultiple(row.whole, -overlap, other.whole);
      row.floor -= overlap * other.floor;
    }
    const length = Math.sqrt(dot(row.part, row.part));
    if (!(length > DEPENDENT * before)) return;
    for (const vector of [row.part, row.whole]) for (let k = 0; k < vector.length; k++) vector[k] /= length;
    row.floor /= length;
    to.push(row);
  };
  for (const { coefficients, lower, upper } of rows)
    if (lower === upper) add(equalities, coefficients, 1, lower - dot(coefficients, point));
  for (const { coefficients, lower, upper } of rows) {
    if (lower === upper) continue;
    // The point is feasible but for rounding, so staying put must be allowed.
    const value = dot(coefficients, point);
    if (lower > -Infinity) add(inequalities, coefficients, 1, Math.min(lower - value, 0));
    if (upper < Infinity) add(inequalities, coefficients, -1, Math.min(value - upper, 0));
  }
  return { equalities, inequalities };
}
