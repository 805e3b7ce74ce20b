import { type Matrix, cholesky, copyMatrix } from "@tailfolio/core-linalg";
import { NotConvergedError } from "@tailfolio/core-plugin";

const RIDGE = 1e-10;

/** A lower triangle L with L L' the given matrix, which may be singular, as for twin assets. */
export function lowerRoot(products: Matrix): Matrix {
  const ridged = copyMatrix(products);
  for (let k = 0; k < ridged.data.length; k += ridged.rows + 1) ridged.data[k] *= 1 + RIDGE;
  const root = cholesky(ridged, ridged);
  if (root) return root;
  throw new NotConvergedError(
    "The model comes to correlations that are not positive definite. Use dcc or ccc, or for dvec definite=true.",
  );
}

/** Adds `factor` L x to `out`. */
export function addLowerProduct({ rows: n, data }: Matrix, x: Float64Array, factor: number, out: Float64Array): void {
  let i = 0;
  // Two rows at a time share the loads of x, and do not wait for each other's sums.
  for (; i + 1 < n; i += 2) {
    let upper = 0,
      lower = data[(i + 1) * n + i + 1] * x[i + 1];
    for (let j = 0, k = i * n; j <= i; j++, k++) {
      upper += data[k] * x[j];
      lower += data[k + n] * x[j];
    }
    out[i] += factor * upper;
    out[i + 1] += factor * lower;
  }
  for (let j = 0; i < n && j < n; j++) out[i] += factor * data[i * n + j] * x[j];
}
