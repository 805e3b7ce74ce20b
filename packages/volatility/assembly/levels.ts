// What a variance process does in every period alike, two periods at a time. The twins are in
// src/univariate/kernels/levels.ts. Rows lie `stride` bytes apart, from `at`.
import { exp, lanesBefore, log, total } from "./parts/elementary";

/** The residuals in the first row become their log sizes, and the second row those sizes to the power delta. */
export function powers(at: usize, stride: usize, periods: i32, delta: f64): void {
  const end = at + 8 * periods;
  for (let k = at; k < end; k += 16) v128.store(k, inline.always(log(f64x2.abs(v128.load(k)))));
  for (let k = at; k < end; k += 16)
    v128.store(k + stride, inline.always(exp(f64x2.mul(f64x2.splat(delta), v128.load(k)))));
}

/**
 * The first row holds residuals and becomes them standardised. The second holds deviations to the power delta and becomes
 * the log deviations, whose sum is returned. The third gets the precisions.
 */
export function standardisePowers(at: usize, stride: usize, periods: i32, delta: f64): f64 {
  const end = at + 8 * periods;
  let logs = f64x2.splat(0);
  for (let k = at; k < end; k += 16) {
    const logDeviation = f64x2.mul(inline.always(log(v128.load(k + stride))), f64x2.splat(1 / delta));
    logs = f64x2.add(logs, v128.and(logDeviation, inline.always(lanesBefore(k, end))));
    v128.store(k + stride, logDeviation);
  }
  for (let k = at; k < end; k += 16) {
    const precision = inline.always(exp(f64x2.neg(v128.load(k + stride))));
    v128.store(k, f64x2.mul(v128.load(k), precision));
    v128.store(k + 2 * stride, precision);
  }
  return total(logs);
}

/** As that, where the second row holds variances and stays. Returns the sum of their logarithms: NaN if one is negative. */
export function standardiseVariances(at: usize, stride: usize, periods: i32): f64 {
  const end = at + 8 * periods;
  const one = f64x2.splat(1);
  let logs = f64x2.splat(0);
  while (at < end) {
    let product = one;
    for (const stop = min(at + 128, end); at < stop; at += 16) {
      const deviation = f64x2.sqrt(v128.load(at + stride));
      const precision = f64x2.div(one, deviation);
      product = f64x2.mul(product, v128.bitselect(deviation, one, inline.always(lanesBefore(at, end))));
      v128.store(at, f64x2.mul(v128.load(at), precision));
      v128.store(at + 2 * stride, precision);
    }
    logs = f64x2.add(logs, inline.always(log(product)));
  }
  return 2 * total(logs);
}
