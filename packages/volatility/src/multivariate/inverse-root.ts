import { type Matrix, type Vector, diagonal as diagonalOf, dot, multiplyVector, sum } from "@tailfolio/core-linalg";

const TOLERANCE = 1e-9;
/** Added to the eigenvalues, as a share of the trace, so that a singular matrix has an answer. */
const RIDGE = 1e-14;
const NODE_STEP = 0.4;

/** A symmetric matrix known by its products. */
export interface Operator {
  /** Or any bound on its eigenvalues of about that size. */
  readonly trace: number;
  times(x: Vector): Vector;
}

/**
 * A^(-1/2) x for the symmetric root of a semidefinite A, by the Lanczos method. It takes a few products with A where
 * an eigendecomposition takes some twenty times the work, and a window needs one for every period.
 */
export function inverseRootTimes(a: Matrix | Operator, x: Vector): Vector {
  const n = x.length;
  const length = Math.sqrt(dot(x, x));
  const result = new Float64Array(n);
  if (length === 0) return result;
  const { trace, times } = "times" in a ? a : { trace: sum(diagonalOf(a)), times: (y: Vector) => multiplyVector(a, y) };
  const basis: Vector[] = [x.map((value) => value / length)];
  const [diagonal, beside]: number[][] = [[], []];
  for (let m = 0, pivot = 1, error = 1; ; m++) {
    const next = times(basis[m]);
    diagonal.push(dot(next, basis[m]) / trace + RIDGE);
    for (let k = m; k >= 0; k--) {
      const known = basis[k];
      const overlap = dot(next, known);
      for (let i = 0; i < n; i++) next[i] -= overlap * known[i];
    }
    const rest = Math.sqrt(dot(next, next));
    pivot = diagonal[m] - (m > 0 ? beside[m - 1] ** 2 / pivot : 0);
    // The residual that conjugate gradients would have in solving A y = x, which is the harder problem.
    error *= rest / trace / pivot;
    if (m + 1 === n || !(error > TOLERANCE) || rest < RIDGE * trace) break;
    beside.push(rest / trace);
    for (let i = 0; i < n; i++) next[i] /= rest;
    basis.push(next);
  }
  inverseRootColumn(diagonal, beside).forEach((weight, k) => {
    for (let i = 0; i < n; i++) result[i] += weight * basis[k][i];
  });
  for (let i = 0; i < n; i++) result[i] *= length / Math.sqrt(trace);
  return result;
}

/**
 * The first column of T^(-1/2) for a tridiagonal T with eigenvalues from `RIDGE` to 1. It is 2 / pi times the integral of
 * s / (s² + T) over ln s, by the trapezoid rule; beyond the end nodes the integrand falls geometrically.
 */
function inverseRootColumn(diagonal: readonly number[], beside: readonly number[]): Vector {
  const m = diagonal.length;
  const [total, reciprocals] = [new Float64Array(m), new Float64Array(m)];
  const ratio = Math.exp(-NODE_STEP);
  for (let s = 3000, node = 0, last = false; !last; s *= ratio, node++) {
    last = s * s < RIDGE;
    // Eliminating from the bottom leaves each entry of the solution a multiple of the one above.
    for (let k = m - 1; k >= 0; k--)
      reciprocals[k] = 1 / (diagonal[k] + s * s - (k + 1 < m ? beside[k] * beside[k] * reciprocals[k + 1] : 0));
    let entry = (2 * NODE_STEP * s) / Math.PI / (node === 0 || last ? 1 - ratio : 1);
    for (let k = 0; k < m; k++) total[k] += entry *= (k === 0 ? 1 : -beside[k - 1]) * reciprocals[k];
  }
  return total;
}
