import type { Distribution } from "./distribution.js";

const CELLS = 128;
/** The table reaches this far into each tail, and goes on in a straight line. */
const TAIL = 1e-6;
/** Nodes are evenly spaced in x / (BEND + |x|), so that they thin out in the tails. */
const BEND = 4;

/**
 * The increasing map that takes a symmetric law of variance 1 to another law: `to`'s quantile at `from`'s cdf. It is read
 * from a table, to about three digits, since a simulation asks for millions of values.
 */
export function transport(from: Distribution, to: Distribution): (x: number) => number {
  const edge = -from.quantile(TAIL);
  const density = (0.5 * CELLS * (BEND + edge)) / edge;
  const nodes = new Float64Array(CELLS + 1).map((_, k) => {
    const v = (k - CELLS / 2) / density;
    return (BEND * v) / (1 - Math.abs(v));
  });
  const values = nodes.map((x) => to.quantile(from.cdf(x)));
  const slopes = nodes.subarray(1).map((x, k) => (values[k + 1] - values[k]) / (x - nodes[k]));
  return (x) => {
    const cell = Math.min(Math.max(((x / (BEND + Math.abs(x))) * density + CELLS / 2) | 0, 0), CELLS - 1);
    return values[cell] + slopes[cell] * (x - nodes[cell]);
  };
}
