import { type Vector, dot } from "@tailfolio/core-linalg";

/**
 * A variance that is a weighted mean of the window's, a fast and a slow exponential average of squared errors, as in
 * Engle and Lee (1999). The fast one weighs a period by the sign of the market's move, not of the series' own. So the
 * weights are the same for every portfolio, and the variances are those of one covariance matrix.
 */
export interface Recursion {
  readonly fastShare: number;
  readonly slowShare: number;
  readonly fastDecay: number;
  readonly slowDecay: number;
  /** The fast average weighs a square by 1 plus this if the market fell, and 1 less this if it rose. */
  readonly asymmetry: number;
}

/** 1 if the market fell, -1 if it rose. It has no branch, which a coin toss like this would mispredict. */
export const fall = (market: number): number => Number(market < 0) - Number(market > 0);

export const meanSquare = (errors: Vector): number => dot(errors, errors) / errors.length;

/** The three parts of a variance, which start alike. */
export class Variance {
  // A field that starts as undefined would box every number that it is given.
  fast = NaN;
  slow = NaN;

  constructor(
    readonly recursion: Recursion,
    readonly level: number,
  ) {
    this.fast = this.slow = level;
  }

  get value(): number {
    const { recursion, level } = this;
    return level + recursion.fastShare * (this.fast - level) + recursion.slowShare * (this.slow - level);
  }

  observe(error: number, market: number): void {
    const { fastDecay, slowDecay, asymmetry } = this.recursion;
    const square = error * error;
    this.fast = fastDecay * this.fast + (1 - fastDecay) * square * (1 + asymmetry * fall(market));
    this.slow = slowDecay * this.slow + (1 - slowDecay) * square;
  }

  /** Takes on the state of another. */
  resume({ fast, slow }: Variance): this {
    this.fast = fast;
    this.slow = slow;
    return this;
  }
}

/** The variance before each period of `errors`, and the state after the last. */
export function filter(recursion: Recursion, errors: Vector, market: Vector): { before: Vector; next: Variance } {
  const next = new Variance(recursion, meanSquare(errors));
  const before = new Float64Array(errors.length);
  for (let t = 0; t < errors.length; t++) {
    before[t] = next.value;
    next.observe(errors[t], market[t]);
  }
  return { before, next };
}

/** The weight of each period's square in the variance that follows them all. */
export function periodWeights(
  { fastShare, slowShare, fastDecay, slowDecay, asymmetry }: Recursion,
  market: Vector,
): Vector {
  const weights = new Float64Array(market.length);
  let fast = fastShare;
  let slow = slowShare;
  for (let t = market.length - 1; t >= 0; t--, fast *= fastDecay, slow *= slowDecay)
    weights[t] = fast * (1 - fastDecay) * (1 + asymmetry * fall(market[t])) + slow * (1 - slowDecay);
  const even = (1 - fastShare - slowShare + fast + slow) / market.length;
  for (let t = 0; t < weights.length; t++) weights[t] += even;
  return weights;
}
