export type Tail = "lower" | "upper";

/** The distribution of one return. */
export interface Distribution {
  readonly mean: number;
  readonly variance: number;
  readonly skewness: number;
  /** Not in excess: 3 for the normal distribution, and infinite where the tails are too heavy. */
  readonly kurtosis: number;
  /** The degrees of freedom of a t-like law: moments exist below this order. */
  readonly tailIndex?: number;
  cdf(x: number): number;
  /** The least x whose `cdf` reaches `p`. */
  quantile(p: number): number;
  /** The mean of the worst or best fraction `alpha` of outcomes. */
  tailMean(side: Tail, alpha: number): number;
  /** E[max(target - X, 0)^degree]; at degree 0, the probability of not exceeding the target. */
  lowerPartialMoment(degree: number, target: number): number;
}

export interface ContinuousDistribution extends Distribution {
  density(x: number): number;
}
