const NODES_PER_UNIT = 32;
const REACH = 48;
/** Adding this leaves no bits below a node, and is quicker than a conversion to an integer and back. */
const ROUNDER = (1.5 * 2 ** 52) / NODES_PER_UNIT;
const table = /* @__PURE__ */ new Float64Array(2 * REACH * NODES_PER_UNIT + 1).map((_, k) =>
  Math.exp(k / NODES_PER_UNIT - REACH),
);

/** e^x to two units in the last place, by a Taylor step from a table. V8 inlines it, where `Math.exp` is a call into C. */
export function fastExp(x: number): number {
  if (!(x > -REACH && x < REACH)) return Math.exp(x);
  const nearest = x + ROUNDER - ROUNDER;
  const h = x - nearest;
  const s = h * h;
  const node = table[((nearest + REACH) * NODES_PER_UNIT) | 0];
  return node + node * (h + s * (0.5 + h * (1 / 6)) + s * s * (1 / 24 + h * (1 / 120) + s * (1 / 720)));
}
