// The matrix product, in tiles of 4 by 4. Each entry is summed in the same order as in the plain twin,
// so the two agree bit for bit. Addresses and strides are in bytes.

/** Copies `count` vectors of length `depth` into interleaved panels of four, padded with zeros. */
export function pack(from: usize, to: usize, count: i32, depth: i32, vectorStride: i32, depthStride: i32): void {
  for (let first = 0; first < count; first += 4) {
    for (let k = 0; k < depth; k++) {
      for (let lane = 0; lane < 4; lane++, to += 8) {
        const vector = first + lane;
        store<f64>(to, vector < count ? load<f64>(from + vector * vectorStride + k * depthStride) : 0);
      }
    }
  }
}

/**
 * The four rows from `first`, as far as column `end`. `out` has its rows and columns padded to a multiple of four.
 * A call does little, since an engine swaps in its optimised code only between calls.
 */
export function multiplyPanel(
  left: usize,
  right: usize,
  out: usize,
  first: i32,
  end: i32,
  columns: i32,
  depth: i32,
): void {
  const stride = columns * 8;
  for (let j = 0; j < end; j += 4) {
    let a = left + first * depth * 8;
    let b = right + j * depth * 8;
    const zero = f64x2.splat(0);
    let c0 = zero,
      d0 = zero,
      c1 = zero,
      d1 = zero,
      c2 = zero,
      d2 = zero,
      c3 = zero,
      d3 = zero;
    for (let k = 0; k < depth; k++, a += 32, b += 32) {
      const low = v128.load(b);
      const high = v128.load(b, 16);
      let x = v128.load64_splat(a);
      c0 = f64x2.add(c0, f64x2.mul(x, low));
      d0 = f64x2.add(d0, f64x2.mul(x, high));
      x = v128.load64_splat(a, 8);
      c1 = f64x2.add(c1, f64x2.mul(x, low));
      d1 = f64x2.add(d1, f64x2.mul(x, high));
      x = v128.load64_splat(a, 16);
      c2 = f64x2.add(c2, f64x2.mul(x, low));
      d2 = f64x2.add(d2, f64x2.mul(x, high));
      x = v128.load64_splat(a, 24);
      c3 = f64x2.add(c3, f64x2.mul(x, low));
      d3 = f64x2.add(d3, f64x2.mul(x, high));
    }
    const tile = out + first * stride + j * 8;
    storeRow(tile, c0, d0);
    storeRow(tile + stride, c1, d1);
    storeRow(tile + 2 * stride, c2, d2);
    storeRow(tile + 3 * stride, c3, d3);
  }
}

/** Copies the lower triangle of `size` rows over the upper one. */
export function mirror(at: usize, size: i32): void {
  for (let i = 0; i < size; i++)
    for (let j = 0; j < i; j++) store<f64>(at + 8 * (j * size + i), load<f64>(at + 8 * (i * size + j)));
}

function storeRow(at: usize, low: v128, high: v128): void {
  v128.store(at, low);
  v128.store(at, high, 16);
}
