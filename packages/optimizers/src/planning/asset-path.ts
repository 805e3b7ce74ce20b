// One asset's weights over the periods of a plan, by dynamic programming on the slopes of its costs (as Johnson, 2013,
// does for the fused lasso).
import type { Vector } from "@tailfolio/core-linalg";
import type { Pieces } from "./pieces.js";

/** How a period's weight would answer a small push. */
export const [FREE, FOLLOWS, PINNED] = [0, 1, 2];
const ROUNDING = 1e-13;

/** The slope of a convex function: points that rise in both coordinates, joined by straight lines. */
class Slope {
  x = new Float64Array(64);
  y = new Float64Array(64);
  length = 0;

  /** Empties it, with room for so many points. */
  reset(room: number): void {
    if (room > this.x.length) [this.x, this.y] = [new Float64Array(2 * room), new Float64Array(2 * room)];
    this.length = 0;
  }

  add(x: number, y: number): void {
    this.x[this.length] = x;
    this.y[this.length++] = y;
  }

  /** Its height at `x`, which lies before point `next` and not before the one before. It is level beyond its ends. */
  heightAt(x: number, next: number): number {
    if (next === 0) return this.y[0];
    if (next === this.length) return this.y[next - 1];
    const share = (x - this.x[next - 1]) / (this.x[next] - this.x[next - 1]);
    return this.y[next - 1] + share * (this.y[next] - this.y[next - 1]);
  }
}

export interface AssetCosts {
  readonly held: number;
  /** By period. The outer knots of a holding's cost are its bounds. */
  readonly trades: readonly Pieces[];
  readonly holdings: readonly Pieces[];
}

/** The slopes just below and just above `x`, which are infinite at the outer knots and NaN beyond them. */
function writeSlopesAt({ knots, slopes }: Pieces, x: number, out: Vector, at: number): void {
  let j = 0;
  while (j < slopes.length && knots[j] < x) j++;
  const isOutside = x < knots[0] || x > knots[j];
  out[at] = isOutside ? NaN : j === 0 ? -Infinity : slopes[j - 1];
  out[at + 1] = knots[j] > x ? out[at] : j === slopes.length ? Infinity : slopes[j];
}

/**
 * The path v with the least sum of (v[k] - targets[k])² / 2 + scale (holding[k](v[k]) + trade[k](v[k] - v[k - 1])).
 * Vectors hold all assets, period after period, so this one's values lie `stride` apart from `first` on.
 */
export class PathSolver {
  /** Of the cost from a period on, in that period's weight and in the weight before it. */
  readonly #own = new Slope();
  readonly #later = new Slope();
  /** By period, and by piece of its trade's cost: the best weight if the trade lies in that piece. */
  readonly #bests: number[][] = [];
  /** For each weight, if it stays as it is held: the least and most slope of holding it, and those of trading it. */
  readonly #atRest: Vector;

  constructor(
    private readonly stride: number,
    private readonly targets: Vector,
    private readonly path: Vector,
    private readonly states: Uint8Array,
  ) {
    this.#atRest = new Float64Array(4 * path.length);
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
    this.#later.reset(1);
    this.#later.add(0, 0);
    for (let k = trades.length - 1; k >= 0; k--) {
      this.#addPeriod(this.targets[first + k * this.stride], holdings[k], scale);
      this.#addTrade((this.#bests[k] ??= []), trades[k], scale);
    }
    for (let k = 0, at = first, before = held; k < trades.length; k++, at += this.stride) {
      const { knots, slopes } = trades[k];
      const bests = this.#bests[k];
      let piece = 0;
      while (piece < slopes.length - 1 && bests[piece] - before > knots[piece + 1]) piece++;
      const follows = piece > 0 && bests[piece] - before < knots[piece];
      before = follows ? before + knots[piece] : bests[piece];
      this.states[at] = follows ? FOLLOWS : FREE;
      const kinks = holdings[k].knots;
      for (let j = 0; j < kinks.length; j++) {
        if (Math.abs(before - kinks[j]) > ROUNDING) continue;
        before = kinks[j];
        this.states[at] |= PINNED;
      }
      this.path[at] = before;
    }
  }

  /** Most assets are never traded. That is best if the pull of the later periods is always within the cost of a trade. */
  #staysPut(first: number, held: number, scale: number): boolean {
    const { stride, targets, path, states } = this;
    const atRest = this.#atRest;
    let low = 0;
    let high = 0;
    for (let at = path.length - stride + first; at >= 0; at -= stride) {
      const pull = held - targets[at];
      low = Math.max(low + pull + scale * atRest[4 * at], -scale * atRest[4 * at + 3]);
      high = Math.min(high + pull + scale * atRest[4 * at + 1], -scale * atRest[4 * at + 2]);
      if (!(low <= high)) return false;
    }
    for (let at = first; at < path.length; at += stride) {
      path[at] = held;
      states[at] = FOLLOWS;
    }
    return true;
  }

  /** The later periods' slope between the bounds, plus this period's own. */
  #addPeriod(target: number, { knots, slopes }: Pieces, scale: number): void {
    const own = this.#own;
    const later = this.#later;
    own.reset(later.length + 2 * slopes.length);
    for (let piece = 0, next = 0; piece < slopes.length; piece++) {
      const from = knots[piece];
      const to = knots[piece + 1];
      const shift = scale * slopes[piece] - target;
      while (next < later.length && later.x[next] <= from) next++;
      own.add(from, later.heightAt(from, next) + from + shift);
      for (; next < later.length && later.x[next] < to; next++)
        own.add(later.x[next], later.y[next] + later.x[next] + shift);
      own.add(to, later.heightAt(to, next) + to + shift);
    }
  }

  /** The slope in the weight before the trade. Within a piece of the trade's cost it is level; at a knot it follows. */
  #addTrade(bests: number[], { knots, slopes }: Pieces, scale: number): void {
    const { x, y, length } = this.#own;
    const later = this.#later;
    later.reset(length + 2 * slopes.length);
    const last = slopes.length - 1;
    for (let piece = last, next = 0; piece >= 0; piece--) {
      const level = -scale * slopes[piece];
      for (; next < length && y[next] < level; next++) if (piece < last) later.add(x[next] - knots[piece + 1], y[next]);
      const share = next === 0 || next === length ? 0 : (level - y[next - 1]) / (y[next] - y[next - 1]);
      const best = next === 0 ? x[0] : share === 0 ? x[next - 1] : x[next - 1] + share * (x[next] - x[next - 1]);
      bests[piece] = best;
      if (piece < last) later.add(best - knots[piece + 1], level);
      if (piece > 0 || last === 0) later.add(best - knots[piece], level);
    }
  }
}
