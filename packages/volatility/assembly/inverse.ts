// The sweep of src/multivariate/correlation/inverter.ts, on tiles of two rows by two columns. Each entry meets the same
// operations in the same order, so the two agree bit for bit. Addresses are in bytes.

/**
 * Replaces the listed entries by those of the inverse, and returns the determinant of the matrix scaled to a unit diagonal,
 * or NaN. `work` has room for one row more than a square whose side is `size` rounded up to even.
 */
export function invert(entries: usize, work: usize, size: i32): f64 {
  const stride: usize = 8 * ((size + 1) & ~1);
  const end: usize = 8 * size;
  const column = work + stride * (stride >> 3);
  memory.fill(work, 0, column + stride - work);
  for (let i: usize = 0, row = work, from = entries + end; i < end; i += 8, row += stride) {
    for (let j: usize = 0; j < i; j += 8, from += 8) store<f64>(row + j, load<f64>(from));
    store<f64>(row + i, load<f64>(entries + i));
  }
  let determinant = 1.0;
  for (let p: usize = 0, pivotRow = work; p < end; p += 8, pivotRow += stride) {
    for (let j: usize = 0; j < p; j += 16) v128.store(column + j, v128.load(pivotRow + j));
    for (let j = p, at = pivotRow + p; j < end; j += 8, at += stride) store<f64>(column + j, load<f64>(at));
    const pivot = load<f64>(column + p);
    if (!(pivot > 0)) return NaN;
    determinant *= pivot / load<f64>(entries + p);
    const reciprocal = 1 / pivot;
    const both = f64x2.splat(reciprocal);
    for (let i: usize = 0, row = work; i < end; i += 16, row += 2 * stride) {
      const upper = f64x2.mul(v128.load64_splat(column + i), both);
      const lower = f64x2.mul(v128.load64_splat(column + i, 8), both);
      for (let from = column, at = row, last = column + i; from <= last; from += 16, at += 16) {
        const x = v128.load(from);
        v128.store(at, f64x2.sub(v128.load(at), f64x2.mul(upper, x)));
        v128.store(at + stride, f64x2.sub(v128.load(at + stride), f64x2.mul(lower, x)));
      }
    }
    for (let j: usize = 0; j < p; j += 16) v128.store(pivotRow + j, f64x2.mul(v128.load(column + j), both));
    for (let j = p, at = pivotRow + p; j < end; j += 8, at += stride)
      store<f64>(at, load<f64>(column + j) * reciprocal);
    store<f64>(pivotRow + p, -reciprocal);
  }
  for (let i: usize = 0, row = work, to = entries + end; i < end; i += 8, row += stride) {
    for (let j: usize = 0; j < i; j += 8, to += 8) store<f64>(to, -load<f64>(row + j));
    store<f64>(entries + i, -load<f64>(row + i));
  }
  return determinant;
}
