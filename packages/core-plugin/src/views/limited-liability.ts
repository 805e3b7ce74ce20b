// Shares that are owned outright cannot lose more than they are worth, though a law of simple returns may say so.
import type { Vector } from "@tailfolio/core-linalg";
import type { Distribution, Tail } from "@tailfolio/core-stats";
import type { Forecast } from "../contract/forecast.js";

/** A loss of up to this share of the holdings is stated as the model gives it. */
const PLAIN = 0.5;
/** Rounding must not make a total loss look like more. */
const SLACK = 1e-9;

/** What the positions can lose, if there is a limit: none is short, and the returns are simple. */
function worthOf({ sampling }: Forecast, weights: Vector): number | undefined {
  let worth = 0;
  for (let j = 0; j < weights.length; j++) worth += weights[j] < 0 ? NaN : weights[j];
  return worth > 0 && sampling?.kind !== "log" ? worth : undefined;
}

/** What a larger loss leaves falls along a hyperbola, which joins on without a kink and never reaches zero. */
function bent(gain: number, worth: number): number {
  const left = (1 - PLAIN) * worth;
  return (left * left) / (2 * left - gain - worth) - worth;
}

/**
 * The law of a portfolio's return as it is stated to people. It is the forecast's, but for a long portfolio under a law
 * that could lose more than everything: a VaR or shortfall beyond half of its worth then only approaches the whole.
 * The shortfall is bent as one figure, which errs on the side of caution and leaves every ordinary one exact.
 * @param law The forecast's own, where it is at hand.
 */
export function statedLaw(
  forecast: Forecast,
  weights: Vector,
  law: Distribution = forecast.portfolio(weights),
): Distribution {
  const worth = worthOf(forecast, weights);
  return worth === undefined ? law : new Limited(law, worth);
}

/** Each position's share of the stated shortfall, from its share of the model's own. */
export function statedShares(forecast: Forecast, weights: Vector, alpha: number, shares: Vector): Vector {
  const worth = worthOf(forecast, weights);
  if (worth === undefined) return shares;
  const law = forecast.portfolio(weights);
  const [own, stated] = [law, new Limited(law, worth)].map((each) => each.tailMean("lower", alpha));
  if (own === stated) return shares;
  // By the chain rule. What the model's figure no longer explains is the positions' worth.
  const explained = (((stated + worth) / ((1 - PLAIN) * worth)) ** 2 * own) / stated;
  return shares.map((share, j) => explained * share + ((1 - explained) * weights[j]) / worth);
}

class Limited implements Distribution {
  constructor(
    private readonly law: Distribution,
    private readonly worth: number,
  ) {}

  get mean(): number {
    return this.law.mean;
  }
  get variance(): number {
    return this.law.variance;
  }
  get skewness(): number {
    return this.law.skewness;
  }
  get kurtosis(): number {
    return this.law.kurtosis;
  }
  get tailIndex(): number | undefined {
    return this.law.tailIndex;
  }
  cdf(x: number): number {
    const { law, worth } = this;
    if (!this.#isBent(x)) return law.cdf(x);
    const left = (1 - PLAIN) * worth;
    return x <= -worth ? 0 : law.cdf(2 * left - worth - (left * left) / (x + worth));
  }
  quantile(p: number): number {
    return this.#stated(this.law.quantile(p));
  }
  tailMean(side: Tail, alpha: number): number {
    return this.#stated(this.law.tailMean(side, alpha));
  }
  lowerPartialMoment(degree: number, target: number): number {
    return this.law.lowerPartialMoment(degree, target);
  }

  #isBent(gain: number): boolean {
    return gain < -PLAIN * this.worth && this.law.cdf(-this.worth * (1 + SLACK)) > 0;
  }
  #stated(gain: number): number {
    return this.#isBent(gain) ? bent(gain, this.worth) : gain;
  }
}
