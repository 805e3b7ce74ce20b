// One period of src/multivariate/correlation/tangents.ts, two entries at a time. Addresses are in bytes.

/**
 * The block has rows of `width` bytes: the slopes, their total, and then a coefficient, a source, a tangent and a sum for
 * each kind. The first two kinds are the intercept and the memory, whose source is Q.
 */
export function carry(block: usize, width: usize, channels: i32): void {
  const kind = 4 * width;
  for (let at = block; at < block + width; at += 16) {
    const slope = v128.load(at);
    v128.store(at + width, f64x2.add(v128.load(at + width), slope));
    const intercept = at + 2 * width;
    const memory = intercept + kind;
    const decay = v128.load(memory);
    let q = f64x2.add(v128.load(intercept), inline.always(carryKind(memory + kind, width, slope, decay)));
    inline.always(carryKind(intercept, width, slope, decay));
    q = f64x2.add(q, inline.always(carryKind(memory, width, slope, decay)));
    for (let c = 1, loading = memory + 2 * kind; c < channels; c++, loading += kind)
      q = f64x2.add(q, inline.always(carryKind(loading, width, slope, decay)));
    v128.store(memory + width, q);
  }
}

/** Returns the coefficient times its source. */
function carryKind(at: usize, width: usize, slope: v128, decay: v128): v128 {
  const source = v128.load(at + width);
  const tangent = v128.load(at + 2 * width);
  v128.store(at + 3 * width, f64x2.add(v128.load(at + 3 * width), f64x2.mul(slope, tangent)));
  v128.store(at + 2 * width, f64x2.add(source, f64x2.mul(decay, tangent)));
  return f64x2.mul(v128.load(at), source);
}
