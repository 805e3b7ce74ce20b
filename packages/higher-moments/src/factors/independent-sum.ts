import type { Vector } from "@tailfolio/core-linalg";
import {
  type ContinuousDistribution,
  type Tail,
  integrate,
  quantileByNewton,
  tailMeanFromPartialMoment,
} from "@tailfolio/core-stats";
import type { GramCharlier } from "../series/gram-charlier.js";

/** Standard deviations to each side of the mean. Less than 1e-15 of the probability lies beyond. */
const REACH = 10;
const NEGLIGIBLE = 1e-16;
/** A characteristic function has zeros, so one small term does not end the series. */
const QUIET_TERMS = 6;
/** Above this degree, repeated integration of the series loses more digits than quadrature. */
const MAX_INTEGRATED_DEGREE = 5;

/** The density on (0, width) after a shift, as 1 / width times 1 + 2 Σ (cosines_k cos(t_k y) + sines_k sin(t_k y)). */
interface FourierSeries {
  readonly width: number;
  readonly cosines: readonly number[];
  readonly sines: readonly number[];
}

/**
 * The distribution of `mean` plus the sum of scale times (law less its mean), for independent laws. Cumulants add, and
 * characteristic functions multiply; their product falls like a Gaussian, so some fifty Fourier terms are exact to rounding.
 */
export class IndependentSum implements ContinuousDistribution {
  readonly variance: number;
  readonly skewness: number;
  readonly kurtosis: number;
  #series: FourierSeries | undefined;

  constructor(
    readonly mean: number,
    private readonly laws: readonly GramCharlier[],
    private readonly scales: Vector,
  ) {
    let [second, third, fourth] = [0, 0, 0];
    laws.forEach(({ variance, skewness, kurtosis }, i) => {
      const deviation = scales[i] * Math.sqrt(variance);
      const square = deviation * deviation;
      second += square;
      third += square * deviation * skewness;
      fourth += square * square * (kurtosis - 3);
    });
    this.variance = second;
    this.skewness = third / second ** 1.5;
    this.kurtosis = 3 + fourth / second ** 2;
  }

  density(x: number): number {
    return this.#repeatedIntegral(0, x);
  }

  cdf(x: number): number {
    return Math.min(this.#repeatedIntegral(1, x), 1);
  }

  quantile(p: number): number {
    return quantileByNewton(this, p);
  }

  tailMean(side: Tail, alpha: number): number {
    return tailMeanFromPartialMoment(this, side, alpha);
  }

  lowerPartialMoment(degree: number, target: number): number {
    if (degree === 0) return this.cdf(target);
    const half = this.#fourier().width / 2;
    if (Number.isInteger(degree) && degree <= MAX_INTEGRATED_DEGREE && target < this.mean + half) {
      let moment = this.#repeatedIntegral(degree + 1, target);
      for (let factor = 2; factor <= degree; factor++) moment *= factor;
      return moment;
    }
    const [low, high] = [this.mean - half, Math.min(target, this.mean + half)];
    return high <= low ? 0 : integrate((x) => (target - x) ** degree * this.density(x), low, high, 1e-8);
  }

  /** The density integrated `times` times from the far left up to x. Beyond the far right, only 0 and 1 are valid. */
  #repeatedIntegral(times: number, x: number): number {
    const { width, cosines, sines } = this.#fourier();
    const y = x - this.mean + width / 2;
    if (y <= 0 || y >= width) return y <= 0 ? 0 : Math.min(times, 1);
    const spacing = (2 * Math.PI) / width;
    const turnCos = Math.cos(spacing * y);
    const turnSin = Math.sin(spacing * y);
    let total = 0;
    let power = 1;
    for (let k = 0, cos = 1, sin = 0; k < cosines.length; k++) {
      const turned = cos * turnCos - sin * turnSin;
      sin = sin * turnCos + cos * turnSin;
      cos = turned;
      const period = 1 / (spacing * (k + 1));
      let ofCos = cos;
      let ofSin = sin;
      power = 1;
      for (let m = 1; m <= times; m++) {
        const integrated = (power - ofCos) * period;
        ofCos = ofSin * period;
        ofSin = integrated;
        power *= y / m;
      }
      total += cosines[k] * ofCos + sines[k] * ofSin;
    }
    return Math.max((power + 2 * total) / width, 0);
  }

  #fourier(): FourierSeries {
    return (this.#series ??= fourierSeries(this.laws, this.scales, this.variance));
  }
}

/** φ He_j has the transform (iu)^j exp(-u² / 2), so each law gives a polynomial, and the Gaussians merge into one. */
function fourierSeries(laws: readonly GramCharlier[], scales: Vector, variance: number): FourierSeries {
  let gaussianVariance = 0;
  let offset = 0;
  laws.forEach((law, i) => {
    gaussianVariance += scales[i] ** 2;
    offset += scales[i] * law.mean;
  });
  const width = 2 * REACH * Math.sqrt(Math.max(variance, gaussianVariance));
  const cosines: number[] = [];
  const sines: number[] = [];
  for (let k = 1, quiet = 0; quiet < QUIET_TERMS; k++) {
    const t = (2 * Math.PI * k) / width;
    const size = Math.exp(-0.5 * gaussianVariance * t * t);
    let real = size * Math.cos(t * (width / 2 - offset));
    let imaginary = size * Math.sin(t * (width / 2 - offset));
    for (let i = 0; i < laws.length; i++) {
      const c = laws[i].hermite;
      const u = scales[i] * t;
      const v = -u * u;
      const even = 1 + v * (c[2] + v * (c[4] + v * (c[6] + v * c[8])));
      const odd = u * (c[1] + v * (c[3] + v * (c[5] + v * c[7])));
      const product = real * even - imaginary * odd;
      imaginary = imaginary * even + real * odd;
      real = product;
    }
    cosines.push(real);
    sines.push(imaginary);
    quiet = Math.abs(real) + Math.abs(imaginary) > NEGLIGIBLE ? 0 : quiet + 1;
  }
  return { width, cosines, sines };
}
