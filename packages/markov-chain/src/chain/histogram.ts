import type { Vector } from "@tailfolio/core-linalg";
import { type Distribution, type Tail, tailMeanFromPartialMoment } from "@tailfolio/core-stats";

/** Uniform between each pair of neighbouring `edges`, so that VaR moves smoothly with the weights. */
export class Histogram implements Distribution {
  readonly mean: number;

  constructor(
    private readonly edges: Vector,
    private readonly probabilities: Vector,
  ) {
    let total = 0;
    for (let k = 0; k < probabilities.length; k++) total += (probabilities[k] * (edges[k] + edges[k + 1])) / 2;
    this.mean = total;
  }

  get variance(): number {
    return this.#centralMoment(2);
  }
  get skewness(): number {
    return this.#centralMoment(3) / this.variance ** 1.5;
  }
  get kurtosis(): number {
    return this.#centralMoment(4) / this.variance ** 2;
  }

  cdf(x: number): number {
    return x === Infinity ? 1 : Math.min(this.lowerPartialMoment(0, x), 1);
  }

  quantile(p: number): number {
    const { edges, probabilities } = this;
    let k = 0;
    for (; k < probabilities.length - 1 && p > probabilities[k]; k++) p -= probabilities[k];
    return edges[k] + (p > 0 ? Math.min(p / probabilities[k], 1) : 0) * (edges[k + 1] - edges[k]);
  }

  tailMean(side: Tail, alpha: number): number {
    return tailMeanFromPartialMoment(this, side, alpha);
  }

  lowerPartialMoment(degree: number, target: number): number {
    const { edges, probabilities } = this;
    let total = 0;
    for (let k = 0; k < probabilities.length && edges[k] < target; k++) {
      const far = target - edges[k];
      const near = Math.max(target - edges[k + 1], 0);
      const integral = degree === 1 ? (far - near) * (far + near) : far ** (degree + 1) - near ** (degree + 1);
      const width = edges[k + 1] - edges[k];
      // Near a total loss, cells are too narrow for the difference to keep any digits.
      total += probabilities[k] * (width > 1e-8 * far ? integral / width : (degree + 1) * far ** degree);
    }
    return total / (degree + 1);
  }

  #centralMoment(order: number): number {
    const { edges, probabilities, mean } = this;
    let total = 0;
    for (let k = 0; k < probabilities.length; k++) {
      const [low, high] = [edges[k] - mean, edges[k + 1] - mean];
      // (high^(order + 1) - low^(order + 1)) / (high - low), by Horner's rule.
      let term = 1;
      for (let i = 0, power = 1; i < order; i++) term = term * high + (power *= low);
      total += probabilities[k] * term;
    }
    return total / (order + 1);
  }
}
