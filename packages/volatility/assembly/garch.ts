// The likelihood of GJR(1,1) and its slopes in one pass, over two stretches of a series at once: one to each lane.
// src/univariate/kernels/quadratic.ts joins the stretches, and the general likelihood is the twin. Addresses are in bytes.

/** mu, omega, alpha, gamma, beta. */
const SLOPES = 5;

type Garch = i8;
type Gjr = i16;
type GjrStudent = i32;

let mu: f64, omega: f64, alpha: f64, gamma: f64, beta: f64, nu: f64;

/** Standardises a series into pairs (t, t + half). An odd last period follows, in both lanes. */
export function pair(from: usize, to: usize, periods: i32, centre: f64, scale: f64): void {
  const half = periods >> 1;
  const shift = f64x2.splat(centre);
  const factor = f64x2.splat(1 / scale);
  for (let t = 0; t < half; t++, from += 8, to += 16) {
    const both = v128.load64_lane(from + 8 * half, v128.load64_splat(from), 1);
    v128.store(to, f64x2.mul(f64x2.sub(both, shift), factor));
  }
  if (periods & 1) v128.store(to, f64x2.mul(f64x2.sub(v128.load64_splat(from + 8 * half), shift), factor));
}

/** `degrees` is 0 for the normal law. */
export function setParameters(m: f64, w: f64, a: f64, g: f64, b: f64, degrees: f64): void {
  mu = m;
  omega = w;
  alpha = a;
  gamma = g;
  beta = b;
  nu = degrees;
}

/** The variance after `steps` periods of the first lane. */
export function varianceAfter(at: usize, steps: i32, variance: f64): f64 {
  for (let t = 0; t < steps; t++, at += 16) {
    const residual = load<f64>(at) - mu;
    const lossSquare = 0.5 * residual * (residual - abs(residual));
    variance = omega + alpha * residual * residual + gamma * lossSquare + beta * variance;
  }
  return variance;
}

/**
 * Runs each lane from its own variance and from slopes of zero, in blocks of at most 16 periods. Writes the vectors
 * listed in quadratic.ts to `out`. Where `products` is not 0, each block adds there the lower triangle of x x',
 * where x is the log variance's slopes, the residual's scaled slope in mu, and 1.
 */
export function pass(
  at: usize,
  steps: i32,
  first: f64,
  second: f64,
  block: i32,
  out: usize,
  products: usize,
  asymmetric: bool,
): void {
  const start = f64x2(first, second);
  if (nu > 0) run<GjrStudent>(at, steps, start, block, out, products);
  else if (asymmetric) run<Gjr>(at, steps, start, block, out, products);
  else run<Garch>(at, steps, start, block, out, products);
}

/** The compiler makes a copy for each `Variant`, without the branches that it settles. */
function run<Variant>(at: usize, steps: i32, start: v128, block: i32, out: usize, products: usize): void {
  const asymmetric = sizeof<Variant>() > sizeof<Garch>();
  const student = sizeof<Variant>() > sizeof<Gjr>();
  const m = f64x2.splat(mu),
    w = f64x2.splat(omega),
    a = f64x2.splat(alpha),
    g = f64x2.splat(gamma),
    b = f64x2.splat(beta);
  const zero = f64x2.splat(0),
    one = f64x2.splat(1),
    narrowness = f64x2.splat(1 / (nu - 2)),
    steepness = f64x2.splat((nu + 1) / (nu - 2));
  let variance = start;
  // The variance's slopes. That in mu is kept over -2.
  let inMu = zero,
    inOmega = zero,
    inAlpha = zero,
    inGamma = zero,
    inBeta = zero;
  // Twice the likelihood's slopes through the variance, and its direct slope in mu.
  let byMu = zero,
    byOmega = zero,
    byAlpha = zero,
    byGamma = zero,
    byBeta = zero,
    byLevel = zero,
    direct = zero;
  // Logarithms are taken of running products, whose exponents are moved to integers after each block.
  let squares = zero,
    variances = one,
    kernels = one,
    varianceExponents = i64x2.splat(0),
    kernelExponents = i64x2.splat(0);
  for (const end = at + 16 * steps; at < end;) {
    for (const stop = min(at + 16 * block, end); at < stop; at += 16) {
      const residual = f64x2.sub(v128.load(at), m);
      const precision = f64x2.div(one, variance);
      const square = f64x2.mul(residual, residual);
      let pull = f64x2.mul(residual, precision);
      if (student) {
        const kernel = f64x2.add(one, f64x2.mul(f64x2.mul(pull, residual), narrowness));
        kernels = f64x2.mul(kernels, kernel);
        pull = f64x2.mul(pull, f64x2.div(steepness, kernel));
      }
      const surprise = f64x2.mul(pull, residual);
      const weight = f64x2.mul(f64x2.sub(surprise, one), precision);
      direct = f64x2.add(direct, pull);
      squares = f64x2.add(squares, surprise);
      variances = f64x2.mul(variances, variance);
      byLevel = f64x2.add(byLevel, weight);
      byMu = f64x2.add(byMu, f64x2.mul(weight, inMu));
      byOmega = f64x2.add(byOmega, f64x2.mul(weight, inOmega));
      byAlpha = f64x2.add(byAlpha, f64x2.mul(weight, inAlpha));
      byBeta = f64x2.add(byBeta, f64x2.mul(weight, inBeta));
      let response = f64x2.mul(a, residual);
      if (asymmetric) {
        const loss = f64x2.pmin(residual, zero);
        response = f64x2.add(response, f64x2.mul(g, loss));
        byGamma = f64x2.add(byGamma, f64x2.mul(weight, inGamma));
        inGamma = f64x2.add(f64x2.mul(loss, loss), f64x2.mul(b, inGamma));
      }
      inMu = f64x2.add(response, f64x2.mul(b, inMu));
      inOmega = f64x2.add(one, f64x2.mul(b, inOmega));
      inAlpha = f64x2.add(square, f64x2.mul(b, inAlpha));
      inBeta = f64x2.add(variance, f64x2.mul(b, inBeta));
      variance = f64x2.add(f64x2.add(w, f64x2.mul(response, residual)), f64x2.mul(b, variance));
    }
    varianceExponents = i64x2.add(varianceExponents, exponentOf(variances));
    variances = mantissaOf(variances);
    if (student) {
      kernelExponents = i64x2.add(kernelExponents, exponentOf(kernels));
      kernels = mantissaOf(kernels);
    }
    if (products) {
      const precision = f64x2.div(one, variance);
      v128.store(out, f64x2.mul(f64x2.mul(inMu, f64x2.splat(-2)), precision));
      v128.store(out, f64x2.mul(inOmega, precision), 16);
      v128.store(out, f64x2.mul(inAlpha, precision), 32);
      v128.store(out, f64x2.mul(inGamma, precision), 48);
      v128.store(out, f64x2.mul(inBeta, precision), 64);
      v128.store(out, f64x2.neg(f64x2.sqrt(precision)), 80);
      v128.store(out, one, 96);
      for (let i = 0, to = products; i < SLOPES + 2; i++) {
        const x = v128.load(out + 16 * i);
        for (let j = 0; j <= i; j++, to += 16)
          v128.store(to, f64x2.add(v128.load(to), f64x2.mul(x, v128.load(out + 16 * j))));
      }
    }
  }
  v128.store(out, f64x2.mul(f64x2.sub(direct, byMu), f64x2.splat(2)));
  v128.store(out, byOmega, 16);
  v128.store(out, byAlpha, 32);
  v128.store(out, byGamma, 48);
  v128.store(out, byBeta, 64);
  v128.store(out, f64x2.mul(inMu, f64x2.splat(-2)), 80);
  v128.store(out, inOmega, 96);
  v128.store(out, inAlpha, 112);
  v128.store(out, inGamma, 128);
  v128.store(out, inBeta, 144);
  v128.store(out, byLevel, 160);
  v128.store(out, variance, 176);
  v128.store(out, squares, 192);
  v128.store(out, variances, 208);
  v128.store(out, toFloat(varianceExponents), 224);
  v128.store(out, kernels, 240);
  v128.store(out, toFloat(kernelExponents), 256);
}

function exponentOf(x: v128): v128 {
  return i64x2.sub(i64x2.shr_u(x, 52), i64x2.splat(1023));
}

function mantissaOf(x: v128): v128 {
  return v128.or(i64x2.shr_u(i64x2.shl(x, 12), 12), f64x2.splat(1));
}

function toFloat(x: v128): v128 {
  return f64x2(f64(i64x2.extract_lane(x, 0)), f64(i64x2.extract_lane(x, 1)));
}
