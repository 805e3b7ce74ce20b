// Batcher's bitonic sort of four interleaved series. Its comparisons do not depend on the values, so the lanes
// sort together and without a branch. Each step holds eight vectors in registers for up to three rounds.

/** `values` has room for the power of two, 8 at least, that reaches `count`. */
export function sortLanes(values: usize, count: i32): void {
  const room: usize = 16 << (32 - clz(max(count, 8) - 1));
  const end = values + 16 * count;
  // The padding is already in place, so blocks that start in it are skipped.
  for (let at = end; at < values + room; at += 16) v128.store(at, f32x4.splat(Infinity));
  for (let at = values; at < end; at += 128) inline.always(exchange(at, at + 64, 16, Rounds.Sort));
  for (let size: usize = 256; size <= room; size <<= 1) {
    let gap = size >> 3;
    for (let block = values; block + 4 * gap < end; block += size) {
      for (let i: usize = 0; i < gap; i += 16)
        inline.always(exchange(block + i, block + 5 * gap - 16 - i, gap, Rounds.Fold));
    }
    for (; gap >= 128; gap >>= 3) {
      const inner = gap >> 3;
      for (let block = values; block < end; block += gap) {
        for (let at = block; at < block + inner; at += 16)
          inline.always(exchange(at, at + 4 * inner, inner, Rounds.Three));
      }
    }
    if (gap === 64) for (let at = values; at < end; at += 128) inline.always(exchange(at, at + 64, 16, Rounds.Two));
    if (gap === 32) for (let at = values; at < end; at += 128) inline.always(exchange(at, at + 64, 16, Rounds.One));
  }
}

const enum Rounds {
  /** The last one, two or three rounds of a merge. */
  One,
  Two,
  Three,
  /** The first three, which start by comparing each half with the other reversed. */
  Fold,
  /** A whole sort of the eight. */
  Sort,
}

/** Works on four vectors from `low` and four from `high`, `gap` bytes apart. `rounds` is a constant at every call. */
function exchange(low: usize, high: usize, gap: usize, rounds: Rounds): void {
  let a = v128.load(low),
    b = v128.load(low + gap),
    c = v128.load(low + 2 * gap),
    d = v128.load(low + 3 * gap),
    e = v128.load(high),
    f = v128.load(high + gap),
    g = v128.load(high + 2 * gap),
    h = v128.load(high + 3 * gap),
    x: v128;
  // prettier-ignore
  {
    if (rounds === Rounds.Sort) {
      x = a; a = f32x4.pmin(x, b); b = f32x4.pmax(b, x);
      x = c; c = f32x4.pmin(x, d); d = f32x4.pmax(d, x);
      x = e; e = f32x4.pmin(x, f); f = f32x4.pmax(f, x);
      x = g; g = f32x4.pmin(x, h); h = f32x4.pmax(h, x);
      x = a; a = f32x4.pmin(x, c); c = f32x4.pmax(c, x);
      x = b; b = f32x4.pmin(x, d); d = f32x4.pmax(d, x);
      x = e; e = f32x4.pmin(x, g); g = f32x4.pmax(g, x);
      x = f; f = f32x4.pmin(x, h); h = f32x4.pmax(h, x);
      x = b; b = f32x4.pmin(x, c); c = f32x4.pmax(c, x);
      x = f; f = f32x4.pmin(x, g); g = f32x4.pmax(g, x);
    }
    if (rounds >= Rounds.Fold) {
      x = a; a = f32x4.pmin(x, h); h = f32x4.pmax(h, x);
      x = b; b = f32x4.pmin(x, g); g = f32x4.pmax(g, x);
      x = c; c = f32x4.pmin(x, f); f = f32x4.pmax(f, x);
      x = d; d = f32x4.pmin(x, e); e = f32x4.pmax(e, x);
    }
    if (rounds === Rounds.Three) {
      x = a; a = f32x4.pmin(x, e); e = f32x4.pmax(e, x);
      x = b; b = f32x4.pmin(x, f); f = f32x4.pmax(f, x);
      x = c; c = f32x4.pmin(x, g); g = f32x4.pmax(g, x);
      x = d; d = f32x4.pmin(x, h); h = f32x4.pmax(h, x);
    }
    if (rounds >= Rounds.Two) {
      x = a; a = f32x4.pmin(x, c); c = f32x4.pmax(c, x);
      x = b; b = f32x4.pmin(x, d); d = f32x4.pmax(d, x);
      x = e; e = f32x4.pmin(x, g); g = f32x4.pmax(g, x);
      x = f; f = f32x4.pmin(x, h); h = f32x4.pmax(h, x);
    }
    x = a; a = f32x4.pmin(x, b); b = f32x4.pmax(b, x);
    x = c; c = f32x4.pmin(x, d); d = f32x4.pmax(d, x);
    x = e; e = f32x4.pmin(x, f); f = f32x4.pmax(f, x);
    x = g; g = f32x4.pmin(x, h); h = f32x4.pmax(h, x);
  }
  v128.store(low, a);
  v128.store(low + gap, b);
  v128.store(low + 2 * gap, c);
  v128.store(low + 3 * gap, d);
  v128.store(high, e);
  v128.store(high + gap, f);
  v128.store(high + 2 * gap, g);
  v128.store(high + 3 * gap, h);
}
