import { type Vector, filled } from "@tailfolio/core-linalg";
import { maximiseLikelihood } from "@tailfolio/core-stats";
import { type Recursion, Variance, fall, meanSquare } from "./recursion.js";

/** Of the t likelihood, under which one wild period cannot decide the dynamics. */
export const DEGREES_OF_FREEDOM = 8;
/** The standard deviations of a normal prior on the coordinates. It keeps a short window's estimate sensible. */
const PRIOR_SPREADS = [1, 0.7, 0.7, 1];
const BOUND = 7;
/** Logs are taken of products of this many terms, which cannot overflow. */
const RUN = 8;

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));
const logit = (p: number): number => Math.log(p / (1 - p));

/** Coordinates: the logits of the moving share and the fast decay, atanh of the asymmetry, the logit of the fast part's share. */
function recursionAt(point: ArrayLike<number>, slowDecay: number): Recursion {
  const [moving, fast] = [logistic(point[0]), logistic(point[3])];
  return {
    fastShare: moving * fast,
    slowShare: moving * (1 - fast),
    fastDecay: logistic(point[1]),
    slowDecay,
    asymmetry: Math.tanh(point[2]),
  };
}

/**
 * The most probable recursion for series that share one, by their summed likelihoods (Pakel, Shephard and Sheppard 2011).
 * @param asymmetry Its coordinate's prior mean.
 * @param shares How much each series counts. Default: fully.
 */
export function estimateRecursion(
  series: readonly Vector[],
  market: Vector,
  periodsPerYear: number,
  asymmetry: number,
  shares: readonly number[] = series.map(() => 1),
): { recursion: Recursion; converged: boolean } {
  // Memories of 8 and 100 days, which shorten less than in proportion when periods are longer.
  const frequency = Math.min(Math.max(periodsPerYear, 4), 365) / 252;
  const slowDecay = 1 - 1 / (100 * Math.sqrt(frequency));
  const prior = Float64Array.of(logit(0.85), logit(1 - 1 / (8 * frequency ** 0.3)), asymmetry, 0.5);
  const evaluate = (point: Vector, gradient: Vector): number => {
    const recursion = recursionAt(point, slowDecay);
    const { fastShare, slowShare, fastDecay } = recursion;
    const slopes = new Float64Array(4);
    const own = new Float64Array(4);
    let value = 0;
    series.forEach((errors, k) => {
      value += shares[k] * logLikelihood(recursion, errors, market, own.fill(0));
      for (let i = 0; i < own.length; i++) slopes[i] += shares[k] * own[i];
    });
    const moving = fastShare + slowShare;
    gradient[0] = (1 - moving) * (slopes[0] * fastShare + slopes[1] * slowShare);
    gradient[1] = slopes[2] * fastDecay * (1 - fastDecay);
    gradient[2] = slopes[3] * (1 - recursion.asymmetry ** 2);
    gradient[3] = ((slopes[0] - slopes[1]) * fastShare * slowShare) / moving;
    PRIOR_SPREADS.forEach((spread, k) => {
      value -= ((point[k] - prior[k]) / spread) ** 2 / 2;
      gradient[k] -= (point[k] - prior[k]) / spread ** 2;
    });
    return value;
  };
  const { point, converged } = maximiseLikelihood(
    { evaluate, lower: filled(4, -BOUND), upper: filled(4, BOUND) },
    prior,
    { tolerance: 1e-8 },
  );
  return { recursion: recursionAt(point, slowDecay), converged };
}

/** Less constants. Adds to `slopes` those in the fast share, the slow share, the fast decay and the asymmetry. */
function logLikelihood(recursion: Recursion, errors: Vector, market: Vector, slopes: Vector): number {
  const { fastShare, fastDecay, asymmetry } = recursion;
  const variance = new Variance(recursion, meanSquare(errors));
  const { level } = variance;
  let total = 0;
  let levels = 1;
  let tails = 1;
  let byDecay = 0;
  let byAsymmetry = 0;
  for (let t = 0; t < errors.length; t++) {
    const h = variance.value;
    const square = errors[t] * errors[t];
    const ratio = square / (h * (DEGREES_OF_FREEDOM - 2));
    levels *= h / level;
    tails *= 1 + ratio;
    if (t % RUN === 0 || t === errors.length - 1) {
      total -= (Math.log(levels) + (DEGREES_OF_FREEDOM + 1) * Math.log(tails)) / 2;
      levels = tails = 1;
    }
    const byVariance = (((DEGREES_OF_FREEDOM + 1) * ratio) / (1 + ratio) - 1) / (2 * h);
    slopes[0] += byVariance * (variance.fast - level);
    slopes[1] += byVariance * (variance.slow - level);
    slopes[2] += byVariance * fastShare * byDecay;
    slopes[3] += byVariance * fastShare * byAsymmetry;
    const sign = fall(market[t]);
    byDecay = fastDecay * byDecay + variance.fast - square * (1 + asymmetry * sign);
    byAsymmetry = fastDecay * byAsymmetry + (1 - fastDecay) * square * sign;
    variance.observe(errors[t], market[t]);
  }
  return total;
}
