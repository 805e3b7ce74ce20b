// Newton's system for a plan. Its unknowns are the runs of periods in which an asset's weight moves as one.
import type { Matrix, Vector } from "@tailfolio/core-linalg";
import { FOLLOWS, PINNED, type Paths } from "./asset-path.js";

/**
 * Runs are in the order of their last periods, and only those that overlap or touch are linked. So each row of the
 * Cholesky factor starts at the first run that reaches its own, and the work grows in proportion to the plan's length.
 */
export class Runs {
  #count = 0;
  readonly #asset: Int32Array;
  readonly #first: Int32Array;
  readonly #last: Int32Array;
  /** By run: the first column of its row, and where the row would begin in memory if it had every column. */
  readonly #starts: Int32Array;
  readonly #rows: Int32Array;
  readonly #step: Vector;
  #factor = new Float64Array(1024);

  constructor(
    private readonly width: number,
    private readonly paths: Paths,
  ) {
    const { length } = paths.weights;
    [this.#asset, this.#first, this.#last, this.#starts, this.#rows] = [0, 0, 0, 0, 0].map(
      () => new Int32Array(length),
    );
    this.#step = new Float64Array(length);
  }

  /** Writes to `out` the move m, level within each run, with the least gradient' m + m' (hessian + ridge + bends) m / 2. */
  solve(hessian: Matrix, ridge: number, gradient: Vector, out: Vector): void {
    this.#find();
    const { width } = this;
    const [asset, first, last, starts] = [this.#asset, this.#first, this.#last, this.#starts];
    const [rows, step, factor] = [this.#rows, this.#step, this.#factor];
    for (let a = 0; a < this.#count; a++) {
      let right = 0;
      for (let k = first[a]; k <= last[a]; k++) right -= gradient[k * width + asset[a]];
      this.#factorRow(a, hessian.data, ridge);
      for (let b = starts[a]; b < a; b++) right -= factor[rows[a] + b] * step[b];
      step[a] = right / factor[rows[a] + a];
    }
    out.fill(0);
    for (let a = this.#count - 1; a >= 0; a--) {
      const move = step[a] / factor[rows[a] + a];
      for (let b = starts[a]; b < a; b++) step[b] -= factor[rows[a] + b] * move;
      for (let k = first[a]; k <= last[a]; k++) out[k * width + asset[a]] = move;
    }
  }

  /** A run is stuck if it follows the holdings, or is pinned in any of its periods. */
  #find(): void {
    const { width } = this;
    const { states, tradeBends } = this.paths;
    const periods = states.length / width;
    const began: number[] = new Array(width).fill(-1);
    const latest: number[] = new Array(width).fill(-1);
    const earliest: number[] = [];
    let count = 0;
    let size = 0;
    for (let k = 0; k < periods; k++) {
      earliest.push(count);
      for (let i = 0, at = k * width; i < width; i++, at++) {
        if (!(states[at] & FOLLOWS)) began[i] = k;
        if (states[at] & PINNED) began[i] = -1;
        const first = began[i];
        if (first < 0 || (k + 1 < periods && states[at + width] & FOLLOWS)) continue;
        const isLinked = latest[i] >= 0 && this.#last[latest[i]] === first - 1 && tradeBends[first * width + i] > 0;
        this.#asset[count] = i;
        this.#first[count] = first;
        this.#last[count] = k;
        this.#starts[count] = isLinked ? latest[i] : earliest[first];
        this.#rows[count] = size - this.#starts[count];
        size = this.#rows[count] + count + 1;
        latest[i] = count++;
      }
    }
    this.#count = count;
    if (size > this.#factor.length) this.#factor = new Float64Array(2 * size);
  }

  #factorRow(a: number, hessian: Vector, ridge: number): void {
    const first = this.#first;
    const starts = this.#starts;
    const factor = this.#factor;
    const row = this.#rows[a];
    const asset = this.#asset[a];
    for (let b = starts[a]; b <= a; b++) {
      const other = this.#rows[b];
      const overlap = this.#last[b] - Math.max(first[a], first[b]) + 1;
      let value = overlap * hessian[asset * this.width + this.#asset[b]];
      if (b === a) value += overlap * ridge + this.#bendOf(a);
      else if (this.#asset[b] === asset) value -= this.paths.tradeBends[first[a] * this.width + asset];
      for (let c = Math.max(starts[a], starts[b]); c < b; c++) value -= factor[row + c] * factor[other + c];
      factor[row + b] = b < a ? value / factor[other + b] : Math.sqrt(Math.max(value, ridge));
    }
  }

  /** The curvature of its holdings' costs, and of the trades at its two ends. */
  #bendOf(a: number): number {
    const { tradeBends, holdBends } = this.paths;
    const [from, to] = [
      this.#first[a] * this.width + this.#asset[a],
      (this.#last[a] + 1) * this.width + this.#asset[a],
    ];
    let bend = tradeBends[from] + (to < tradeBends.length ? tradeBends[to] : 0);
    for (let at = from; at < to; at += this.width) bend += holdBends[at];
    return bend;
  }
}
