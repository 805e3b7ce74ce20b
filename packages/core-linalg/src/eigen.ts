// Symmetric eigenproblems, up to thousands of rows, on typed arrays with every inner loop along a row.
import { multiplyTransposedVector, multiplyVector } from "./matrix-vector.js";
import { type Matrix, identity, matrix, row, rowRange } from "./matrix.js";
import { multiply } from "./product.js";
import { type Vector, addMultiple, allFinite, dot } from "./vector.js";

export interface Eigenpairs {
  /** Descending. */
  readonly values: Vector;
  /** Row k belongs to `values[k]`. */
  readonly vectors: Matrix;
}

/** All of them, by Householder's reduction and the implicit QL iteration (Golub and Van Loan 2013, section 8.3). */
export function eigenpairs(a: Matrix): Eigenpairs {
  if (!allFinite(a.data)) throw new RangeError("Cannot decompose a matrix that holds NaN or an infinity.");
  const { diagonal, beside, basis } = tridiagonalise(a);
  return diagonalise(diagonal, beside, basis);
}

/** A = B' T B, with `beside[k]` between rows k and k + 1 of T. Only the upper triangle is read. */
function tridiagonalise(a: Matrix): { diagonal: Vector; beside: Vector; basis: Matrix } {
  const n = a.rows;
  const data = a.data.slice();
  const [diagonal, beside, p] = [0, 1, 2].map(() => new Float64Array(n));
  for (let k = 0; k < n; k++) {
    diagonal[k] = data[k * n + k];
    // The rest of row k becomes v, scaled so that the reflection is I - v v'.
    const v = data.subarray(k * n + k + 1, (k + 1) * n);
    const [m, length] = [v.length, Math.sqrt(dot(v, v))];
    if (length === 0) continue;
    beside[k] = v[0] > 0 ? -length : length;
    const scale = 1 / Math.sqrt(length * (length + Math.abs(v[0])));
    v[0] -= beside[k];
    for (let j = 0; j < m; j++) v[j] *= scale;
    p.fill(0);
    for (let i = 0; i < m; i++) {
      const start = (k + 1 + i) * n + k + 1;
      const vi = v[i];
      let total = data[start + i] * vi;
      for (let j = i + 1; j < m; j++) {
        total += data[start + j] * v[j];
        p[j] += data[start + j] * vi;
      }
      p[i] += total;
    }
    addMultiple(p, -dot(v, p.subarray(0, m)) / 2, v);
    for (let i = 0; i < m; i++) {
      const start = (k + 1 + i) * n + k + 1;
      const vi = v[i];
      const pi = p[i];
      for (let j = i; j < m; j++) data[start + j] -= vi * p[j] + pi * v[j];
    }
  }
  const basis = identity(n);
  for (let k = n - 2; k >= 0; k--) {
    const v = data.subarray(k * n + k + 1, (k + 1) * n);
    for (let i = k + 1; i < n; i++) {
      const tail = basis.data.subarray(i * n + k + 1, (i + 1) * n);
      addMultiple(tail, -dot(tail, v), v);
    }
  }
  return { diagonal, beside, basis };
}

function rotateRows({ columns, data }: Matrix, i: number, c: number, s: number): void {
  for (let k = i * columns, end = k + columns; k < end; k++) {
    const upper = data[k];
    const lower = data[k + columns];
    data[k] = c * upper - s * lower;
    data[k + columns] = s * upper + c * lower;
  }
}

const MOST_SWEEPS = 60;

/** Rotates the rows of `basis` as the tridiagonal matrix is made diagonal. It overwrites all three. */
function diagonalise(d: Vector, e: Vector, basis: Matrix): Eigenpairs {
  const n = d.length;
  const negligible = Number.EPSILON * d.reduce((most, value, k) => Math.max(most, Math.abs(value) + Math.abs(e[k])), 0);
  for (let first = 0, sweeps = 0; first < n;) {
    let last = first;
    while (last < n - 1 && Math.abs(e[last]) > negligible) last++;
    if (last === first) {
      first++;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MOST_SWEEPS) throw new RangeError("The eigenvalues did not converge.");
    // Wilkinson's shift, from the leading two rows.
    const half = (d[first + 1] - d[first]) / (2 * e[first]);
    let g = d[last] - d[first] + e[first] / (half + (half < 0 ? -1 : 1) * Math.hypot(half, 1));
    let c = 1;
    let s = 1;
    let moved = 0;
    for (let i = last - 1; i >= first; i--) {
      const f = s * e[i];
      const b = c * e[i];
      const radius = Math.sqrt(f * f + g * g);
      e[i + 1] = radius;
      s = radius === 0 ? 0 : f / radius;
      c = radius === 0 ? 1 : g / radius;
      g = d[i + 1] - moved;
      const turn = (d[i] - g) * s + 2 * c * b;
      moved = s * turn;
      d[i + 1] = g + moved;
      g = c * turn - b;
      rotateRows(basis, i, c, s);
    }
    d[first] -= moved;
    e[first] = g;
    e[last] = 0;
  }
  const order = Array.from(d, (_, k) => k).sort((i, j) => d[j] - d[i]);
  const vectors = matrix(n, basis.columns);
  order.forEach((from, k) => row(vectors, k).set(row(basis, from)));
  return { values: Float64Array.from(order, (k) => d[k]), vectors };
}

/** Of an eigenpair's residual, beside its eigenvalue. */
const TOLERANCE = 1e-9;
const STEPS_BETWEEN_CHECKS = 8;

/**
 * The `count` largest of a positive semidefinite operator, by Lanczos's method with full reorthogonalisation. It takes
 * a few times `count` products, and more where the eigenvalues are close.
 */
export function leadingEigenpairs(times: (x: Vector) => Vector, size: number, count: number): Eigenpairs {
  let basis = matrix(Math.min(size, 4 * count + 64), size);
  const [diagonal, beside] = [new Float64Array(size), new Float64Array(size)];
  const orthogonalise = (x: Vector, steps: number): number => {
    const known = rowRange(basis, 0, steps);
    for (let pass = 0; pass < 2; pass++) addMultiple(x, -1, multiplyTransposedVector(known, multiplyVector(known, x)));
    return Math.sqrt(dot(x, x));
  };
  // Any fixed vector will do that has no pattern which data could share.
  const arbitrary = (seed: number): Vector =>
    new Float64Array(size).map((_, j) => (((j + 1) ** 2 * Math.sqrt(2 + seed + Math.PI)) % 1) - 0.5);
  let next = arbitrary(0);
  let length = orthogonalise(next, 0);
  for (let steps = 1, largest = 0; ; steps++) {
    if (steps > basis.rows) {
      const grown = matrix(Math.min(size, 2 * basis.rows), size);
      grown.data.set(basis.data);
      basis = grown;
    }
    const latest = row(basis, steps - 1);
    for (let j = 0; j < size; j++) latest[j] = next[j] / length;
    next = times(latest);
    largest = Math.max(largest, (diagonal[steps - 1] = dot(next, latest)));
    beside[steps - 1] = length = orthogonalise(next, steps);
    // The vectors so far span a subspace that the operator keeps. Repeated eigenvalues lie outside it.
    const isClosed = length <= 1e-13 * largest;
    if (isClosed && steps < size) {
      beside[steps - 1] = 0;
      length = orthogonalise((next = arbitrary(steps)), steps);
    }
    const isSpent = diagonal[steps - 1] <= 1e-13 * largest;
    if (steps < size && (steps < count || (isClosed ? !isSpent : steps % STEPS_BETWEEN_CHECKS !== 0))) continue;
    const solve = (tracked: Matrix): Eigenpairs =>
      diagonalise(diagonal.slice(0, steps), beside.slice(0, steps).fill(0, -1), tracked);
    // A pair's residual is the last entry of its vector times the step beyond, so only those entries are tracked.
    const ends = solve(matrix(steps, 1, new Float64Array(steps).fill(1, -1)));
    const isSettled = ends.vectors.data
      .subarray(0, count)
      .every((end, k) => Math.abs(end) * beside[steps - 1] <= TOLERANCE * ends.values[k] + 1e-15 * largest);
    if (!isSettled && steps < size) continue;
    const { values, vectors } = solve(identity(steps));
    return {
      values: values.slice(0, count),
      vectors: multiply(rowRange(vectors, 0, count), rowRange(basis, 0, steps)),
    };
  }
}
