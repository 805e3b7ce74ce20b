import {
  type Matrix,
  type Vector,
  addMultiple,
  cholesky,
  choleskySolve,
  divideBy,
  dot,
  fromRows,
  largestSize,
  matrix,
  multiplyTransposedVector,
} from "@tailfolio/core-linalg";
import { type Polytope, byVariable, weightsAt } from "@tailfolio/core-plugin";

const MAX_PIVOTS = 60;
/** After this many steps with no fewer wrong guesses than before, they are taken to cycle. */
const PATIENCE = 8;
/** The optimality conditions hold to this, relative to the gradient, and the limits to this in weight. */
const TOLERANCE = 1e-11;
/** A pivot of the factor this small beside its diagonal entry marks a matrix that is singular but for rounding. */
const SINGULAR = 1e-9;

/**
 * The same optimum as `minimiseQuadratic`, for many assets. From `start`, which need not meet the rows, it guesses which
 * weights are off their bounds, solves for them with one factorisation, and corrects every wrong guess at once (Júdice
 * and Pires 1994). That usually ends in a few steps, with all the optimality conditions checked. If it does not, the
 * result is `undefined`.
 */
export function minimiseByPivoting(
  polytope: Polytope,
  risk: Matrix,
  slopes: Vector,
  start: Vector,
): Vector | undefined {
  const { rows } = polytope;
  const point = start.slice();
  /** At most one piece of an asset is free. Those before it are full, and those after it are empty. */
  const isFree = offBounds(polytope, point);
  /** -1 at its upper limit, 1 at its lower one, 0 where it does not bind. */
  const sides = rows.map((row): number => {
    const value = dot(row.coefficients, point);
    return row.lower === row.upper || value <= row.lower + TOLERANCE ? 1 : value >= row.upper - TOLERANCE ? -1 : 0;
  });
  const gradientAt = gradientFollower(polytope, risk, slopes);
  const steepest = largestSize(slopes);
  for (let pivots = 0, fewest = Infinity, idle = 0; pivots < MAX_PIVOTS && idle < PATIENCE; pivots++) {
    const binding = Array.from(rows.keys()).filter((r) => sides[r] !== 0);
    const prices = stepOn(polytope, risk, gradientAt(point), point, indicesOf(isFree), binding, sides);
    if (!prices) return undefined;
    const reduced = gradientAt(point);
    const slack = TOLERANCE * Math.max(largestSize(reduced), steepest);
    binding.forEach((r, b) => addMultiple(reduced, -prices[b], rows[r].coefficients));

    let changes = 0;
    rows.forEach(({ coefficients, lower: least, upper: most }, r) => {
      const value = dot(coefficients, point);
      const keeps = least === most || sides[r] * prices[binding.indexOf(r)] >= -slack;
      const side =
        sides[r] !== 0 ? (keeps ? sides[r] : 0) : value < least - TOLERANCE ? 1 : value > most + TOLERANCE ? -1 : 0;
      // A row that repeats the others on the free weights has no price, and must hold by itself.
      changes += Number(side !== sides[r] || value < least - 100 * TOLERANCE || value > most + 100 * TOLERANCE);
      sides[r] = side;
    });
    changes += guessAgain(polytope, point, isFree, reduced, slack);
    if (changes === 0) return point;
    idle = changes < fewest ? 0 : idle + 1;
    fewest = Math.min(fewest, changes);
  }
  return undefined;
}

function offBounds({ lower, upper }: Polytope, point: Vector): Uint8Array {
  const flags = new Uint8Array(point.length);
  for (let k = 0; k < point.length; k++) if (point[k] > lower[k] && point[k] < upper[k]) flags[k] = 1;
  return flags;
}

function indicesOf(flags: Uint8Array): number[] {
  const indices: number[] = [];
  for (let k = flags.indexOf(1); k >= 0; k = flags.indexOf(1, k + 1)) indices.push(k);
  return indices;
}

/** Gives the gradient at each point in turn. Only the weights that have moved since the last cost a row of the matrix. */
function gradientFollower(polytope: Polytope, risk: Matrix, slopes: Vector): (point: Vector) => Vector {
  const [known, marginal, added] = [0, 1, 2].map(() => new Float64Array(polytope.assets));
  return (point) => {
    const weights = weightsAt(polytope, point);
    addMultiple(known, -1, weights);
    addMultiple(marginal, -1, multiplyTransposedVector(risk, known, added));
    known.set(weights);
    const gradient = byVariable(polytope, marginal);
    addMultiple(gradient, 1, slopes);
    return gradient;
  };
}

/** Holds each free piece that has passed a bound, and frees each held one that would gain. Counts the wrong guesses. */
function guessAgain(
  { asset, lower, upper }: Polytope,
  point: Vector,
  isFree: Uint8Array,
  reduced: Vector,
  slack: number,
): number {
  let changes = 0;
  for (let first = 0, end = 0; first < point.length; first = end) {
    let edge = first;
    for (; end < point.length && asset[end] === asset[first]; end++)
      if (!isFree[end] && edge === end && point[end] >= upper[end]) edge++;
    if (edge < end && isFree[edge]) {
      const within = Math.min(Math.max(point[edge], lower[edge]), upper[edge]);
      if (Math.abs(within - point[edge]) > TOLERANCE / 100) isFree[edge] = 0;
      if (Math.abs(reduced[edge]) > 1e3 * slack || !isFree[edge]) changes++;
      point[edge] = within;
      continue;
    }
    const rises = edge < end && reduced[edge] < -slack;
    const falls = edge > first && lower[edge - 1] < upper[edge - 1] && reduced[edge - 1] > slack;
    if (!rises && !falls) continue;
    isFree[rises ? edge : edge - 1] = 1;
    changes++;
  }
  return changes;
}

/** Kept between steps, since a fresh megabyte for each costs more than filling it. */
let scratch = new Float64Array(0);

function lowerBlock({ rows, data }: Matrix, columns: readonly number[]): Matrix {
  const size = columns.length;
  if (scratch.length < size * size) scratch = new Float64Array(size * size);
  const block = matrix(size, size, scratch.subarray(0, size * size));
  if (size === rows) block.data.set(data);
  else for (let a = 0; a < size; a++) gather(data, columns[a] * rows, columns, a + 1, block.data, a * size);
  return block;
}

function gather(from: Vector, offset: number, indices: readonly number[], count: number, to: Vector, at = 0): Vector {
  for (let b = 0; b < count; b++) to[at + b] = from[offset + indices[b]];
  return to;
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
  const columns = free.map((k) => asset[k]);
  const block = lowerBlock(risk, columns);
  const factor = size > 0 ? cholesky(block, block) : undefined;
  if (!factor || columns.some((i, a) => factor.data[a * size + a] ** 2 < SINGULAR * risk.data[i * risk.rows + i]))
    return undefined;
  const onFree = (whole: Vector): Vector => gather(whole, 0, free, size, new Float64Array(size));
  const step = divideBy(choleskySolve(factor, onFree(gradient)), -1);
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
  bent.forEach((direction, b) => addMultiple(step, prices[b], direction));
  free.forEach((k, a) => (point[k] += step[a]));
  return prices;
}
