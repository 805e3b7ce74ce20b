// The backward passes of the variance processes with one lag. The twins are the loops of `backward` in
// src/univariate/processes. Rows lie `stride` bytes apart from `at`: the slopes, which are rewritten, the residuals, the
// precisions, and then the path's scratch vectors. The coefficients are read from `io`, and the sums written there:
// first the slope in the first period's level, then that in omega and in beta.

/** Reads alpha, gamma and beta. Writes the slopes in alpha and gamma too. */
export function quadratic(at: usize, stride: usize, periods: i32, io: usize): void {
  const alpha = load<f64>(io),
    gamma = load<f64>(io, 8),
    beta = load<f64>(io, 16);
  let next = 0.0,
    byOmega = 0.0,
    byBeta = 0.0,
    byAlpha = 0.0,
    byGamma = 0.0;
  for (let k = at + 8 * (periods - 1); k >= at; k -= 8) {
    const residual = load<f64>(k + stride),
      precision = load<f64>(k + 2 * stride);
    const slope = load<f64>(k) * precision;
    const loss = 0.5 * (residual - abs(residual));
    byAlpha += next * residual * residual;
    byGamma += next * loss * loss;
    byBeta += next * load<f64>(k + 3 * stride);
    store<f64>(k, slope + 2 * next * (alpha * residual + gamma * loss));
    next = beta * next - 0.5 * (1 + slope * residual) * precision * precision;
    byOmega += next;
  }
  write(io, next, byOmega, byBeta, byAlpha, byGamma);
}

/** Reads alpha, gamma, beta, E|z| and the two limits of the level. Writes the slopes in alpha and gamma too. */
export function exponential(at: usize, stride: usize, periods: i32, io: usize): void {
  const alpha = load<f64>(io),
    gamma = load<f64>(io, 8),
    beta = load<f64>(io, 16),
    absoluteMean = load<f64>(io, 24),
    floor = load<f64>(io, 32),
    ceiling = load<f64>(io, 40);
  let next = 0.0,
    byOmega = 0.0,
    byBeta = 0.0,
    byAlpha = 0.0,
    byGamma = 0.0;
  for (let k = at + 8 * (periods - 1); k >= at; k -= 8) {
    const slope = load<f64>(k),
      precision = load<f64>(k + 2 * stride),
      level = load<f64>(k + 3 * stride);
    const z = load<f64>(k + stride) * precision;
    const response = alpha * (z / (abs(z) + 1e-300)) + gamma;
    byAlpha += next * (abs(z) - absoluteMean);
    byGamma += next * z;
    byBeta += next * level;
    store<f64>(k, (slope + next * response) * precision);
    next = next * (beta - 0.5 * response * z) - 0.5 * (1 + z * slope);
    if (level === floor || level === ceiling) next = 0;
    byOmega += next;
  }
  write(io, next, byOmega, byBeta, byAlpha, byGamma);
}

/**
 * Reads the impact of a gain and of a loss, which is alpha times its tilt, then beta and delta. Writes the slopes in those
 * two impacts, and that in delta, too.
 */
export function power(at: usize, stride: usize, periods: i32, io: usize): void {
  const impacts = v128.load(io),
    beta = load<f64>(io, 16),
    delta = load<f64>(io, 24),
    overDelta = 1 / delta;
  const zero = f64x2.splat(0);
  let next = 0.0,
    byOmega = 0.0,
    byBeta = 0.0,
    byDelta = 0.0,
    byImpacts = zero;
  for (let k = at + 8 * (periods - 1); k >= at; k -= 8) {
    const residual = load<f64>(k + stride),
      level = load<f64>(k + 3 * stride);
    const slope = load<f64>(k) * load<f64>(k + 2 * stride);
    const byLogLevel = -(1 + slope * residual) * overDelta;
    const bySide = v128.and(f64x2.splat(next * load<f64>(k + 5 * stride)), f64x2.gt(f64x2(residual, -residual), zero));
    const weighted = f64x2.mul(bySide, impacts);
    const byLogSize = f64x2.extract_lane(weighted, 0) + f64x2.extract_lane(weighted, 1);
    const quotients = f64x2.div(f64x2(byLogLevel, byLogSize * delta), f64x2(level, residual === 0 ? 1 : residual));
    byImpacts = f64x2.add(byImpacts, bySide);
    byBeta += next * level;
    byDelta += byLogSize * load<f64>(k + 4 * stride) - byLogLevel * load<f64>(k + 6 * stride);
    store<f64>(k, slope + f64x2.extract_lane(quotients, 1));
    next = f64x2.extract_lane(quotients, 0) + beta * next;
    byOmega += next;
  }
  write(io, next, byOmega, byBeta, f64x2.extract_lane(byImpacts, 0), f64x2.extract_lane(byImpacts, 1));
  store<f64>(io, byDelta, 40);
}

function write(io: usize, first: f64, byOmega: f64, byBeta: f64, third: f64, fourth: f64): void {
  store<f64>(io, first);
  store<f64>(io, byOmega, 8);
  store<f64>(io, byBeta, 16);
  store<f64>(io, third, 24);
  store<f64>(io, fourth, 32);
}
