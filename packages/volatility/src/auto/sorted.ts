import type { Vector } from "@tailfolio/core-linalg";

const REACH = 4;
/** Insertion takes quadratic time within a bucket. */
const FULLEST_BUCKET = 64;

/**
 * A sorted copy of values that mostly lie within a few units of zero. A backtest sorts a window for each portfolio
 * and period, and buckets do it several times as fast as the built-in sort.
 */
export function sortedErrors(errors: Vector): Vector {
  const count = errors.length;
  const [buckets, starts] = [new Int32Array(count), new Int32Array(count + 1)];
  for (let t = 0; t < count; t++) {
    buckets[t] = Math.min(Math.max(((errors[t] + REACH) * count) / (2 * REACH), 0), count - 1);
    if (++starts[buckets[t] + 1] > FULLEST_BUCKET) return errors.slice().sort();
  }
  for (let bucket = 1; bucket < count; bucket++) starts[bucket] += starts[bucket - 1];
  const sorted = new Float64Array(count);
  for (let t = 0; t < count; t++) sorted[starts[buckets[t]]++] = errors[t];
  for (let t = 1; t < count; t++) {
    const value = sorted[t];
    let at = t;
    for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
    sorted[at] = value;
  }
  return sorted;
}
