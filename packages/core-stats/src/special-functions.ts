const MAX_TERMS = 2000;
const EPSILON = 2e-16;
const TINY = 1e-300;
export const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

/** x ln y, with 0 ln 0 = 0 as likelihoods of counts need. */
export function xLogY(x: number, y: number): number {
  return x === 0 ? 0 : x * Math.log(y);
}

/** ln Γ(x) for x > 0: the recurrence up to 12, then Stirling's series (Abramowitz and Stegun 6.1.41). */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < 12; x++) product *= x;
  const s = 1 / (x * x);
  const series = (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s * (1 / 1188 - (s * 691) / 360360))))) / x;
  return (x - 0.5) * Math.log(x) - x + LOG_ROOT_TWO_PI + series - Math.log(product);
}

/** ψ(x), the derivative of ln Γ, for x > 0 (Abramowitz and Stegun 6.3.18). */
export function digamma(x: number): number {
  let shift = 0;
  for (; x < 12; x++) shift += 1 / x;
  const s = 1 / (x * x);
  return Math.log(x) - 0.5 / x - s * (1 / 12 - s * (1 / 120 - s * (1 / 252 - s * (1 / 240 - s / 132)))) - shift;
}

/** The regularised upper incomplete gamma function Q(a, x) (DLMF 8.7.1 and 8.9.2, by Lentz's method). */
export function upperGamma(a: number, x: number): number {
  if (x <= 0) return 1;
  if (x === Infinity) return 0;
  const front = Math.exp(a * Math.log(x) - x - logGamma(a));
  if (x < a + 1) {
    let term = 1 / a;
    let total = term;
    for (let n = 1; n < MAX_TERMS && term > total * EPSILON; n++) total += term *= x / (a + n);
    return 1 - front * total;
  }
  let fraction = x + 1 - a;
  let forward = fraction;
  let backward = 0;
  for (let n = 1; n < MAX_TERMS; n++) {
    const numerator = n * (a - n);
    const denominator = x + 2 * n + 1 - a;
    backward = 1 / (denominator + numerator * backward || TINY);
    forward = denominator + numerator / forward || TINY;
    fraction *= forward * backward;
    if (Math.abs(forward * backward - 1) < 2 * EPSILON) break;
  }
  return front / fraction;
}

/** The regularised incomplete beta function I_x(a, b) (DLMF 8.17.22, by Lentz's method). */
export function incompleteBeta(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (x >= 1) return 1;
  return x <= (a + 1) / (a + b + 2) ? betaFraction(x, a, b) : 1 - betaFraction(1 - x, b, a);
}

function betaFraction(x: number, a: number, b: number): number {
  let fraction = 1;
  let forward = 1;
  let backward = 0;
  for (let n = 1; n < MAX_TERMS; n++) {
    const m = n >> 1;
    const numerator = (x * (n % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + n - 1) * (a + n));
    backward = 1 / (1 + numerator * backward || TINY);
    forward = 1 + numerator / forward || TINY;
    fraction *= forward * backward;
    if (Math.abs(forward * backward - 1) < 2 * EPSILON) break;
  }
  const logFront = a * Math.log(x) + b * Math.log1p(-x) + logGamma(a + b) - logGamma(a) - logGamma(b);
  return Math.exp(logFront) / (a * fraction);
}

/** The probability that a chi-squared variable exceeds `statistic`. */
export function chiSquaredTail(statistic: number, degreesOfFreedom: number): number {
  return upperGamma(degreesOfFreedom / 2, statistic / 2);
}

/**
 * x^y for x >= 0. Engines round `**` differently from one version to the next, and an estimate would carry that into its
 * last digits, or on a flat likelihood to another peak. They agree on `exp` and `log`.
 */
export function power(x: number, y: number): number {
  return y === 2 ? x * x : y === 1 ? x : y === 0 ? 1 : Math.exp(y * Math.log(x));
}
