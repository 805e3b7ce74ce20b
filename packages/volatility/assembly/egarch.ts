// The normal likelihood of EGARCH(1,1) and its slopes in one pass. Each period waits for the exponential of the last, so
// the slopes are carried forward during that wait, two to a vector. The general likelihood is the twin. Addresses are in bytes.

const BITS = 11;
const NODES = 1 << BITS;
/** The recursion runs on x = -ln h / (2 STEP), so that 1 / sqrt(h) = 2^(x / NODES) and a whole x is in the table. */
const STEP = Math.LN2 / NODES;
const LEVEL = -2 * STEP;
/** Adding this rounds to a whole number, and leaves it in the low bits. */
const ROUNDER = 6755399441055744.0;
const ABSOLUTE_MEAN = 0.7978845608028654;

/** The bits of 2^(k / NODES), less what k itself adds to them when it is shifted to the exponent. */
const TABLE = memory.data(8 * NODES, 16);
for (let k = 0; k < NODES; k++)
  store<i64>(TABLE + 8 * k, reinterpret<i64>(Math.exp(k * STEP)) - (i64(k) << (52 - BITS)));

let mu: f64, omega: f64, alpha: f64, gamma: f64, beta: f64;

export function setParameters(m: f64, w: f64, a: f64, g: f64, b: f64): void {
  mu = m;
  omega = w;
  alpha = a;
  gamma = g;
  beta = b;
}

/**
 * For a series of mean 0 and variance 1. Writes the numbers listed in src/univariate/kernels/exponential.ts to `out`.
 * Unless `stride` is 0, every so many periods add a row at `rows`: the log variance's slopes, the residual's scaled
 * slope in mu, and 1.
 */
export function pass(at: usize, periods: i32, reach: f64, out: usize, stride: i32, rows: usize): void {
  const m = mu,
    b = beta;
  const meanSquare = 1 + m * m;
  const presample = Math.log(meanSquare);
  const intercept = (omega - alpha * ABSOLUTE_MEAN) / LEVEL;
  const middle = presample / LEVEL;
  const span = -reach / LEVEL;
  let x = (omega + b * presample) / LEVEL;
  // The log variance's slopes, and twice the likelihood's through them.
  let inMuOmega = f64x2((2 * m * b) / meanSquare, 1),
    inAlphaGamma = f64x2.splat(0),
    inBeta = presample;
  let byMuOmega = f64x2.splat(0),
    byAlphaGamma = f64x2.splat(0),
    byBeta = 0.0;
  let direct = 0.0,
    deviance = 0.0;
  for (let t = 0, due = stride ? 0 : -1; t < periods; t++, at += 8) {
    const residual = load<f64>(at) - m;
    const response = alpha * copysign(1.0, residual) + gamma;
    const shifted = x + ROUNDER;
    const node = inline.always(nodeOf(shifted));
    const growth = inline.always(growthOf(x - (shifted - ROUNDER)));
    const impact = response * residual * (1 / LEVEL) * node;
    const level = x * LEVEL;
    x = intercept + b * x + impact + impact * growth;

    const precision = node + node * growth;
    const z = residual * precision;
    const weight = z * z - 1;
    deviance += level + z * z;
    direct += z * precision;
    byMuOmega = f64x2.add(byMuOmega, f64x2.mul(f64x2.splat(weight), inMuOmega));
    byAlphaGamma = f64x2.add(byAlphaGamma, f64x2.mul(f64x2.splat(weight), inAlphaGamma));
    byBeta += weight * inBeta;
    if (t === due) {
      v128.store(rows, inMuOmega);
      v128.store(rows, inAlphaGamma, 16);
      store<f64>(rows, inBeta, 32);
      v128.store(rows, f64x2(-precision, 1), 40);
      rows += 56;
      due += stride;
    }
    const decay = b - 0.5 * response * z;
    inMuOmega = f64x2.add(f64x2(-response * precision, 1), f64x2.mul(f64x2.splat(decay), inMuOmega));
    inAlphaGamma = f64x2.add(f64x2(abs(z) - ABSOLUTE_MEAN, z), f64x2.mul(f64x2.splat(decay), inAlphaGamma));
    inBeta = level + decay * inBeta;
    if (abs(x - middle) > span) {
      x = middle + copysign(span, x - middle);
      inMuOmega = inAlphaGamma = f64x2.splat(0);
      inBeta = 0;
    }
  }
  v128.store(out, f64x2.add(byMuOmega, f64x2(2 * direct, 0)));
  v128.store(out, byAlphaGamma, 16);
  store<f64>(out, byBeta, 32);
  store<f64>(out, deviance, 40);
  store<f64>(out, x * LEVEL, 48);
}

/**
 * The recursion alone, for any law and mean, with E|z| in `omega`. The first row holds the residuals and becomes them
 * standardised; the second gets the log variances and one more, and the third the precisions. Returns the sum of the logs.
 */
export function filter(at: usize, stride: usize, periods: i32, first: f64, floor: f64, ceiling: f64): f64 {
  const intercept = omega / LEVEL,
    b = beta,
    highest = floor / LEVEL,
    lowest = ceiling / LEVEL;
  let x = first / LEVEL,
    level = first,
    logs = 0.0;
  for (const end = at + 8 * periods; at < end; at += 8) {
    const residual = load<f64>(at);
    const shifted = x + ROUNDER;
    const node = inline.always(nodeOf(shifted));
    const growth = inline.always(growthOf(x - (shifted - ROUNDER)));
    const impact = (alpha * abs(residual) + gamma * residual) * (1 / LEVEL) * node;
    const precision = node + node * growth;
    logs += level;
    store<f64>(at, residual * precision);
    store<f64>(at + stride, level);
    store<f64>(at + 2 * stride, precision);
    x = intercept + b * x + impact + impact * growth;
    level = x * LEVEL;
    if (x > highest || x < lowest) {
      level = x > highest ? floor : ceiling;
      x = level / LEVEL;
    }
  }
  store<f64>(at + stride, level);
  return logs;
}

function nodeOf(shifted: f64): f64 {
  const whole = reinterpret<i64>(shifted);
  return reinterpret<f64>(load<i64>(TABLE + 8 * (i32(whole) & (NODES - 1))) + (whole << (52 - BITS)));
}

/** exp(r STEP) - 1. The next term is under 4e-17. */
function growthOf(r: f64): f64 {
  return r * STEP + r * r * ((STEP * STEP) / 2 + r * ((STEP * STEP * STEP) / 6));
}
