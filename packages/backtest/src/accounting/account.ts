import { type Vector, sum } from "@tailfolio/core-linalg";
import type { Tariff } from "../costs/tariff.js";
import { membership } from "../signals/dated-inputs.js";
import type { Market } from "../study/market.js";

/** A portfolio's weights as they drift, and its wealth after costs. What the weights leave of 1 is cash. */
export class Account {
  readonly weights: Vector;
  /** What this period's trades have cost so far, as a fraction of wealth. */
  #owed = 0;

  constructor(
    private readonly market: Market,
    private readonly tariff: Tariff,
    weights?: ArrayLike<number>,
    public wealth = 1,
  ) {
    this.weights = weights ? Float64Array.from(weights) : new Float64Array(market.returns.assets.length);
  }

  get cash(): number {
    const rest = 1 - sum(this.weights);
    return Math.abs(rest) < 1e-12 ? 0 : rest;
  }

  get owed(): number {
    return this.#owed;
  }

  /** Before row `t`, sells what was no member at the decision before row `decided`. Returns the weight traded. */
  sellLeavers(t: number, decided: number): number {
    const isMember = membership(this.market.returns);
    const isKept = (weight: number, j: number): boolean => weight === 0 || isMember(j, decided);
    return this.weights.every(isKept)
      ? 0
      : this.tradeTo(
          t,
          this.weights.map((weight, j) => (isKept(weight, j) ? weight : 0)),
        );
  }

  /** Whether every weight lies within `band` of its target. A move into or out of the market is never within it. */
  isNear(target: ArrayLike<number>, band: number | undefined): boolean {
    const { weights } = this;
    return (
      band !== undefined &&
      weights.some((weight) => weight !== 0) &&
      weights.some((_, j) => target[j] !== 0) &&
      weights.every((weight, j) => Math.abs(target[j] - weight) <= band)
    );
  }

  /** Trades before row `t`. Returns the sum of the absolute changes in weight. */
  tradeTo(t: number, target: ArrayLike<number>): number {
    const { weights, tariff } = this;
    const charges = tariff.chargesTrades ? tariff.at(t, this.wealth) : undefined;
    let traded = 0;
    for (let j = 0; j < weights.length; j++) {
      const change = target[j] - weights[j];
      if (charges && change !== 0) this.#owed += charges.trade(j, change);
      traded += Math.abs(change);
      weights[j] = target[j];
    }
    return traded;
  }

  /** Sells, at its last price, whatever has no return in row `t`. */
  sellVanished(t: number, onSale?: (column: number, weight: number) => void): void {
    const { weights } = this;
    const { data } = this.market.returns.values;
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] === 0 || !Number.isNaN(data[t * weights.length + j])) continue;
      onSale?.(j, weights[j]);
      this.#owed += this.tariff.at(t, this.wealth).trade(j, -weights[j]);
      weights[j] = 0;
    }
  }

  /** Holds through row `t` and returns the simple return after costs, which is -1 if everything was lost. */
  hold(t: number): number {
    const { weights, tariff, cash } = this;
    const { values, kind } = this.market.returns;
    const charges = tariff.chargesHoldings ? tariff.at(t, this.wealth) : undefined;
    let gain = cash * this.market.riskFree[t] - (charges?.cash(cash) ?? 0);
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] === 0) continue;
      const value = values.data[t * weights.length + j];
      const earned = weights[j] * (kind === "log" ? Math.expm1(value) : value);
      gain += charges ? earned - charges.hold(j, weights[j]) : earned;
      weights[j] += earned;
    }
    const net = gain - this.#owed * (1 + gain);
    // Weights that sum to 1 only up to rounding must not leave a crumb of a total loss to trade on.
    const isRuined = Math.min(gain, net) < -1 + 1e-12;
    for (let j = 0; j < weights.length; j++) weights[j] = isRuined ? 0 : weights[j] / (1 + gain);
    this.#owed = 0;
    this.wealth *= isRuined ? 0 : 1 + net;
    return isRuined ? -1 : net;
  }
}
