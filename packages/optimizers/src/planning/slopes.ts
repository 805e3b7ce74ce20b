// A convex cost by its slope, which is straight between points. So Newton's method sees the cost's curvature.
import { type Approximation, checkRising, isStraightBetween } from "./plan-costs.js";

/** Points that rise in both coordinates. Two at one place make a kink in the cost. */
export interface SlopeGraph {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

/** A curved cost starts with points that come this much nearer to 0 each, down to the finest distance. */
const [RATIO, FINEST] = [3, 1e-6];
/** The step of a finite difference, as a share of the amount, and at the least. */
const [STEP, LEAST_STEP] = [1e-4, 1e-10];

export class CostSlopes implements SlopeGraph, Approximation {
  readonly x: number[] = [];
  readonly y: number[] = [];
  readonly isStraight: boolean = true;

  constructor(
    private readonly cost: (amount: number) => number,
    least: number,
    most: number,
  ) {
    const ends = least < 0 && most > 0 ? [least, 0, most] : [least, most];
    for (let k = 1, before = cost(least); k < ends.length; k++) {
      const [from, to, after] = [ends[k - 1], ends[k], cost(ends[k])];
      if (isStraightBetween(cost, from, to, before + after)) {
        const slope = (after - before) / (to - from || 1);
        this.#append(from, slope);
        this.#append(to, slope);
      } else {
        this.isStraight = false;
        this.#appendCurve(from, to);
      }
      before = after;
    }
  }

  /** Where the true slope puts the amount further off than the finest distance, it adds points on both sides of that. */
  refineAround(amount: number): boolean {
    if (this.isStraight) return false;
    const { x, y } = this;
    const next = x.findIndex((place) => place > amount);
    if (next < 1 || x[next - 1] === amount || y[next] === y[next - 1]) return false;
    const [from, to] = [x[next - 1], x[next]];
    const slopeAt = (place: number): number => Math.min(Math.max(this.#slopeAt(place, from, to), y[next - 1]), y[next]);
    const error = Math.abs(from + ((slopeAt(amount) - y[next - 1]) * (to - from)) / (y[next] - y[next - 1]) - amount);
    if (error <= FINEST) return false;
    const places = [amount - 2 * error, amount, amount + 2 * error].filter((place) => place > from && place < to);
    const slopes = places.map(slopeAt).sort((a, b) => a - b);
    x.splice(next, 0, ...places);
    y.splice(next, 0, ...slopes);
    return true;
  }

  #appendCurve(from: number, to: number): void {
    const [near, far] = to <= 0 ? [to, from] : [from, to];
    const places = [near];
    for (let distance = far - near; Math.abs(distance) > 10 * FINEST; distance /= RATIO) places.push(near + distance);
    for (const place of places.length > 1 ? places.sort((a, b) => a - b) : [from, to])
      this.#append(Math.abs(place - far) < LEAST_STEP ? far : place, this.#slopeAt(place, from, to));
  }

  /** From values between `from` and `to` alone, so that a kink at either stays one. */
  #slopeAt(amount: number, from: number, to: number): number {
    const step = Math.max(STEP * Math.abs(amount), LEAST_STEP);
    const [low, high] = [Math.max(amount - step, from), Math.min(amount + step, to)];
    return (this.cost(high) - this.cost(low)) / (high - low);
  }

  #append(place: number, slope: number): void {
    const before = this.y.length > 0 ? this.y[this.y.length - 1] : -Infinity;
    checkRising(before, slope);
    this.x.push(place);
    this.y.push(Math.max(slope, before));
  }
}
