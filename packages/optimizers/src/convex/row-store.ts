import { type Vector, lazyKernel } from "@tailfolio/core-linalg";
import { wasm } from "../generated/rows.js";

interface RowExports {
  combine(pairs: number, multiples: number, count: number, rows: number, length: number): void;
  dots(rows: number, count: number, length: number, vector: number, out: number): void;
  addLowerProduct(left: number, right: number, count: number, length: number, out: number): void;
}

/** Beyond this the kernel's memory, which it never gives back, would pass a gigabyte. */
const KERNEL_MAX_ENTRIES = 2 ** 27;
const MOST_QUEUED = 4096;
const rowKernel = lazyKernel<RowExports>(wasm);

/**
 * Dense rows of one width, with the operations of a Newton step on them, in SIMD where there is any. They live in the
 * kernel's memory, so only the newest store may be used.
 */
export class RowStore {
  /** The columns, rounded up to a multiple of four. */
  readonly width: number;
  /** Up to date after `flush`. */
  readonly data: Vector;
  readonly #kernel: RowExports | undefined;
  readonly #pairs: Int32Array;
  readonly #multiples: Vector;
  readonly #results: Vector;
  #queued = 0;

  constructor(rows: number, columns: number) {
    this.width = (columns + 3) & ~3;
    const entries = rows * this.width + rows + 2 * MOST_QUEUED;
    const kernel = entries <= KERNEL_MAX_ENTRIES ? rowKernel() : undefined;
    const buffer = kernel?.reserve(kernel.base + 8 * entries) ?? new ArrayBuffer(8 * entries);
    const all = new Float64Array(buffer, kernel?.base ?? 0, entries);
    this.#kernel = kernel?.exports;
    this.#pairs = new Int32Array(buffer, all.byteOffset, 2 * MOST_QUEUED);
    this.#multiples = all.subarray(MOST_QUEUED, 2 * MOST_QUEUED);
    this.data = all.subarray(2 * MOST_QUEUED, entries - rows).fill(0);
    this.#results = all.subarray(entries - rows);
  }

  row(index: number): Vector {
    return this.data.subarray(index * this.width, (index + 1) * this.width);
  }

  /** Queues adding a multiple of row `from` to row `to`, or scaling the row if they are the same. */
  combine(to: number, from: number, multiple: number): void {
    this.#pairs[2 * this.#queued] = to;
    this.#pairs[2 * this.#queued + 1] = from;
    this.#multiples[this.#queued] = multiple;
    if (++this.#queued === MOST_QUEUED) this.flush();
  }

  flush(): void {
    const { data, width } = this;
    const [pairs, multiples, count] = [this.#pairs, this.#multiples, this.#queued];
    this.#queued = 0;
    if (this.#kernel)
      return this.#kernel.combine(pairs.byteOffset, multiples.byteOffset, count, data.byteOffset, 8 * width);
    for (let step = 0; step < count; step++) {
      const [to, from, multiple] = [pairs[2 * step] * width, pairs[2 * step + 1] * width, multiples[step]];
      for (let k = 0; k < width; k++) data[to + k] = multiple * data[from + k] + (to === from ? 0 : data[to + k]);
    }
  }

  /** The first `count` rows times row `vector`. The result is overwritten by the next call. */
  dots(count: number, vector: number): Vector {
    const { data, width } = this;
    const results = this.#results;
    this.#kernel?.dots(data.byteOffset, count, 8 * width, this.#address(vector), results.byteOffset);
    for (let r = 0; !this.#kernel && r < count; r++) {
      const sums = [0, 0, 0, 0];
      for (let k = 0; k < width; k++) sums[k & 3] += data[r * width + k] * data[vector * width + k];
      results[r] = sums[0] + sums[2] + (sums[1] + sums[3]);
    }
    return results;
  }

  /** Adds the first `count` rows, transposed, times as many from `right` on, to the lower triangle at row `out`. */
  addLowerProduct(count: number, right: number, out: number): void {
    const { data, width } = this;
    this.#kernel?.addLowerProduct(data.byteOffset, this.#address(right), count, 8 * width, this.#address(out));
    for (let t = 0; !this.#kernel && t < count; t++)
      for (let i = 0; i < width; i++)
        for (let j = 0; j <= i; j++) data[(out + i) * width + j] += data[t * width + i] * data[(right + t) * width + j];
  }

  #address(row: number): number {
    return this.data.byteOffset + 8 * row * this.width;
  }
}
