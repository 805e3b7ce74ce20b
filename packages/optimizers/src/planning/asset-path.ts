// One asset's weights over the periods of a plan, by dynamic programming on the slopes of its costs (as Johnson, 2013,
// does for the fused lasso).
import type { Vector } from "@tailfolio/core-linalg";
import type { SlopeGraph } from "./slopes.js";

/** A weight follows the one before it where its trade rests on a kink. It is pinned on a bound or on a kink of its own. */
export const [FOLLOWS, PINNED] = [1, 2];
const ROUNDING = 1e-13;

export interface AssetCosts {
  readonly held: number;
  /** By period. The ends of a holding's cost are its bounds. */
  readonly trades: readonly SlopeGraph[];
  readonly holdings: readonly SlopeGraph[];
}

/** The paths of all the assets, period after period, and how each weight would answer a small push. */
export interface Paths {
  readonly weights: Vector;
  readonly states: Uint8Array;
  /** The curvature of the cost of each trade, and of each holding. */
  readonly tradeBends: Vector;
  readonly holdBends: Vector;
}

/** The slope of the cost from some period on, against a weight. `trade` is the best trade from each such weight. */
class Slope {
  x = new Float64Array(32);
  y = new Float64Array(32);
  trade = new Float64Array(32);
  length = 0;

  /** Empties it, with room for so many points. */
  reset(room: number): void {
    if (room > this.x.length) [this.x, this.y, this.trade] = [0, 0, 0].map(() => new Float64Array(2 * room));
    this.length = 0;
  }

  add(x: number, y: number, trade: number): void {
    this.x[this.length] = x;
    this.y[this.length] = y;
    this.trade[this.length++] = trade;
  }
}

/** The value of `to` where `from` is `at`, which lies between points `next` - 1 and `next`. It is level beyond the ends. */
function between(from: ArrayLike<number>, to: ArrayLike<number>, length: number, next: number, at: number): number {
  if (next === 0) return to[0];
  if (next === length) return to[next - 1];
  const span = from[next] - from[next - 1];
  return span === 0 ? to[next] : to[next - 1] + ((at - from[next - 1]) / span) * (to[next] - to[next - 1]);
}

/** The slopes just below and just above `place`, which are infinite at the ends and NaN beyond them. */
function writeSlopesAt({ x, y }: SlopeGraph, place: number, out: Vector, at: number): void {
  let next = 0;
  while (next < x.length && x[next] < place) next++;
  out[at] = place < x[0] || next === x.length ? NaN : next === 0 ? -Infinity : between(x, y, x.length, next, place);
  while (next < x.length && x[next] === place) next++;
  out[at + 1] = next === x.length ? Infinity : between(x, y, x.length, next, place);
}

/**
 * The path v with the least sum of (v[k] - targets[k])² / 2 + scale (holding[k](v[k]) + trade[k](v[k] - v[k - 1])).
 * An asset's values lie `stride` apart from `first` on.
 */
export class PathSolver {
  /** Against a period's own weight, and for each period against the weight before it. The last is 0. */
  readonly #own = new Slope();
  readonly #before: Slope[];
  /** For each weight, if it stays as it is held: the least and most slope of holding it, and those of trading it. */
  readonly #atRest: Vector;

  constructor(
    private readonly stride: number,
    private readonly targets: Vector,
    private readonly paths: Paths,
  ) {
    this.#atRest = new Float64Array(4 * targets.length);
    this.#before = Array.from({ length: targets.length / stride + 1 }, () => new Slope());
    this.#before[this.#before.length - 1].add(0, 0, 0);
  }

  /** Before `solve`, and whenever the asset's costs have changed. */
  prepare(first: number, { held, trades, holdings }: AssetCosts): void {
    for (let k = 0, at = 4 * first; k < trades.length; k++, at += 4 * this.stride) {
      writeSlopesAt(holdings[k], held, this.#atRest, at);
      writeSlopesAt(trades[k], 0, this.#atRest, at + 2);
    }
  }

  solve(first: number, { held, trades, holdings }: AssetCosts, scale: number): void {
    if (this.#staysPut(first, held, scale)) return;
    for (let k = trades.length - 1; k >= 0; k--) {
      this.#addPeriod(this.#before[k + 1], this.targets[first + k * this.stride], holdings[k], scale);
      this.#addTrade(this.#before[k], trades[k], scale);
    }
    for (let k = 0, at = first, weight = held; k < trades.length; k++, at += this.stride)
      weight = this.#settle(at, this.#tradeFrom(at, weight, this.#before[k], trades[k]), holdings[k]);
  }

  /** Most assets are never traded. That is best if the pull of the later periods is always within the cost of a trade. */
  #staysPut(first: number, held: number, scale: number): boolean {
    const { stride, targets } = this;
    const { weights, states } = this.paths;
    const atRest = this.#atRest;
    let low = 0;
    let high = 0;
    for (let at = targets.length - stride + first; at >= 0; at -= stride) {
      const pull = held - targets[at];
      low = Math.max(low + pull + scale * atRest[4 * at], -scale * atRest[4 * at + 3]);
      high = Math.min(high + pull + scale * atRest[4 * at + 1], -scale * atRest[4 * at + 2]);
      if (!(low < high)) return false;
    }
    for (let at = first; at < targets.length; at += stride) {
      weights[at] = held;
      states[at] = FOLLOWS;
    }
    return true;
  }

  /** The later periods' slope between the bounds, plus this period's own. */
  #addPeriod(later: Slope, target: number, { x, y }: SlopeGraph, scale: number): void {
    const own = this.#own;
    own.reset(later.length + x.length);
    for (let j = 0, next = 0; j < x.length; j++) {
      for (; next < later.length && later.x[next] < x[j]; next++) {
        const place = later.x[next];
        if (j > 0) own.add(place, later.y[next] + place - target + scale * between(x, y, x.length, j, place), 0);
      }
      own.add(x[j], between(later.x, later.y, later.length, next, x[j]) + x[j] - target + scale * y[j], 0);
    }
  }

  /** At each slope, the weight before the trade is the weight after it, less the trade whose cost offsets that slope. */
  #addTrade(before: Slope, trade: SlopeGraph, scale: number): void {
    const { x, y, length } = this.#own;
    const last = trade.x.length - 1;
    before.reset(length + last + 1);
    for (let j = last, next = 0; j >= 0; j--) {
      const level = -scale * trade.y[j];
      for (; next < length && y[next] < level; next++) {
        if (j === last) continue;
        const size = between(trade.y, trade.x, last + 1, j + 1, -y[next] / scale);
        before.add(x[next] - size, y[next], size);
      }
      before.add(between(y, x, length, next, level) - trade.x[j], level, trade.x[j]);
    }
  }

  #tradeFrom(at: number, weight: number, before: Slope, trade: SlopeGraph): number {
    const { x, length } = before;
    let next = 0;
    while (next < length && x[next] <= weight) next++;
    if (next === 0 || next === length) {
      // Beyond its ends a trade's cost is straight, so the weight after it does not depend on the one before.
      const end = next === 0 ? 0 : length - 1;
      this.paths.states[at] = this.paths.tradeBends[at] = 0;
      return x[end] + before.trade[end];
    }
    const size = between(x, before.trade, length, next, weight);
    const follows = before.trade[next] === before.trade[next - 1];
    this.paths.states[at] = follows ? FOLLOWS : 0;
    this.paths.tradeBends[at] = follows ? 0 : bendAt(trade, (before.trade[next] + before.trade[next - 1]) / 2);
    return weight + size;
  }

  #settle(at: number, weight: number, holding: SlopeGraph): number {
    const { x } = holding;
    let settled = Math.min(Math.max(weight, x[0]), x[x.length - 1]);
    for (let j = 0; j < x.length; j++) {
      if (Math.abs(settled - x[j]) > ROUNDING || (j > 0 && j < x.length - 1 && x[j] !== x[j + 1])) continue;
      settled = x[j];
      this.paths.states[at] |= PINNED;
    }
    this.paths.holdBends[at] = bendAt(holding, settled);
    return (this.paths.weights[at] = settled);
  }
}

function bendAt({ x, y }: SlopeGraph, place: number): number {
  let next = 1;
  while (next < x.length - 1 && x[next] <= place) next++;
  return x[next] > x[next - 1] ? (y[next] - y[next - 1]) / (x[next] - x[next - 1]) : 0;
}
