import { InputError } from "@tailfolio/core-plugin";
import { checkLimit } from "../limits.js";
import type { DecimalMark, Grid } from "./grid.js";

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, MINUS, ZERO] = [9, 10, 13, 32, 34, 45, 48];
const POINT = 46;
/** Up to this size, numbers are parsed in the pass that finds the cells, for 8 more bytes of memory a cell. */
const MOST_PARSED_BYTES = 250_000_000;
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * Delimited UTF-8 text (RFC 4180, with any line ends), indexed in place. CSV libraries make a string of every cell,
 * which costs several times the rest of the reading and caps a file at the engine's longest string.
 */
export class DelimitedGrid implements Grid {
  readonly rows: number;
  readonly #bytes: Uint8Array;
  /** Where each cell starts. It ends one byte before the next. */
  readonly #cellStarts: Uint32Array;
  /** The number of each row's first cell. */
  readonly #rowStarts: Uint32Array;
  /** By cell, its value if it is only digits, a point and a minus. */
  readonly #numbers: Float64Array | undefined;
  readonly #decoder = new TextDecoder();

  /** A space as the delimiter stands for any run of blanks. */
  constructor(
    bytes: Uint8Array,
    readonly delimiter: string,
  ) {
    this.#bytes = bytes;
    ({
      cellStarts: this.#cellStarts,
      rowStarts: this.#rowStarts,
      numbers: this.#numbers,
    } = indexCells(bytes, delimiter.charCodeAt(0)));
    this.rows = this.#rowStarts.length - 1;
  }

  width(row: number): number {
    return row < this.rows ? this.#rowStarts[row + 1] - this.#rowStarts[row] : 0;
  }

  text(row: number, column: number): string {
    if (column >= this.width(row)) return "";
    const cell = this.#rowStarts[row] + column;
    const text = this.#decode(this.#cellStarts[cell], this.#cellStarts[cell + 1] - 1).trim();
    const isQuoted = text.length > 1 && text.charCodeAt(0) === QUOTE && text.endsWith('"');
    return isQuoted ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
  }

  plainRow(row: number, mark: DecimalMark): Float64Array | undefined {
    return mark === "." ? this.#numbers?.subarray(this.#rowStarts[row], this.#rowStarts[row + 1]) : undefined;
  }

  plainNumber(row: number, column: number, mark: DecimalMark): number {
    const cell = this.#rowStarts[row] + column;
    if (cell >= this.#rowStarts[row + 1]) return NaN;
    const parsed = mark === "." && this.#numbers ? this.#numbers[cell] : NaN;
    if (!Number.isNaN(parsed)) return parsed;
    const bytes = this.#bytes;
    let start = this.#cellStarts[cell];
    let end = this.#cellStarts[cell + 1] - 1;
    while (start < end && (bytes[start] === SPACE || bytes[start] === QUOTE)) start++;
    while (start < end && (bytes[end - 1] <= SPACE || bytes[end - 1] === QUOTE)) end--;
    const first = bytes[start] === MINUS ? start + 1 : start;
    const markCode = mark.charCodeAt(0);
    let digits = 0;
    let markAt = -1;
    for (let i = first; i < end; i++) {
      const digit = bytes[i] - ZERO;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if (bytes[i] === markCode && markAt < 0) markAt = i;
      else return NaN;
    }
    if (end - first <= (markAt < 0 ? 0 : 1)) return NaN;
    const decimals = markAt < 0 ? 0 : end - markAt - 1;
    // One division of two exact numbers rounds correctly (Clinger 1990); longer numbers are left to the engine.
    if (digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS_OF_TEN.length) {
      const value = Number(this.#decode(start, end).replace(",", "."));
      return Number.isFinite(value) ? value : NaN;
    }
    return (first > start ? -digits : digits) / POWERS_OF_TEN[decimals];
  }

  isTyped(): boolean {
    return false;
  }

  #decode(start: number, end: number): string {
    const bytes = this.#bytes;
    if (end - start > 12) return this.#decoder.decode(bytes.subarray(start, end));
    let text = "";
    for (let i = start; i < end; i++) {
      if (bytes[i] > 127) return this.#decoder.decode(bytes.subarray(start, end));
      text += String.fromCharCode(bytes[i]);
    }
    return text;
  }
}

function indexCells(
  bytes: Uint8Array,
  delimiter: number,
): { cellStarts: Uint32Array; rowStarts: Uint32Array; numbers?: Float64Array } {
  // Generous, since pages that are never written cost nothing and growing costs a copy.
  let cellStarts: Uint32Array = new Uint32Array(16 + Math.floor(bytes.length / 6));
  let rowStarts: Uint32Array = new Uint32Array(1024);
  const canParse = bytes.length <= MOST_PARSED_BYTES && delimiter !== POINT && delimiter !== MINUS;
  let numbers = new Float64Array(canParse ? cellStarts.length : 0);
  let cells = 0;
  let rows = 0;
  let start = 0;
  while (start < bytes.length) {
    if (rows + 2 > rowStarts.length) rowStarts = grown(rowStarts, "rows");
    rowStarts[rows++] = cells;
    for (let more = true; more;) {
      if (cells + 2 > cellStarts.length) {
        cellStarts = grown(cellStarts, "cells");
        const earlier = numbers;
        if (canParse) (numbers = new Float64Array(cellStarts.length)).set(earlier);
      }
      let end = canParse ? parseCell(bytes, start, delimiter, numbers, cells) : -1;
      cellStarts[cells++] = start;
      if (end < 0) end = cellEnd(bytes, start, delimiter);
      if (end < 0) throw new InputError(`A quotation mark in row ${rows} is never closed. Close or remove it.`);
      more = bytes[end] === delimiter;
      if (bytes[end] === RETURN && bytes[end + 1] === LINE_FEED) end++;
      start = end + 1;
    }
  }
  checkLimit("rows", rows);
  checkLimit("cells", cells);
  cellStarts[cells] = start;
  rowStarts[rows] = cells;
  return { cellStarts, rowStarts: rowStarts.subarray(0, rows + 1), numbers: canParse ? numbers : undefined };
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
