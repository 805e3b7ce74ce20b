// Cholesky's factorisation in tiles of 4 by 4, in place, on a matrix held as panels of four interleaved rows.
// Each entry is summed in the same order as in the plain twin, so the two agree bit for bit. Addresses are in bytes.

/**
 * Factors rows `i` to `i` + 3 of the `n` by `n` matrix at `at`, in place, given the panels before them. Past the last row,
 * the identity stands in. False if the matrix is not positive definite. A call does little, since an engine swaps in its
 * optimised code only between calls.
 */
export function factorPanel(at: usize, panels: usize, n: i32, i: i32): bool {
  const stride = ((n + 3) & ~3) * 32;
  const own = panels + (i >> 2) * stride;
  for (let r = i; r < i + 4; r++) {
    for (let j = 0, from = at + 8 * r * n, to = own + 8 * (r - i); j < i + 4; j++, from += 8, to += 32)
      store<f64>(to, r < n && j <= r ? load<f64>(from) : f64(j === r));
  }
  for (let j = 0; j <= i; j += 4) {
    const other = panels + (j >> 2) * stride;
    subtractEarlierColumns(own, other, j);
    if (!finishTile(own + j * 32, other + j * 32)) return false;
  }
  for (let r = i; r < min(i + 4, n); r++) {
    for (let j = 0, to = at + 8 * r * n, from = own + 8 * (r - i); j < n; j++, to += 8, from += 32)
      store<f64>(to, j <= r ? load<f64>(from) : 0);
  }
  return true;
}

function subtractEarlierColumns(a: usize, b: usize, depth: i32): void {
  const tile = a + depth * 32;
  let c0 = v128.load(tile),
    d0 = v128.load(tile, 16),
    c1 = v128.load(tile, 32),
    d1 = v128.load(tile, 48),
    c2 = v128.load(tile, 64),
    d2 = v128.load(tile, 80),
    c3 = v128.load(tile, 96),
    d3 = v128.load(tile, 112);
  for (; a < tile; a += 32, b += 32) {
    const low = v128.load(a);
    const high = v128.load(a, 16);
    let x = v128.load64_splat(b);
    c0 = f64x2.sub(c0, f64x2.mul(x, low));
    d0 = f64x2.sub(d0, f64x2.mul(x, high));
    x = v128.load64_splat(b, 8);
    c1 = f64x2.sub(c1, f64x2.mul(x, low));
    d1 = f64x2.sub(d1, f64x2.mul(x, high));
    x = v128.load64_splat(b, 16);
    c2 = f64x2.sub(c2, f64x2.mul(x, low));
    d2 = f64x2.sub(d2, f64x2.mul(x, high));
    x = v128.load64_splat(b, 24);
    c3 = f64x2.sub(c3, f64x2.mul(x, low));
    d3 = f64x2.sub(d3, f64x2.mul(x, high));
  }
  storeColumn(tile, c0, d0);
  storeColumn(tile + 32, c1, d1);
  storeColumn(tile + 64, c2, d2);
  storeColumn(tile + 96, c3, d3);
}

/** Divides a tile by the transpose of the one on the diagonal, or factors it if it is that one. */
function finishTile(tile: usize, diagonal: usize): bool {
  for (let j = 0; j < 4; j++) {
    const column = tile + j * 32;
    let low = v128.load(column);
    let high = v128.load(column, 16);
    for (let k = 0; k < j; k++) {
      const x = v128.load64_splat(diagonal + k * 32 + j * 8);
      low = f64x2.sub(low, f64x2.mul(x, v128.load(tile + k * 32)));
      high = f64x2.sub(high, f64x2.mul(x, v128.load(tile + k * 32, 16)));
    }
    storeColumn(column, low, high);
    let pivot = load<f64>(diagonal + j * 40);
    if (tile === diagonal) {
      if (!(pivot > 0 && pivot < Infinity)) return false;
      pivot = Math.sqrt(pivot);
    }
    storeColumn(column, f64x2.div(low, f64x2.splat(pivot)), f64x2.div(high, f64x2.splat(pivot)));
    store<f64>(diagonal + j * 40, pivot);
  }
  return true;
}

function storeColumn(at: usize, low: v128, high: v128): void {
  v128.store(at, low);
  v128.store(at, high, 16);
}
