// One step of the chain. A row holds the wealth cells of one variance state, with zeros on either side, so that a
// transition is a shifted row times a probability. Sums run in the order of the plain twin. Addresses are in bytes.

const TILE_BYTES = 128;
/** A transition: where its shifted row starts (i32), where its overflow is (i32, odd for the top), its probability. */
const ENTRY_BYTES = 16;

/** For each row, the mass that a jump of each length would carry past the bottom or the top of the grid. */
export function sumEdges(
  from: usize,
  edges: usize,
  reaches: usize,
  rows: i32,
  cells: i32,
  stride: i32,
  edgeStride: i32,
): void {
  for (let row = 0; row < rows; row++, from += stride, edges += edgeStride) {
    let bottom: f64 = 0;
    let top: f64 = 0;
    for (let k = 1, reach = load<i32>(reaches + 4 * row); k <= reach; k++) {
      store<f64>(edges + 16 * k, (bottom += load<f64>(from + 8 * (k - 1))));
      store<f64>(edges + 16 * k, (top += load<f64>(from + 8 * (cells - k))), 8);
    }
  }
}

/** `entries` are grouped by target row, and `ends` holds the count up to the end of each group. */
export function step(
  from: usize,
  to: usize,
  edges: usize,
  entries: usize,
  ends: usize,
  rows: i32,
  cells: i32,
  stride: i32,
): void {
  const zero = f64x2.splat(0);
  for (let row = 0, first = entries; row < rows; row++, to += stride) {
    const last = entries + ENTRY_BYTES * load<i32>(ends + 4 * row);
    let tile = 0;
    for (; tile < 8 * cells; tile += TILE_BYTES) {
      let s0 = zero,
        s1 = zero,
        s2 = zero,
        s3 = zero,
        s4 = zero,
        s5 = zero,
        s6 = zero,
        s7 = zero;
      for (let entry = first; entry < last; entry += ENTRY_BYTES) {
        const at = from + tile + load<i32>(entry);
        const p = v128.load64_splat(entry, 8);
        s0 = f64x2.add(s0, f64x2.mul(p, v128.load(at)));
        s1 = f64x2.add(s1, f64x2.mul(p, v128.load(at, 16)));
        s2 = f64x2.add(s2, f64x2.mul(p, v128.load(at, 32)));
        s3 = f64x2.add(s3, f64x2.mul(p, v128.load(at, 48)));
        s4 = f64x2.add(s4, f64x2.mul(p, v128.load(at, 64)));
        s5 = f64x2.add(s5, f64x2.mul(p, v128.load(at, 80)));
        s6 = f64x2.add(s6, f64x2.mul(p, v128.load(at, 96)));
        s7 = f64x2.add(s7, f64x2.mul(p, v128.load(at, 112)));
      }
      const out = to + tile;
      v128.store(out, s0);
      v128.store(out, s1, 16);
      v128.store(out, s2, 32);
      v128.store(out, s3, 48);
      v128.store(out, s4, 64);
      v128.store(out, s5, 80);
      v128.store(out, s6, 96);
      v128.store(out, s7, 112);
    }
    for (let at = 8 * cells; at < tile; at += 8) store<f64>(to + at, 0);
    let bottom: f64 = 0;
    let top: f64 = 0;
    for (let entry = first; entry < last; entry += ENTRY_BYTES) {
      const edge = load<i32>(entry, 4);
      const mass = load<f64>(entry, 8) * load<f64>(edges + 8 * edge);
      if (edge & 1) top += mass;
      else bottom += mass;
    }
    store<f64>(to, load<f64>(to) + bottom);
    store<f64>(to + 8 * (cells - 1), load<f64>(to + 8 * (cells - 1)) + top);
    first = last;
  }
}
