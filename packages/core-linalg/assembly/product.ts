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

/** `out` has its rows and columns padded to a multiple of four. With `lower`, tiles above the diagonal are skipped. */
export function multiplyPanels(
  left: usize,
  right: usize,
  out: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  lower: bool,
): void {
  const stride = columns * 8;
  for (let i = 0; i < rows; i += 4) {
    const end = lower ? i + 4 : columns;
    for (let j = 0; j < end; j += 4) {
      let a = left + i * depth * 8;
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
      const tile = out + i * stride + j * 8;
      storeRow(tile, c0, d0);
      storeRow(tile + stride, c1, d1);
      storeRow(tile + 2 * stride, c2, d2);
      storeRow(tile + 3 * stride, c3, d3);
    }
  }
}

function storeRow(at: usize, low: v128, high: v128): void {
  v128.store(at, low);
  v128.store(at, high, 16);
}
