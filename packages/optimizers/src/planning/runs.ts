// Newton's system for a plan. Its unknowns are the runs of periods in which an asset's weight moves as one.
import type { Matrix, Vector } from "@tailfolio/core-linalg";
import { FOLLOWS, PINNED } from "./asset-path.js";

/**
 * Runs are in the order of their last periods, and only those that overlap are linked. So each row of the Cholesky factor
 * starts at the first run that reaches its own, and the work grows in proportion to the plan's length.
 */
export class Runs {
  count = 0;
  readonly #asset: Int32Array;
  readonly #first: Int32Array;
  readonly #last: Int32Array;
  /** By period, the first run that ends in it or later. */
  readonly #earliest: Int32Array;
  /** Where each row would start if it had every column. */
  readonly #rows: Int32Array;
  readonly #step: Vector;
  #factor = new Float64Array(1024);

  constructor(
    private readonly width: number,
    private readonly periods: number,
  ) {
    [this.#asset, this.#first, this.#last, this.#rows] = [0, 0, 0, 0].map(() => new Int32Array(width * periods));
    this.#earliest = new Int32Array(periods);
    this.#step = new Float64Array(width * periods);
  }

  /** A run is stuck if it follows the holdings, or rests on a bound or a kink in any of its periods. */
  find(states: Uint8Array): void {
    const { width, periods } = this;
    const starts = new Int32Array(width).fill(-1);
    this.count = 0;
    for (let k = 0; k < periods; k++) {
      this.#earliest[k] = this.count;
      for (let i = 0, at = k * width; i < width; i++, at++) {
        if (!(states[at] & FOLLOWS)) starts[i] = k;
        if (states[at] & PINNED) starts[i] = -1;
        if (starts[i] < 0 || (k + 1 < periods && states[at + width] & FOLLOWS)) continue;
        this.#asset[this.count] = i;
        this.#first[this.count] = starts[i];
        this.#last[this.count++] = k;
      }
    }
  }

  /** Writes to `out` the move m, level within each run, with the least m' (hessian + ridge) m / 2 + gradient' m. */
  solve(hessian: Matrix, ridge: number, gradient: Vector, out: Vector): void {
    const { width, count } = this;
    const [asset, first, last, earliest, rows, step] = [
      this.#asset,
      this.#first,
      this.#last,
      this.#earliest,
      this.#rows,
      this.#step,
    ];
    let size = 0;
    for (let a = 0; a < count; a++) {
      rows[a] = size - earliest[first[a]];
      size = rows[a] + a + 1;
    }
    if (size > this.#factor.length) this.#factor = new Float64Array(2 * size);
    const factor = this.#factor;
    for (let a = 0; a < count; a++) {
      let right = 0;
      for (let k = first[a]; k <= last[a]; k++) right -= gradient[k * width + asset[a]];
      this.#factorRow(a, hessian.data, ridge);
      for (let b = earliest[first[a]]; b < a; b++) right -= factor[rows[a] + b] * step[b];
      step[a] = right / factor[rows[a] + a];
    }
    out.fill(0);
    for (let a = count - 1; a >= 0; a--) {
      const move = step[a] / factor[rows[a] + a];
      for (let b = earliest[first[a]]; b < a; b++) step[b] -= factor[rows[a] + b] * move;
      for (let k = first[a]; k <= last[a]; k++) out[k * width + asset[a]] = move;
    }
  }

  #factorRow(a: number, hessian: Vector, ridge: number): void {
    const first = this.#first;
    const earliest = this.#earliest;
    const factor = this.#factor;
    const row = this.#rows[a];
    const start = earliest[first[a]];
    const offset = this.#asset[a] * this.width;
    for (let b = start; b <= a; b++) {
      const other = this.#rows[b];
      const overlap = this.#last[b] - Math.max(first[a], first[b]) + 1;
      let value = overlap * (hessian[offset + this.#asset[b]] + (a === b ? ridge : 0));
      for (let c = Math.max(start, earliest[first[b]]); c < b; c++) value -= factor[row + c] * factor[other + c];
      factor[row + b] = b < a ? value / factor[other + b] : Math.sqrt(Math.max(value, ridge));
    }
  }
}
