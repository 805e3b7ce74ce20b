// A convex cost as straight pieces, for a convex programme.
import { type Approximation, checkRising, isStraightBetween } from "./plan-costs.js";

/** A convex function, straight between its knots and beyond the outer ones. */
export interface Pieces {
  /** At least two, rising. */
  readonly knots: readonly number[];
  readonly values: readonly number[];
  /** One for each piece. */
  readonly slopes: readonly number[];
}

/** A curved piece is cut this many times at first, each cut this much nearer to 0, and later into as many parts. */
const CUTS = 4;
/** Pieces this short need no more cutting. */
const FINEST = 1e-5;

export class CostPieces implements Pieces, Approximation {
  readonly knots: number[];
  readonly values: number[];
  readonly slopes: number[] = [];

  readonly isStraight: boolean;

  constructor(
    private readonly cost: (amount: number) => number,
    least: number,
    most: number,
  ) {
    this.knots = least < 0 && most > 0 ? [least, 0, most] : [least, most];
    this.values = this.knots.map((knot) => this.cost(knot));
    for (let k = this.knots.length - 2; k >= 0; k--) {
      if (!this.#isCurved(k)) continue;
      const [from, to] = [this.knots[k], this.knots[k + 1]];
      const [near, far] = to <= 0 ? [to, from] : [from, to];
      const cuts = Array.from({ length: CUTS }, (_, cut) => near + (far - near) / CUTS ** (cut + 1));
      this.#cut(
        k,
        cuts.sort((a, b) => a - b),
      );
    }
    this.isStraight = this.knots.length <= 3;
    this.#measureSlopes();
  }

  /** Cuts the curved pieces that touch `amount`. False if there is none, so that the cost is exact there. */
  refineAround(amount: number): boolean {
    if (this.isStraight) return false;
    const { knots } = this;
    const before = knots.length;
    for (let k = knots.length - 2; k >= 0; k--) {
      const [from, to] = [knots[k], knots[k + 1]];
      if (amount < from - 1e-8 || amount > to + 1e-8 || !this.#isCurved(k)) continue;
      this.#cut(
        k,
        Array.from({ length: CUTS - 1 }, (_, cut) => from + ((to - from) * (cut + 1)) / CUTS),
      );
    }
    if (knots.length > before) this.#measureSlopes();
    return knots.length > before;
  }

  #isCurved(k: number): boolean {
    const { knots, values } = this;
    const [from, to] = [knots[k], knots[k + 1]];
    return to - from > FINEST && !isStraightBetween(this.cost, from, to, values[k] + values[k + 1]);
  }

  #cut(k: number, cuts: readonly number[]): void {
    this.knots.splice(k + 1, 0, ...cuts);
    this.values.splice(k + 1, 0, ...cuts.map((cut) => this.cost(cut)));
  }

  #measureSlopes(): void {
    const { knots, values, slopes } = this;
    for (let k = 0; k + 1 < knots.length; k++) {
      const slope = (values[k + 1] - values[k]) / (knots[k + 1] - knots[k] || 1);
      checkRising(k > 0 ? slopes[k - 1] : -Infinity, slope);
      slopes[k] = k > 0 ? Math.max(slope, slopes[k - 1]) : slope;
    }
  }
}
