// The density of src/multivariate/correlation/joint-density.ts, on tiles of two rows by two columns. Each entry meets the
// same operations in the same order, so the two agree bit for bit. Addresses are in bytes.

/**
 * At `entries` are those of Q, which become the slopes in them; at `residuals` the standardised residuals, which do too,
 * and after them is written the distance. Returns the determinant of Q scaled to a unit diagonal, or NaN. `work` has room
 * for two rows more than a square whose side is `size` + 1 rounded up to even.
 */
export function density(entries: usize, residuals: usize, work: usize, size: i32): f64 {
  const stride: usize = 8 * ((size + 2) & ~1);
  const end: usize = 8 * size;
  const border = work + stride * size;
  const first = work + stride * (stride >> 3);
  const second = first + stride;
  memory.fill(work, 0, second + stride - work);
  for (let i: usize = 0, row = work, from = entries + end; i < end; from += i, i += 8, row += stride) {
    for (let j: usize = 0; j < i; j += 16) v128.store(row + j, v128.load(from + j));
    const variance = load<f64>(entries + i);
    store<f64>(row + i, variance);
    store<f64>(border + i, load<f64>(residuals + i) * sqrt(variance));
  }
  let determinant = 1.0;
  for (let p: usize = 0, pivotRow = work; p < end; p += 16, pivotRow += 2 * stride) {
    const both = p + 8 < end;
    const pivot = load<f64>(pivotRow + p);
    const cross = load<f64>(pivotRow + stride + p);
    const reciprocal = 1 / pivot;
    const share = cross * reciprocal;
    const rest = load<f64>(pivotRow + stride + p, 8) - share * cross;
    if (!(pivot > 0) || (both && !(rest > 0))) return NaN;
    determinant *= pivot / load<f64>(entries + p);
    if (both) determinant *= rest / load<f64>(entries + p, 8);
    const restReciprocal = both ? 1 / rest : 0;
    const overFirst = f64x2.splat(reciprocal),
      overSecond = f64x2.splat(restReciprocal),
      shares = f64x2.splat(share);
    for (let j: usize = 0; j < p; j += 16) {
      const x = v128.load(pivotRow + j);
      v128.store(first + j, x);
      v128.store(second + j, f64x2.sub(v128.load(pivotRow + stride + j), f64x2.mul(shares, x)));
    }
    v128.store(first + p, f64x2(pivot, cross));
    for (let j = p + 16, at = pivotRow + 2 * stride + p; j <= end; j += 8, at += stride) {
      const x = load<f64>(at);
      store<f64>(first + j, x);
      store<f64>(second + j, load<f64>(at, 8) - share * x);
    }
    for (let i: usize = 0, row = work; i <= end; i += 16, row += 2 * stride) {
      if (i === p && both) continue;
      const upperFirst = f64x2.mul(v128.load64_splat(first + i), overFirst),
        lowerFirst = f64x2.mul(v128.load64_splat(first + i, 8), overFirst),
        upperSecond = f64x2.mul(v128.load64_splat(second + i), overSecond),
        lowerSecond = f64x2.mul(v128.load64_splat(second + i, 8), overSecond);
      for (let from = first, at = row, last = first + i; from <= last; from += 16, at += 16) {
        const x = v128.load(from),
          y = v128.load(from + stride);
        v128.store(at, f64x2.sub(v128.load(at), f64x2.add(f64x2.mul(upperFirst, x), f64x2.mul(upperSecond, y))));
        v128.store(
          at + stride,
          f64x2.sub(v128.load(at + stride), f64x2.add(f64x2.mul(lowerFirst, x), f64x2.mul(lowerSecond, y))),
        );
      }
    }
    for (let j: usize = 0; j < p; j += 16) {
      const y = f64x2.mul(v128.load(second + j), overSecond);
      v128.store(pivotRow + j, f64x2.sub(f64x2.mul(v128.load(first + j), overFirst), f64x2.mul(shares, y)));
      if (both) v128.store(pivotRow + stride + j, y);
    }
    for (let j = p + 16, at = pivotRow + 2 * stride + p; j <= end; j += 8, at += stride) {
      const y = load<f64>(second + j) * restReciprocal;
      v128.store(at, f64x2(load<f64>(first + j) * reciprocal - share * y, y));
    }
    store<f64>(pivotRow + p, -reciprocal - share * share * restReciprocal);
    if (both) v128.store(pivotRow + stride + p, f64x2(share * restReciprocal, -restReciprocal));
    else store<f64>(border + p, share);
  }
  // An odd row writes one entry too many, which the next row replaces.
  for (let i: usize = 0, row = work, to = entries + end; i < end; to += i, i += 8, row += stride) {
    const solved = load<f64>(border + i);
    const own = f64x2.splat(solved);
    for (let j: usize = 0; j < i; j += 16)
      v128.store(to + j, f64x2.add(f64x2.mul(own, v128.load(border + j)), v128.load(row + j)));
    const variance = load<f64>(entries + i);
    const slope = -solved * sqrt(variance);
    const rest = (1 + slope * load<f64>(residuals + i)) / variance;
    store<f64>(entries + i, 0.5 * (solved * solved + load<f64>(row + i) + rest));
    store<f64>(residuals + i, slope);
  }
  store<f64>(residuals + end, -load<f64>(border + end));
  return determinant;
}
