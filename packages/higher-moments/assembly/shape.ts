// The likelihood of GJRSK with at most one lag in the mean, and its gradient. The twin is `ShapeLikelihood` on the general
// GARCH likelihood. Addresses are in bytes.

const ABSOLUTE_MEAN = 0.7978845608028654;
const LOG_ROOT_TWO_PI = 0.9189385332046728;
/** For each period: the residual, h, the precision, s and k. */
const RECORD = 40;

/**
 * At `io` are mu, ar1, omega, alpha, gamma, beta, and from 48 bytes on the shape's coefficients, in pairs for s and k:
 * the omegas, alphas, gammas and betas. They become the slopes in them. `work` has room for a record a period.
 */
export function evaluate(series: usize, periods: i32, io: usize, work: usize): f64 {
  const mu = load<f64>(io),
    ar = load<f64>(io, 8),
    omega = load<f64>(io, 16),
    alpha = load<f64>(io, 24),
    gamma = load<f64>(io, 32),
    beta = load<f64>(io, 40);
  const omegas = v128.load(io, 48),
    alphas = v128.load(io, 64),
    gammas = v128.load(io, 80),
    betas = v128.load(io, 96);
  const end = work + RECORD * periods;
  let meanSquare = 0.0;
  for (let at = work, from = series, last = 0.0; at < end; at += RECORD, from += 8) {
    const deviation = load<f64>(from) - mu;
    const residual = deviation - ar * last;
    store<f64>(at, residual);
    meanSquare += residual * residual;
    last = deviation;
  }
  meanSquare /= periods;
  const persistence = alpha + 0.5 * gamma + beta;
  // Before the sample, z is standard normal.
  const usual = f64x2(0, 3),
    usualLosses = f64x2(-ABSOLUTE_MEAN, 1.5);
  let h = omega + persistence * meanSquare;
  let shape = f64x2.add(f64x2.add(omegas, f64x2.mul(f64x2.add(alphas, betas), usual)), f64x2.mul(gammas, usualLosses));
  for (let at = work; at < end; at += RECORD) {
    const residual = load<f64>(at);
    const precision = 1 / sqrt(h);
    const z = residual * precision;
    const loss = 0.5 * (residual - abs(residual));
    store<f64>(at, h, 8);
    store<f64>(at, precision, 16);
    v128.store(at, shape, 24);
    const response = f64x2.add(alphas, v128.and(gammas, f64x2.lt(f64x2.splat(z), f64x2.splat(0))));
    const powers = f64x2.mul(f64x2.splat(z * z * z), f64x2(1, z));
    shape = f64x2.add(f64x2.add(omegas, f64x2.mul(response, powers)), f64x2.mul(betas, shape));
    h = omega + alpha * residual * residual + gamma * loss * loss + beta * h;
  }

  let total = -periods * LOG_ROOT_TWO_PI,
    product = 1.0;
  // The slopes in the following period's s, k and h.
  let byShape = f64x2.splat(0),
    byH = 0.0;
  let byOmegas = byShape,
    byAlphas = byShape,
    byGammas = byShape,
    byBetas = byShape;
  let byOmega = 0.0,
    byAlpha = 0.0,
    byGamma = 0.0,
    byBeta = 0.0;
  for (let at = end - RECORD; at >= work; at -= RECORD) {
    const residual = load<f64>(at),
      precision = load<f64>(at, 16),
      s = load<f64>(at, 24),
      excess = load<f64>(at, 32) - 3;
    const z = residual * precision,
      square = z * z,
      loss = 0.5 * (residual - abs(residual));
    const isLoss = f64x2.lt(f64x2.splat(z), f64x2.splat(0));
    const lower = f64x2.mul(byShape, f64x2(square, square * z));
    const byResponse = f64x2.mul(lower, f64x2.splat(z));
    const echo = f64x2.mul(lower, f64x2.add(alphas, v128.and(gammas, isLoss)));
    byOmegas = f64x2.add(byOmegas, byShape);
    byAlphas = f64x2.add(byAlphas, byResponse);
    byGammas = f64x2.add(byGammas, v128.and(byResponse, isLoss));
    byBetas = f64x2.add(byBetas, f64x2.mul(byShape, v128.load(at, 24)));
    const third = z * (square - 3) * (1.0 / 6),
      fourth = (square * (square - 6) + 3) * (1.0 / 24);
    const psi = 1 + s * third + excess * fourth;
    const quotients = f64x2.div(f64x2(2, 1), f64x2(psi, 1 + s * s * (1.0 / 6) + excess * excess * (1.0 / 24)));
    const pull = f64x2.extract_lane(quotients, 0),
      overGamma = f64x2.extract_lane(quotients, 1);
    const later = 3 * f64x2.extract_lane(echo, 0) + 4 * f64x2.extract_lane(echo, 1);
    const slope = (pull * (0.5 * s * (square - 1) + excess * third) - z + later) * precision;
    const own = f64x2(pull * third - s * (1.0 / 3) * overGamma, pull * fourth - excess * (1.0 / 12) * overGamma);
    byShape = f64x2.add(own, f64x2.mul(betas, byShape));
    byAlpha += byH * residual * residual;
    byGamma += byH * loss * loss;
    byBeta += byH * load<f64>(at, 8);
    // The slope in the residual takes the place of h.
    store<f64>(at, slope + 2 * byH * (alpha * residual + gamma * loss), 8);
    byH = beta * byH - 0.5 * (1 + slope * residual) * precision * precision;
    byOmega += byH;
    total -= 0.5 * square;
    product *= psi * psi * overGamma * precision;
    if (product > 1e-100 && product < 1e100) continue;
    total += Math.log(product);
    product = 1;
  }

  const byOwnSquare = (2 * byH * persistence) / periods;
  let byMu = 0.0,
    byAr = 0.0;
  for (let at = work, from = series, last = 0.0, reach = 1.0; at < end; at += RECORD, from += 8, reach = 1 - ar) {
    const slope = load<f64>(at, 8) + byOwnSquare * load<f64>(at);
    byMu -= slope * reach;
    byAr -= slope * last;
    last = load<f64>(from) - mu;
  }
  v128.store(io, f64x2(byMu, byAr));
  v128.store(io, f64x2(byOmega, byAlpha + byH * meanSquare), 16);
  v128.store(io, f64x2(byGamma + 0.5 * byH * meanSquare, byBeta + byH * meanSquare), 32);
  v128.store(io, f64x2.add(byOmegas, byShape), 48);
  v128.store(io, f64x2.add(byAlphas, f64x2.mul(byShape, usual)), 64);
  v128.store(io, f64x2.add(byGammas, f64x2.mul(byShape, usualLosses)), 80);
  v128.store(io, f64x2.add(byBetas, f64x2.mul(byShape, usual)), 96);
  return total + Math.log(product);
}
