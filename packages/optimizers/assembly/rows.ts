// Operations on rows of doubles whose length, in bytes, is a multiple of 32. Each sum is taken in the same order as in
// the plain twin, so the two agree bit for bit.

/** Runs `count` steps. Each adds a multiple of one row to another, or scales a row if the two are the same. */
export function combine(pairs: usize, multiples: usize, count: i32, rows: usize, length: i32): void {
  for (let step = 0; step < count; step++) {
    let to = rows + load<i32>(pairs + step * 8) * length;
    let from = rows + load<i32>(pairs + step * 8, 4) * length;
    const multiple = v128.load64_splat(multiples + step * 8);
    if (to === from) {
      for (const end = to + length; to < end; to += 16) v128.store(to, f64x2.mul(v128.load(to), multiple));
      continue;
    }
    for (const end = to + length; to < end; to += 32, from += 32) {
      v128.store(to, f64x2.add(v128.load(to), f64x2.mul(multiple, v128.load(from))));
      v128.store(to, f64x2.add(v128.load(to, 16), f64x2.mul(multiple, v128.load(from, 16))), 16);
    }
  }
}

/** Writes each of `count` rows times the row `vector`, as four interleaved sums. */
export function dots(rows: usize, count: i32, length: i32, vector: usize, out: usize): void {
  for (let r = 0; r < count; r++, rows += length) {
    let low = f64x2.splat(0);
    let high = low;
    for (let k = 0; k < length; k += 32) {
      low = f64x2.add(low, f64x2.mul(v128.load(rows + k), v128.load(vector + k)));
      high = f64x2.add(high, f64x2.mul(v128.load(rows + k, 16), v128.load(vector + k, 16)));
    }
    const both = f64x2.add(low, high);
    store<f64>(out + r * 8, f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1));
  }
}

/** Adds `left`' `right`, over `count` rows of each, to the tiles of `out` on and below its diagonal. */
export function addLowerProduct(left: usize, right: usize, count: i32, length: i32, out: usize): void {
  // A band of rows at a time, so that both stay in the nearest cache.
  const band = max(16384 / length, 16);
  for (let first = 0; first < count; first += band) {
    const span = min(band, count - first) * length;
    for (let i = 0; i < length; i += 32)
      for (let j = 0; j <= i; j += 32)
        addTile(left + first * length + i, right + first * length + j, span, length, out + (i >> 3) * length + j);
  }
}

function addTile(a: usize, b: usize, span: i32, length: i32, tile: usize): void {
  let c0 = v128.load(tile),
    d0 = v128.load(tile, 16),
    c1 = v128.load(tile + length),
    d1 = v128.load(tile + length, 16),
    c2 = v128.load(tile + 2 * length),
    d2 = v128.load(tile + 2 * length, 16),
    c3 = v128.load(tile + 3 * length),
    d3 = v128.load(tile + 3 * length, 16);
  for (const end = a + span; a < end; a += length, b += length) {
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
  storeFour(tile, c0, d0);
  storeFour(tile + length, c1, d1);
  storeFour(tile + 2 * length, c2, d2);
  storeFour(tile + 3 * length, c3, d3);
}

function storeFour(at: usize, low: v128, high: v128): void {
  v128.store(at, low);
  v128.store(at, high, 16);
}
