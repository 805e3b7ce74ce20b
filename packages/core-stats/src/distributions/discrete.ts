import { type Vector, dot, sum } from "@tailfolio/core-linalg";
import { selectRank } from "../order-statistics.js";
import { tailMeanFromPartialMoment } from "./continuous.js";
import type { Distribution, Tail } from "./distribution.js";

/** Keeps 0.05 * 500, which is not quite 25 in floating point, on the 25th outcome. */
const ROUNDING = 1e-12;

/** Finitely many outcomes, equally likely unless `probabilities` (which sum to 1) are given. Keeps both arrays. */
export function discrete(outcomes: Vector, probabilities?: Vector): Distribution {
  return new Discrete(outcomes, probabilities, 1);
}

/** A sample as a distribution: `discrete`, except that the variance divides by T - 1. */
export function empirical(sample: Vector): Distribution {
  return new Discrete(sample, undefined, sample.length > 1 ? sample.length / (sample.length - 1) : 1);
}

class Discrete implements Distribution {
  #mean: number | undefined;
  #central: readonly [number, number, number] | undefined;
  #order: Uint32Array | undefined;

  constructor(
    private readonly outcomes: Vector,
    private readonly probabilities: Vector | undefined,
    private readonly varianceCorrection: number,
  ) {}

  get mean(): number {
    const { outcomes, probabilities } = this;
    return (this.#mean ??= probabilities ? dot(outcomes, probabilities) : sum(outcomes) / outcomes.length);
  }
  get variance(): number {
    return this.#centralMoments()[0] * this.varianceCorrection;
  }
  get skewness(): number {
    const [second, third] = this.#centralMoments();
    return second > 0 ? third / second ** 1.5 : 0;
  }
  get kurtosis(): number {
    const [second, , fourth] = this.#centralMoments();
    return second > 0 ? fourth / second ** 2 : 3;
  }

  cdf(x: number): number {
    return Math.min(this.lowerPartialMoment(0, x), 1);
  }

  quantile(p: number): number {
    const { outcomes, probabilities } = this;
    const last = outcomes.length - 1;
    if (!probabilities)
      return selectRank(outcomes.slice(), Math.min(Math.max(Math.ceil((p - ROUNDING) * outcomes.length) - 1, 0), last));
    const order = (this.#order ??= new Uint32Array(outcomes.length)
      .map((_, k) => k)
      .sort((a, b) => outcomes[a] - outcomes[b]));
    let k = 0;
    for (let mass = probabilities[order[0]]; k < last && mass < p - ROUNDING;) mass += probabilities[order[++k]];
    return outcomes[order[k]];
  }

  /** Rockafellar and Uryasev's (2002) form, which weighs the outcome on the boundary fractionally. */
  tailMean(side: Tail, alpha: number): number {
    return tailMeanFromPartialMoment(this, side, alpha);
  }

  lowerPartialMoment(degree: number, target: number): number {
    const { outcomes, probabilities } = this;
    let total = 0;
    for (let k = 0; k < outcomes.length; k++) {
      const shortfall = target - outcomes[k];
      if (shortfall < 0) continue;
      const power = degree === 1 ? shortfall : degree === 2 ? shortfall * shortfall : shortfall ** degree;
      total += probabilities ? probabilities[k] * power : power;
    }
    return probabilities ? total : total / outcomes.length;
  }

  #centralMoments(): readonly [number, number, number] {
    if (this.#central) return this.#central;
    const { outcomes, probabilities, mean } = this;
    let second = 0,
      third = 0,
      fourth = 0;
    for (let k = 0; k < outcomes.length; k++) {
      const deviation = outcomes[k] - mean;
      const term = deviation * deviation * (probabilities ? probabilities[k] : 1 / outcomes.length);
      second += term;
      third += term * deviation;
      fourth += term * deviation * deviation;
    }
    return (this.#central = [second, third, fourth]);
  }
}
