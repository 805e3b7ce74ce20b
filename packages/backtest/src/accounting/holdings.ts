import { type Vector, sum } from "@tailfolio/core-linalg";
import type { Market } from "../study/market.js";

/** A portfolio's weights as they drift. What the weights leave of 1 is cash. */
export class Holdings {
  readonly weights: Vector;

  constructor(
    private readonly market: Market,
    weights?: ArrayLike<number>,
  ) {
    this.weights = weights ? Float64Array.from(weights) : new Float64Array(market.returns.assets.length);
  }

  get cash(): number {
    const rest = 1 - sum(this.weights);
    return Math.abs(rest) < 1e-12 ? 0 : rest;
  }

  /** Returns the sum of the absolute changes in weight. */
  tradeTo(target: ArrayLike<number>): number {
    const { weights } = this;
    let traded = 0;
    for (let j = 0; j < weights.length; j++) {
      traded += Math.abs(target[j] - weights[j]);
      weights[j] = target[j];
    }
    return traded;
  }

  /** Sells, at its last price, whatever has no return in row `t`. Returns the weight sold. */
  sellVanished(t: number, onSale?: (column: number, weight: number) => void): number {
    const { weights } = this;
    const { data } = this.market.returns.values;
    let sold = 0;
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] === 0 || !Number.isNaN(data[t * weights.length + j])) continue;
      onSale?.(j, weights[j]);
      sold += Math.abs(weights[j]);
      weights[j] = 0;
    }
    return sold;
  }

  /** Holds through row `t` and returns the simple return, which is -1 if everything was lost. */
  hold(t: number): number {
    const { weights } = this;
    const { values, kind } = this.market.returns;
    let gain = this.cash * this.market.riskFree[t];
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] === 0) continue;
      const value = values.data[t * weights.length + j];
      const earned = weights[j] * (kind === "log" ? Math.expm1(value) : value);
      gain += earned;
      weights[j] += earned;
    }
    for (let j = 0; j < weights.length; j++) weights[j] = gain > -1 ? weights[j] / (1 + gain) : 0;
    return Math.max(gain, -1);
  }
}
