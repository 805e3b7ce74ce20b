// A convex cost of one number as straight pieces, which are cut finer around an answer until it is exact.
import { PluginError } from "@tailfolio/core-plugin";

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

export class CostPieces implements Pieces {
  readonly knots: number[];
  readonly values: number[];
  readonly slopes: number[] = [];
  /** On each side of 0, so that it is exact as it stands. */
  readonly isStraight: boolean;

  /** The cost from `least` to `most`. It may have a kink at 0, and curve or bend anywhere else. */
  constructor(
    private readonly cost: (amount: number) => number,
    least: number,
    most: number,
  ) {
    this.knots = least < 0 && most > 0 ? [least, 0, most] : [least, most];
    this.values = this.knots.map((knot) => this.#at(knot));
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

  #at(amount: number): number {
    const cost = this.cost(amount);
    if (Number.isFinite(cost)) return cost;
    throw new PluginError(`A cost model gave ${cost} for an amount of ${amount}. Costs must be finite.`);
  }

  #isCurved(k: number): boolean {
    const { knots, values } = this;
    const chord = (values[k] + values[k + 1]) / 2;
    return (
      knots[k + 1] - knots[k] > FINEST && chord - this.#at((knots[k] + knots[k + 1]) / 2) > 1e-12 * Math.abs(chord)
    );
  }

  #cut(k: number, cuts: readonly number[]): void {
    this.knots.splice(k + 1, 0, ...cuts);
    this.values.splice(k + 1, 0, ...cuts.map((cut) => this.#at(cut)));
  }

  #measureSlopes(): void {
    const { knots, values, slopes } = this;
    for (let k = 0; k + 1 < knots.length; k++) {
      const slope = (values[k + 1] - values[k]) / (knots[k + 1] - knots[k] || 1);
      if (slope < slopes[k - 1] - 1e-6 * Math.abs(slope) - 1e-12)
        throw new PluginError("A plan needs costs that are convex in the amount, which a fee for each order is not.");
      slopes[k] = k > 0 ? Math.max(slope, slopes[k - 1]) : slope;
    }
  }
}
