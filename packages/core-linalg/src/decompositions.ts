import { Matrix as DenseMatrix, QrDecomposition } from "ml-matrix";
import { eigenpairs } from "./eigen.js";
import { type Matrix, fromRows, matrix, mirrorLower, row, transpose } from "./matrix.js";
import { multiply } from "./product.js";
import { type Vector, allFinite } from "./vector.js";

/** A pivot of R this small beside its column's length means that the column depends on those before it. */
const RANK_TOLERANCE = 1e-10;

export interface SymmetricEigen {
  /** Ascending. */
  readonly values: Vector;
  /** Column k belongs to `values[k]`. */
  readonly vectors: Matrix;
}

/** ml-matrix can loop for ever on NaN, so nothing reaches it unchecked. */
function toDense(a: Matrix): DenseMatrix {
  if (!allFinite(a.data)) throw new RangeError("Cannot decompose a matrix that holds NaN or an infinity.");
  return DenseMatrix.from1DArray(a.rows, a.columns, a.data as unknown as number[]);
}

/** @deprecated Use `eigenpairs`, whose values descend and whose vectors are rows. */
export function symmetricEigen(a: Matrix): SymmetricEigen {
  const { values, vectors } = eigenpairs(a);
  const ascending = transpose(vectors);
  for (let i = 0; i < a.rows; i++) row(ascending, i).reverse();
  return { values: values.reverse(), vectors: ascending };
}

/** V f(Λ) V' for a symmetric A = V Λ V'. */
export function mapEigenvalues(a: Matrix, map: (eigenvalue: number) => number): Matrix {
  const { values, vectors } = eigenpairs(a);
  const mapped = values.map((value) => map(value));
  const scaled = vectors.data.map((entry, k) => entry * mapped[Math.floor(k / a.rows)]);
  return mirrorLower(multiply(transpose(vectors), matrix(a.rows, a.rows, scaled)));
}

/** The symmetric square root of a positive semidefinite matrix. Unlike Cholesky's, it does not depend on the order of rows. */
export function symmetricRoot(a: Matrix): Matrix {
  return mapEigenvalues(a, (value) => Math.sqrt(Math.max(value, 0)));
}

/** The nearest positive semidefinite matrix in the Frobenius norm (Higham 1988). */
export function nearestSemidefinite(a: Matrix): Matrix {
  return mapEigenvalues(a, (value) => Math.max(value, 0));
}

/** The B that minimises |X B - Y|, by QR, or `undefined` if the columns of X are linearly dependent. */
export function leastSquares(x: Matrix, y: Matrix): Matrix | undefined {
  if (x.rows < x.columns) return undefined;
  const qr = new QrDecomposition(toDense(x));
  const upper = qr.upperTriangularMatrix;
  for (let j = 0; j < x.columns; j++) {
    if (!(Math.abs(upper.get(j, j)) > RANK_TOLERANCE * Math.hypot(...upper.getColumn(j)))) return undefined;
  }
  return fromRows(qr.solve(toDense(y)).to2DArray());
}
