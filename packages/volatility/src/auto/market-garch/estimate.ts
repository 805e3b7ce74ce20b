import { type Vector, filled } from "@tailfolio/core-linalg";
import { maximiseLikelihood } from "@tailfolio/core-stats";
import { type Recursion, fall, meanSquare } from "./recursion.js";

/** Of the t likelihood, under which one wild period cannot decide the dynamics. */
export const DEGREES_OF_FREEDOM = 8;
/** The standard deviations of a normal prior on the coordinates. It keeps a short window's estimate sensible. */
const PRIOR_SPREADS = [1, 0.7, 0.7, 1];
const BOUND = 7;
/** Logs are taken of products of this many terms, which cannot overflow. */
const RUN = 32;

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

/**
 * Less constants. Adds to `slopes` those in the fast share, the slow share, the fast decay and the asymmetry. It is most
 * of a fit's time, so it keeps the state of `Variance` in local variables.
 */
function logLikelihood(recursion: Recursion, errors: Vector, market: Vector, slopes: Vector): number {
  const { fastShare, slowShare, fastDecay, slowDecay, asymmetry } = recursion;
  const unit = 1 / meanSquare(errors);
  let fast = 1;
  let slow = 1;
  let total = 0;
  let levels = 1;
  let tails = 1;
  let byDecay = 0;
  let byAsymmetry = 0;
  let inFast = 0;
  let inSlow = 0;
  let inDecay = 0;
  let inAsymmetry = 0;
  for (let start = 0; start < errors.length; start += RUN) {
    for (let t = start, end = Math.min(start + RUN, errors.length); t < end; t++) {
      const h = 1 + fastShare * (fast - 1) + slowShare * (slow - 1);
      const square = unit * errors[t] * errors[t];
      const widened = h + square * (1 / (DEGREES_OF_FREEDOM - 2));
      levels *= h;
      tails *= widened;
      const byVariance = (DEGREES_OF_FREEDOM * widened - (DEGREES_OF_FREEDOM + 1) * h) / (2 * h * widened);
      inFast += byVariance * (fast - 1);
      inSlow += byVariance * (slow - 1);
      inDecay += byVariance * byDecay;
      inAsymmetry += byVariance * byAsymmetry;
      const signed = square * fall(market[t]);
      const news = square + asymmetry * signed;
      byDecay = fastDecay * byDecay + fast - news;
      byAsymmetry = fastDecay * byAsymmetry + (1 - fastDecay) * signed;
      fast = fastDecay * fast + (1 - fastDecay) * news;
      slow = slowDecay * slow + (1 - slowDecay) * square;
    }
    total += (DEGREES_OF_FREEDOM * Math.log(levels) - (DEGREES_OF_FREEDOM + 1) * Math.log(tails)) / 2;
    levels = tails = 1;
  }
  slopes[0] += inFast;
  slopes[1] += inSlow;
  slopes[2] += fastShare * inDecay;
  slopes[3] += fastShare * inAsymmetry;
  return total;
}
