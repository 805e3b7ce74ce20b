// The logarithm and the exponential of two numbers at once, to about two units in the last place. Constants are read
// from memory, since an engine builds a vector literal anew each time round a loop.

const ATANH = memory.data<f64>([
  2,
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
]);
const TAYLOR = memory.data<f64>([
  1,
  1,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  1.0 / 6227020800,
]);
/** The bits of 1 less those of the root of a half, those of that root, the mantissa's, and those of 2^52. */
const BITS = memory.data<u64>([0x00095f619980c433, 0x3fe6a09e667f3bcd, 0x000fffffffffffff, 0x4330000000000000]);
/** 2^52 + 1023, ln 2 in two parts, 1 / ln 2, a rounder that leaves a biased exponent in the low bits, and the range. */
const NUMBERS = memory.data<f64>([
  4503599627371519.0, 0.6931471803691238, 1.9082149292706e-10, 1.4426950408889634, 6755399441056767.0, -700, 700,
]);

function at(table: usize, k: i32): v128 {
  return v128.load64_splat(table + 8 * k);
}

function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** Two neighbouring terms of a polynomial, for Estrin's scheme. */
function pairAt(table: usize, k: i32, x: v128): v128 {
  return multiplyAdd(at(table, k + 1), x, at(table, k));
}

/** For x >= 0. At 0 it is about -709, and at infinity NaN. */
export function log(x: v128): v128 {
  const shifted = i64x2.add(x, at(BITS, 0));
  const exponent = f64x2.sub(v128.or(i64x2.shr_u(shifted, 52), at(BITS, 3)), at(NUMBERS, 0));
  const mantissa = i64x2.add(v128.and(shifted, at(BITS, 2)), at(BITS, 1));
  const s = f64x2.div(f64x2.sub(mantissa, at(TAYLOR, 0)), f64x2.add(mantissa, at(TAYLOR, 0)));
  const s2 = f64x2.mul(s, s),
    s4 = f64x2.mul(s2, s2),
    s8 = f64x2.mul(s4, s4);
  const high = multiplyAdd(pairAt(ATANH, 8, s2), s8, multiplyAdd(pairAt(ATANH, 6, s2), s4, pairAt(ATANH, 4, s2)));
  const series = multiplyAdd(high, s8, multiplyAdd(pairAt(ATANH, 2, s2), s4, pairAt(ATANH, 0, s2)));
  const small = multiplyAdd(series, s, multiplyAdd(exponent, at(NUMBERS, 2), f64x2.sub(x, x)));
  return multiplyAdd(exponent, at(NUMBERS, 1), small);
}

/** Beyond 700 either way, it is as at 700. */
export function exp(value: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(value, at(NUMBERS, 5)), at(NUMBERS, 6));
  const rounded = multiplyAdd(x, at(NUMBERS, 3), at(NUMBERS, 4));
  const whole = f64x2.sub(rounded, at(NUMBERS, 4));
  const r = f64x2.sub(f64x2.sub(x, f64x2.mul(whole, at(NUMBERS, 1))), f64x2.mul(whole, at(NUMBERS, 2)));
  const r2 = f64x2.mul(r, r),
    r4 = f64x2.mul(r2, r2);
  const high = multiplyAdd(pairAt(TAYLOR, 12, r), r4, multiplyAdd(pairAt(TAYLOR, 10, r), r2, pairAt(TAYLOR, 8, r)));
  const middle = multiplyAdd(high, r4, multiplyAdd(pairAt(TAYLOR, 6, r), r2, pairAt(TAYLOR, 4, r)));
  const series = multiplyAdd(middle, r4, multiplyAdd(pairAt(TAYLOR, 2, r), r2, pairAt(TAYLOR, 0, r)));
  return f64x2.mul(series, i64x2.shl(rounded, 52));
}

/** A mask that keeps the first lane, and the second if it lies before `end`. */
export function lanesBefore(address: usize, end: usize): v128 {
  return i64x2(-1, -i64(address + 8 < end));
}

export function total(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}
