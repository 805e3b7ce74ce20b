// The log-likelihoods of the innovation laws and their slopes, two periods at a time. The twins are in
// src/univariate/laws. The values at `at` become their slopes, and sums go to `out`. Addresses are in bytes.
import { exp, lanesBefore, log, total } from "./parts/elementary";

type Normal = i8;
type Student = i16;
type GeneralisedError = i32;

/**
 * For a symmetric law of `kind` 0, 1 or 2 as listed above, at (scale z + shift) / (1 ± lambda). Writes the law's two sums,
 * then the slopes in the shift, the scale and lambda.
 */
export function twoPiece(
  kind: i32,
  at: usize,
  periods: i32,
  nu: f64,
  logWidth: f64,
  scale: f64,
  shift: f64,
  lambda: f64,
  out: usize,
): void {
  const end = at + 8 * periods;
  if (kind === 0) run<Normal>(at, end, nu, logWidth, scale, shift, lambda, out);
  else if (kind === 1) run<Student>(at, end, nu, logWidth, scale, shift, lambda, out);
  else run<GeneralisedError>(at, end, nu, logWidth, scale, shift, lambda, out);
}

/** The compiler makes a copy for each `Law`, without the branches that it settles. */
function run<Law>(
  at: usize,
  end: usize,
  nu: f64,
  logWidth: f64,
  scale: f64,
  shift: f64,
  lambda: f64,
  out: usize,
): void {
  const zero = f64x2.splat(0),
    one = f64x2.splat(1),
    scales = f64x2.splat(scale),
    shifts = f64x2.splat(shift),
    below = f64x2.splat(1 / (1 - lambda)),
    above = f64x2.splat(1 / (1 + lambda)),
    narrowness = f64x2.splat(1 / (nu - 2)),
    steepness = f64x2.splat(-(nu + 1) / (nu - 2));
  let first = zero,
    second = zero,
    byShift = zero,
    byScale = zero,
    byLambda = zero;
  while (at < end) {
    // Student's logarithm is taken of the product of a block.
    let product = one;
    for (const stop = min(at + 128, end); at < stop; at += 16) {
      const kept = inline.always(lanesBefore(at, end));
      const z = v128.and(v128.load(at), kept);
      const y = v128.and(f64x2.add(f64x2.mul(scales, z), shifts), kept);
      const squeeze = v128.bitselect(below, above, f64x2.lt(y, zero));
      const x = f64x2.mul(y, squeeze);
      let slope = f64x2.neg(x);
      if (sizeof<Law>() === sizeof<Normal>()) first = f64x2.add(first, f64x2.mul(x, x));
      else if (sizeof<Law>() === sizeof<Student>()) {
        const kernel = f64x2.add(one, f64x2.mul(f64x2.mul(x, x), narrowness));
        product = f64x2.mul(product, kernel);
        slope = f64x2.div(f64x2.mul(steepness, x), kernel);
        second = f64x2.add(second, f64x2.mul(x, slope));
      } else {
        const moved = f64x2.ne(x, zero);
        const logSize = f64x2.sub(inline.always(log(f64x2.abs(x))), f64x2.splat(logWidth));
        const power = v128.and(inline.always(exp(f64x2.mul(f64x2.splat(nu), logSize))), moved);
        first = f64x2.add(first, power);
        second = f64x2.add(second, f64x2.mul(power, logSize));
        slope = v128.and(f64x2.div(f64x2.mul(f64x2.splat(-nu), power), x), moved);
      }
      const byY = f64x2.mul(slope, squeeze);
      byShift = f64x2.add(byShift, byY);
      byScale = f64x2.add(byScale, f64x2.mul(byY, z));
      byLambda = f64x2.sub(byLambda, f64x2.mul(byY, f64x2.abs(x)));
      v128.store(at, f64x2.mul(byY, scales));
    }
    if (sizeof<Law>() === sizeof<Student>()) first = f64x2.add(first, inline.always(log(product)));
  }
  store<f64>(out, total(first));
  store<f64>(out, total(second), 8);
  store<f64>(out, total(byShift), 16);
  store<f64>(out, total(byScale), 24);
  store<f64>(out, total(byLambda), 32);
}

/**
 * For the noncentral t at mean + deviation z, with the `terms` triples of its expansion at `series`. Writes the sum of the
 * log densities, and its slopes in nu, the mean, the deviation and the noncentrality, all without their constants.
 */
export function noncentral(
  at: usize,
  periods: i32,
  nu: f64,
  noncentrality: f64,
  mean: f64,
  deviation: f64,
  series: usize,
  terms: i32,
  out: usize,
): void {
  const one = f64x2.splat(1),
    half = f64x2.splat(0.5),
    degrees = f64x2.splat(nu),
    more = f64x2.splat(nu + 1);
  let value = f64x2.splat(0),
    byNu = value,
    byMean = value,
    byDeviation = value,
    byNoncentrality = value;
  for (const end = at + 8 * periods; at < end; at += 16) {
    const kept = inline.always(lanesBefore(at, end));
    const z = v128.and(v128.load(at), kept);
    const t = f64x2.add(f64x2.splat(mean), f64x2.mul(f64x2.splat(deviation), z));
    const spread = f64x2.add(degrees, f64x2.mul(t, t));
    const overRoot = f64x2.div(one, f64x2.sqrt(spread));
    const x = f64x2.mul(t, overRoot);
    const twice = f64x2.add(x, x);
    let cumulant = v128.load64_splat(series),
      byY = v128.load64_splat(series, 8),
      inNu = v128.load64_splat(series, 16);
    for (let k = series + 24, earlier = one, term = x; k < series + 24 * terms; k += 24) {
      cumulant = f64x2.add(cumulant, f64x2.mul(v128.load64_splat(k), term));
      byY = f64x2.add(byY, f64x2.mul(v128.load64_splat(k, 8), term));
      inNu = f64x2.add(inNu, f64x2.mul(v128.load64_splat(k, 16), term));
      const next = f64x2.sub(f64x2.mul(twice, term), earlier);
      earlier = term;
      term = next;
    }
    const logRatio = inline.always(log(f64x2.mul(spread, f64x2.splat(1 / nu))));
    const pull = f64x2.mul(f64x2.mul(byY, f64x2.splat(noncentrality)), f64x2.mul(overRoot, overRoot));
    const slope = v128.and(f64x2.mul(f64x2.sub(f64x2.mul(pull, degrees), f64x2.mul(more, x)), overRoot), kept);
    const spreading = f64x2.mul(x, f64x2.sub(f64x2.mul(f64x2.splat((nu + 1) / nu), x), pull));
    value = f64x2.add(value, v128.and(f64x2.sub(cumulant, f64x2.mul(f64x2.mul(half, more), logRatio)), kept));
    byNu = f64x2.add(byNu, v128.and(f64x2.add(inNu, f64x2.mul(half, f64x2.sub(spreading, logRatio))), kept));
    byMean = f64x2.add(byMean, slope);
    byDeviation = f64x2.add(byDeviation, f64x2.mul(slope, z));
    byNoncentrality = f64x2.add(byNoncentrality, v128.and(f64x2.mul(byY, x), kept));
    v128.store(at, f64x2.mul(slope, f64x2.splat(deviation)));
  }
  store<f64>(out, total(value));
  store<f64>(out, total(byNu), 8);
  store<f64>(out, total(byMean), 16);
  store<f64>(out, total(byDeviation), 24);
  store<f64>(out, total(byNoncentrality), 32);
}
