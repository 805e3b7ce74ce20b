import type { Distribution, Tail } from "./distribution.js";

/** The distribution of `location + scale * X`, for a scale of zero (a sure return) or more. */
export function locationScale(base: Distribution, location: number, scale: number): Distribution {
  return new LocationScale(base, location, scale);
}

class LocationScale implements Distribution {
  constructor(
    private readonly base: Distribution,
    private readonly location: number,
    private readonly scale: number,
  ) {}

  get mean(): number {
    return this.location + this.scale * this.base.mean;
  }
  get variance(): number {
    return this.scale === 0 ? 0 : this.scale * this.scale * this.base.variance;
  }
  get skewness(): number {
    return this.base.skewness;
  }
  get kurtosis(): number {
    return this.base.kurtosis;
  }
  get tailIndex(): number | undefined {
    return this.base.tailIndex;
  }
  cdf(x: number): number {
    return this.scale === 0 ? Number(x >= this.location) : this.base.cdf((x - this.location) / this.scale);
  }
  quantile(p: number): number {
    return this.scale === 0 ? this.location : this.location + this.scale * this.base.quantile(p);
  }
  tailMean(side: Tail, alpha: number): number {
    return this.location + this.scale * this.base.tailMean(side, alpha);
  }
  lowerPartialMoment(degree: number, target: number): number {
    if (this.scale === 0) return target >= this.location ? (target - this.location) ** degree : 0;
    return this.scale ** degree * this.base.lowerPartialMoment(degree, (target - this.location) / this.scale);
  }
}
