// A correlation matrix is L L' for a triangular L whose rows are points on spheres. Any angles of those points give
// a valid matrix, so a search needs no constraint (Pinheiro and Bates 1996). Angles are listed as `allEntries` lists pairs.
import { type Matrix, type Vector, cholesky, dot, matrix, row } from "@tailfolio/core-linalg";

/** Coordinates for the pairs of a matrix with a unit diagonal. */
export interface PairCoordinates {
  /** `correlation` is positive definite. */
  of(correlation: Matrix): Vector;
  pairs(point: Vector, size: number): Vector;
  backward(point: Vector, size: number, byPairs: Vector): Vector;
}

export const ANGLES: PairCoordinates = {
  of(correlation) {
    const { rows: n, data } = cholesky(correlation) as Matrix;
    const angles = new Float64Array((n * (n - 1)) / 2);
    for (let i = 1, k = 0; i < n; i++)
      for (let j = 0; j < i; j++)
        angles[k++] = Math.atan2(Math.hypot(...data.subarray(i * n + j + 1, i * n + i + 1)), data[i * n + j]);
    return angles;
  },
  pairs(angles, n) {
    const factor = factorOf(angles, n);
    const pairs = new Float64Array(angles.length);
    for (let i = 1, k = 0; i < n; i++) for (let j = 0; j < i; j++) pairs[k++] = dot(row(factor, i), row(factor, j));
    return pairs;
  },
  backward(angles, n, byPairs) {
    const factor = factorOf(angles, n).data;
    const byFactor = new Float64Array(n * n);
    for (let i = 1, k = 0; i < n; i++) {
      for (let j = 0; j < i; j++, k++) {
        for (let m = 0; m <= j; m++) {
          byFactor[i * n + m] += byPairs[k] * factor[j * n + m];
          byFactor[j * n + m] += byPairs[k] * factor[i * n + m];
        }
      }
    }
    const byAngles = new Float64Array(angles.length);
    for (let i = 1, first = 0; i < n; first += i++) {
      for (let j = 0, radius = 1; j < i; radius *= Math.sin(angles[first + j++])) byAngles[first + j] = radius;
      for (let j = i - 1, byRadius = byFactor[i * n + i]; j >= 0; j--) {
        const [cosine, sine] = [Math.cos(angles[first + j]), Math.sin(angles[first + j])];
        byAngles[first + j] *= byRadius * cosine - byFactor[i * n + j] * sine;
        byRadius = byRadius * sine + byFactor[i * n + j] * cosine;
      }
    }
    return byAngles;
  },
};

/** The pairs themselves, which need not make a correlation matrix. */
export const UNRESTRICTED: PairCoordinates = {
  of: ({ rows: n, data }) => data.filter((_, k) => k % n < Math.floor(k / n)),
  pairs: (point) => point,
  backward: (_point, _size, byPairs) => byPairs,
};

/** The same coordinates with the assets taken in `order`. Angles treat assets unequally, and so may a search among many peaks. */
export function reordered(coordinates: PairCoordinates, order: readonly number[]): PairCoordinates {
  const places = order.flatMap((i, rank) =>
    order.slice(0, rank).map((j) => (Math.max(i, j) * (Math.max(i, j) - 1)) / 2 + Math.min(i, j)),
  );
  return {
    of: ({ rows: n, data }) =>
      coordinates.of(
        matrix(
          n,
          n,
          data.map((_, k) => data[order[Math.floor(k / n)] * n + order[k % n]]),
        ),
      ),
    pairs(point, size) {
      const pairs = new Float64Array(point.length);
      coordinates.pairs(point, size).forEach((value, k) => (pairs[places[k]] = value));
      return pairs;
    },
    backward: (point, size, byPairs) =>
      coordinates.backward(
        point,
        size,
        byPairs.map((_, k) => byPairs[places[k]]),
      ),
  };
}

function factorOf(angles: Vector, n: number): Matrix {
  const factor = matrix(n, n);
  for (let i = 0, k = 0; i < n; i++) {
    let radius = 1;
    for (let j = 0; j < i; j++, k++) {
      factor.data[i * n + j] = radius * Math.cos(angles[k]);
      radius *= Math.sin(angles[k]);
    }
    factor.data[i * n + i] = radius;
  }
  return factor;
}
