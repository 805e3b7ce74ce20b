import { type Kernel, lazyKernel } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { wasm } from "../generated/cells.js";
import { checkLimit } from "../limits.js";

export const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, MINUS, POINT, ZERO] = [9, 10, 13, 32, 34, 45, 46, 48];
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** Up to this size, numbers are parsed in the pass that finds the cells, for 8 more bytes of memory a cell. */
const MOST_PARSED_BYTES = 250_000_000;
/** The kernel sees this many bytes at a time, and a file of fewer does not repay its start. */
const WINDOW = 1 << 20;

interface CellExports {
  indexRow(at: number, end: number, delimiter: number, shift: number, starts: number, numbers: number): number;
}

const cellKernel = lazyKernel<CellExports>(wasm, 14);

/** Where the cells of delimited text are. */
export class CellIndex {
  /** Where each cell starts. It ends one byte before the next. */
  cellStarts: Uint32Array;
  /** The number of each row's first cell. */
  rowStarts: Uint32Array = new Uint32Array(1024);
  /** By cell, its value if it is a bare number with a point for its decimal mark. NaN if it is not, or was left for later. */
  numbers: Float64Array | undefined;
  #cells = 0;
  #rows = 0;
  /** The part of the file that the kernel's memory holds. */
  #window = [0, 0];

  constructor(
    private readonly bytes: Uint8Array,
    private readonly delimiter: number,
  ) {
    // Generous, since pages that are never written cost nothing and growing costs a copy.
    this.cellStarts = new Uint32Array(16 + Math.floor(bytes.length / 5));
    const canParse = bytes.length <= MOST_PARSED_BYTES && delimiter !== POINT && delimiter !== MINUS;
    if (canParse) this.numbers = new Float64Array(this.cellStarts.length);
    const kernel = canParse && bytes.length > WINDOW ? cellKernel() : undefined;
    let start = 0;
    while (start < bytes.length) {
      if (this.#rows + 2 > this.rowStarts.length) this.rowStarts = grown(this.rowStarts, "rows");
      this.rowStarts[this.#rows++] = this.#cells;
      start = (kernel && this.#indexRowFast(kernel, start)) ?? this.#indexRow(start);
    }
    checkLimit("rows", this.#rows);
    checkLimit("cells", this.#cells);
    this.cellStarts[this.#cells] = start;
    this.rowStarts[this.#rows] = this.#cells;
    this.rowStarts = this.rowStarts.subarray(0, this.#rows + 1);
  }

  /** Gives the start of the next row. */
  #indexRow(start: number): number {
    const { bytes, delimiter } = this;
    for (let more = true; more;) {
      this.#makeRoom(1);
      let end = this.numbers ? parseCell(bytes, start, delimiter, this.numbers, this.#cells) : -1;
      this.cellStarts[this.#cells++] = start;
      if (end < 0) end = cellEnd(bytes, start, delimiter);
      if (end < 0)
        throw new InputError(`A quotation mark in row ${this.#rows} is never closed. Close or remove it.`, {
          code: "bad-row",
        });
      more = bytes[end] === delimiter;
      if (bytes[end] === RETURN && bytes[end + 1] === LINE_FEED) end++;
      start = end + 1;
    }
    return start;
  }

  /** The same, except for the file's last row and one that is longer than the window. */
  #indexRowFast(kernel: Kernel<CellExports>, start: number): number | undefined {
    const { base, exports } = kernel;
    const starts = base + WINDOW + 16;
    const numbers = starts + 4 * (WINDOW + 4);
    const memory = kernel.reserve(numbers + 8 * (WINDOW + 4));
    const [from, to] = this.#window;
    const count =
      start < to
        ? exports.indexRow(base + start - from, base + to - from, this.delimiter, from - base, starts, numbers)
        : 0;
    if (count > 0) {
      this.#makeRoom(count);
      this.cellStarts.set(new Uint32Array(memory, starts, count + 1), this.#cells);
      this.numbers?.set(new Float64Array(memory, numbers, count), this.#cells);
      return this.cellStarts[(this.#cells += count)];
    }
    if (start === from && to > from) return undefined;
    const part = this.bytes.subarray(start, start + WINDOW);
    const staged = new Uint8Array(memory, base, part.length + 1);
    staged.set(part);
    staged[part.length] = LINE_FEED;
    this.#window = [start, start + part.length];
    return this.#indexRowFast(kernel, start);
  }

  #makeRoom(cells: number): void {
    while (this.#cells + cells >= this.cellStarts.length) {
      this.cellStarts = grown(this.cellStarts, "cells");
      const earlier = this.numbers;
      if (earlier) (this.numbers = new Float64Array(this.cellStarts.length)).set(earlier);
    }
  }
}

/** Writes a cell's value and gives its end if it is a bare number of at most 15 digits; else writes NaN and gives -1. */
function parseCell(bytes: Uint8Array, start: number, delimiter: number, numbers: Float64Array, cell: number): number {
  const last = bytes.length - 1;
  const first = start < last && bytes[start] === MINUS ? start + 1 : start;
  let i = first;
  let digits = 0;
  let decimals = 0;
  // The bare 48 is "0": a named constant of the module would be loaded again for every byte.
  for (let digit; i < last && (digit = bytes[i] - 48) >>> 0 < 10; i++) digits = 10 * digits + digit;
  let count = i - first;
  if (i < last && bytes[i] === POINT) {
    const point = ++i;
    for (let digit; i < last && (digit = bytes[i] - 48) >>> 0 < 10; i++) digits = 10 * digits + digit;
    count += decimals = i - point;
  }
  const isBare = count > 0 && count <= 15 && (bytes[i] === delimiter || bytes[i] === LINE_FEED || bytes[i] === RETURN);
  numbers[cell] = isBare ? (first > start ? -digits : digits) / POWERS_OF_TEN[decimals] : NaN;
  return isBare ? i : -1;
}

/** The position of the delimiter or line end after the cell; -1 if its quotation runs to the end of the file. */
function cellEnd(bytes: Uint8Array, start: number, delimiter: number): number {
  const length = bytes.length;
  let i = start;
  while (i < length && (bytes[i] === SPACE || (bytes[i] === TAB && delimiter !== TAB))) i++;
  // A doubled quotation mark closes one quotation and opens the next.
  while (i < length && bytes[i] === QUOTE) {
    i = bytes.indexOf(QUOTE, i + 1) + 1;
    if (i === 0) return -1;
  }
  for (; i < length; i++) {
    const byte = bytes[i];
    if (byte === delimiter || byte === LINE_FEED || byte === RETURN) break;
  }
  return i;
}

function grown(full: Uint32Array, limit: "rows" | "cells"): Uint32Array {
  checkLimit(limit, full.length - 1);
  const larger = new Uint32Array(2 * full.length);
  larger.set(full);
  return larger;
}
