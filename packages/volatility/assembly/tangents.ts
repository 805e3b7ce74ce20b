// One period of src/multivariate/correlation/tangents.ts, two entries at a time. Addresses are in bytes.

/** The block has rows of `width` bytes: the slopes, their total, the decay, and then a source, a tangent and a sum for each kind. */
export function carry(block: usize, width: usize, kinds: i32): void {
  for (let at = block; at < block + width; at += 16) {
    const slope = v128.load(at);
    const decay = v128.load(at + 2 * width);
    v128.store(at + width, f64x2.add(v128.load(at + width), slope));
    for (let kind = 0, source = at + 3 * width; kind < kinds; kind++, source += 3 * width) {
      const tangent = v128.load(source + width);
      v128.store(source + 2 * width, f64x2.add(v128.load(source + 2 * width), f64x2.mul(slope, tangent)));
      v128.store(source + width, f64x2.add(v128.load(source), f64x2.mul(decay, tangent)));
    }
  }
}
