// The noncentral t density is Student's times exp(K(y) - δ²/2), where δ is the noncentrality, y = δ t / √(ν + t²)
// and K is the cumulant function of a chi variable with ν + 1 degrees of freedom. K's power series cancels badly in
// the thin tail. But |y| < |δ|, so one short Chebyshev series for each shape serves every t.
import { digamma, logGamma } from "../special-functions.js";

/** ln f(t). Where `gradient` is given, it receives the derivatives by t, ν and the noncentrality. */
export type LogDensity = (t: number, gradient?: Float64Array) => number;

/** All of the log density that does not depend on t. */
export interface NoncentralTExpansion {
  /** Chebyshev coefficients in y / δ of K, ∂K/∂y and ∂K/∂ν, interleaved. */
  readonly series: Float64Array;
  readonly constant: number;
  readonly constantByNu: number;
}

export function noncentralTExpansion(nu: number, noncentrality: number): NoncentralTExpansion {
  return {
    series: cumulantSeries(nu, noncentrality),
    constant: logGamma((nu + 1) / 2) - logGamma(nu / 2) - 0.5 * Math.log(nu * Math.PI) - noncentrality ** 2 / 2,
    constantByNu: 0.5 * (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / nu),
  };
}

export function noncentralTLogDensity(
  nu: number,
  noncentrality: number,
  { series, constant, constantByNu }: NoncentralTExpansion = noncentralTExpansion(nu, noncentrality),
): LogDensity {
  return (t, gradient) => {
    const spread = nu + t * t;
    if (spread === Infinity) return -Infinity;
    const root = Math.sqrt(spread);
    const x = t / root;
    let cumulant = series[0],
      byY = series[1],
      byNu = series[2];
    for (let k = 3, earlier = 1, term = x; k < series.length; k += 3) {
      cumulant += series[k] * term;
      byY += series[k + 1] * term;
      byNu += series[k + 2] * term;
      const next = 2 * x * term - earlier;
      earlier = term;
      term = next;
    }
    const logRatio = Math.log1p((t * t) / nu);
    if (gradient) {
      const pull = (byY * noncentrality) / spread;
      gradient[0] = (pull * nu) / root - ((nu + 1) * t) / spread;
      gradient[1] = constantByNu + byNu + 0.5 * (((nu + 1) * x * x) / nu - logRatio - pull * x);
      gradient[2] = byY * x - noncentrality;
    }
    return constant - 0.5 * (nu + 1) * logRatio + cumulant;
  };
}

function cumulantSeries(nu: number, noncentrality: number): Float64Array {
  const terms = 8 + Math.ceil(8 * Math.abs(noncentrality));
  const series = new Float64Array(3 * terms);
  const logNormaliser = 0.5 * (nu - 1) * Math.LN2 + logGamma((nu + 1) / 2);
  const meanLog = 0.5 * (digamma((nu + 1) / 2) + Math.LN2);
  for (let node = 0; node < terms; node++) {
    const x = Math.cos((Math.PI * (node + 0.5)) / terms);
    const tilted = tiltedChi(nu, noncentrality * x);
    for (let k = 0, earlier = x, term = 1; k < terms; k++) {
      const weight = ((k === 0 ? 1 : 2) * term) / terms;
      series[3 * k] += weight * (tilted.logMass - logNormaliser);
      series[3 * k + 1] += weight * tilted.mean;
      series[3 * k + 2] += weight * (tilted.meanLog - meanLog);
      const next = 2 * x * term - earlier;
      earlier = term;
      term = next;
    }
  }
  return series;
}

/** Integrals over s of s^ν exp(y s - s²/2), by the trapezoid rule in ln s, which converges geometrically. */
function tiltedChi(nu: number, y: number): { logMass: number; mean: number; meanLog: number } {
  const mode = (y + Math.sqrt(y * y + 4 * (nu + 1))) / 2;
  const step = 0.7 / Math.sqrt(mode * mode + nu + 18);
  const peak = mode * (y - mode / 2);
  let mass = 1,
    first = mode,
    logs = 0;
  for (let side = -1; side <= 1; side += 2) {
    const ratio = Math.exp(side * step);
    for (let u = side * step, s = mode * ratio, height = 1; height > 1e-15; u += side * step, s *= ratio) {
      height = Math.exp((nu + 1) * u + s * (y - s / 2) - peak);
      mass += height;
      first += height * s;
      logs += height * u;
    }
  }
  const logMode = Math.log(mode);
  return {
    logMass: Math.log(mass * step) + (nu + 1) * logMode + peak,
    mean: first / mass,
    meanLog: logMode + logs / mass,
  };
}
