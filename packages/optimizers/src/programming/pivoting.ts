import {
  type Matrix,
  type Vector,
  addMultiple,
  cholesky,
  choleskySolve,
  dot,
  fromRows,
  matrix,
  multiplyTransposedVector,
} from "@tailfolio/core-linalg";
import { type Polytope, weightsAt } from "@tailfolio/core-plugin/engine";

const MAX_PIVOTS = 40;
/** The optimality conditions hold to this, relative to the gradient, and the limits to this in weight. */
const TOLERANCE = 1e-11;
/** A pivot of the factor this small beside its diagonal entry marks a matrix that is singular but for rounding. */
const SINGULAR = 1e-9;

/**
 * The same optimum as `minimiseQuadratic`, for an answer in which many weights are off their bounds. It guesses which
 * they are, solves for them with one factorisation, and corrects every wrong guess at once (Júdice and Pires 1994).
 * That usually ends in a few steps, with all the optimality conditions checked. If it does not, the result is `undefined`.
 */
export function minimiseByPivoting(
  polytope: Polytope,
  risk: Matrix,
  slopes: Vector,
  start: Vector,
): Vector | undefined {
  const { asset, lower, upper, rows } = polytope;
  const point = start.slice();
  /** At most one piece of an asset is free. Those before it are full, and those after it are empty. */
  const isFree = Uint8Array.from(point, (value, k) => Number(value > lower[k] && value < upper[k]));
  /** -1 at its upper limit, 1 at its lower one, 0 where it does not bind. */
  const sides = rows.map((row): number => {
    const value = dot(row.coefficients, point);
    return row.lower === row.upper || value <= row.lower + TOLERANCE ? 1 : value >= row.upper - TOLERANCE ? -1 : 0;
  });
  const [known, marginal, added] = [0, 1, 2].map(() => new Float64Array(polytope.assets));
  /** Only the weights that have moved since the last call cost a row of the matrix. */
  const gradientAt = (): Vector => {
    const weights = weightsAt(polytope, point);
    for (let i = 0; i < known.length; i++) known[i] = weights[i] - known[i];
    multiplyTransposedVector(risk, known, added);
    known.set(weights);
    for (let i = 0; i < known.length; i++) marginal[i] += added[i];
    const gradient = new Float64Array(point.length);
    for (let k = 0; k < point.length; k++) gradient[k] = marginal[asset[k]] + slopes[k];
    return gradient;
  };
  for (let pivots = 0; pivots < MAX_PIVOTS; pivots++) {
    const free: number[] = [];
    for (let k = 0; k < isFree.length; k++) if (isFree[k]) free.push(k);
    const binding = Array.from(rows.keys()).filter((r) => sides[r] !== 0);
    const prices = stepOn(polytope, risk, gradientAt(), point, free, binding, sides);
    if (!prices) return undefined;
    const reduced = gradientAt();
    let size = 0;
    for (let k = 0; k < reduced.length; k++) size = Math.max(size, Math.abs(reduced[k]), Math.abs(slopes[k]));
    binding.forEach((r, b) => addMultiple(reduced, -prices[b], rows[r].coefficients));

    let changes = 0;
    rows.forEach(({ coefficients, lower: least, upper: most }, r) => {
      const value = dot(coefficients, point);
      const keeps = least === most || sides[r] * prices[binding.indexOf(r)] >= -TOLERANCE * size;
      const side =
        sides[r] !== 0 ? (keeps ? sides[r] : 0) : value < least - TOLERANCE ? 1 : value > most + TOLERANCE ? -1 : 0;
      // A row that repeats the others on the free weights has no price, and must hold by itself.
      changes += Number(side !== sides[r] || value < least - 100 * TOLERANCE || value > most + 100 * TOLERANCE);
      sides[r] = side;
    });
    for (let first = 0, end: number; first < point.length; first = end) {
      let edge = first;
      for (end = first; asset[end] === asset[first]; end++)
        if (!isFree[end] && edge === end && point[end] >= upper[end]) edge++;
      if (edge < end && isFree[edge]) {
        const within = Math.min(Math.max(point[edge], lower[edge]), upper[edge]);
        if (Math.abs(within - point[edge]) > TOLERANCE / 100) [isFree[edge], changes] = [0, changes + 1];
        else if (Math.abs(reduced[edge]) > 1e3 * TOLERANCE * size) changes++;
        point[edge] = within;
        continue;
      }
      const rises = edge < end && reduced[edge] < -TOLERANCE * size;
      const falls = edge > first && lower[edge - 1] < upper[edge - 1] && reduced[edge - 1] > TOLERANCE * size;
      if (rises || falls) [isFree[rises ? edge : edge - 1], changes] = [1, changes + 1];
    }
    if (changes === 0) return point;
  }
  return undefined;
}

/** Kept between steps, since a fresh megabyte for each costs more than filling it. */
let scratch = new Float64Array(0);

function lowerBlock({ rows, data }: Matrix, columns: Int32Array): Matrix {
  const size = columns.length;
  if (scratch.length < size * size) scratch = new Float64Array(size * size);
  const block = scratch;
  for (let a = 0; a < size; a++)
    for (let b = 0, from = columns[a] * rows; b <= a; b++) block[a * size + b] = data[from + columns[b]];
  return matrix(size, size, block.subarray(0, size * size));
}

/** Moves the free variables to the optimum on the binding rows, whatever their bounds, and gives the rows' prices. */
function stepOn(
  { asset, rows }: Polytope,
  risk: Matrix,
  gradient: Vector,
  point: Vector,
  free: readonly number[],
  binding: readonly number[],
  sides: readonly number[],
): Vector | undefined {
  const size = free.length;
  const columns = Int32Array.from(free, (k) => asset[k]);
  const block = lowerBlock(risk, columns);
  const factor = size > 0 ? cholesky(block, block) : undefined;
  if (!factor || columns.some((i, a) => factor.data[a * size + a] ** 2 < SINGULAR * risk.data[i * risk.rows + i]))
    return undefined;
  const onFree = (whole: Vector): Vector => Float64Array.from(free, (k) => whole[k]);
  const step = choleskySolve(factor, onFree(gradient)).map((value) => -value);
  const parts = binding.map((r) => onFree(rows[r].coefficients));
  const bent = parts.map((part) => choleskySolve(factor, part));
  const scale = dot(parts[0], bent[0]);
  const coupling = cholesky(
    fromRows(parts.map((part, a) => bent.map((other, b) => dot(part, other) + (a === b && a > 0 ? 1e-13 * scale : 0)))),
  );
  if (!coupling) return undefined;
  const gaps = Float64Array.from(
    binding,
    (r, b) => (sides[r] > 0 ? rows[r].lower : rows[r].upper) - dot(rows[r].coefficients, point) - dot(parts[b], step),
  );
  const prices = choleskySolve(coupling, gaps);
  free.forEach((k, a) => (point[k] += bent.reduce((move, direction, b) => move + prices[b] * direction[a], step[a])));
  return prices;
}
