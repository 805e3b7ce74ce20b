import { CellIndex, MINUS, POWERS_OF_TEN, QUOTE, SPACE, ZERO } from "./cell-index.js";
import type { DecimalMark, Grid } from "./grid.js";

/** How programs write a small return. */
const SMALL_NUMBER = /^-?(?:\d+\.?\d*|\.\d+)e-(?:0\d|[1-9])$/i;

/**
 * Delimited UTF-8 text (RFC 4180, with any line ends), indexed in place. CSV libraries make a string of every cell,
 * which costs several times the rest of the reading and caps a file at the engine's longest string.
 */
export class DelimitedGrid implements Grid {
  readonly rows: number;
  readonly #bytes: Uint8Array;
  readonly #cellStarts: Uint32Array;
  readonly #rowStarts: Uint32Array;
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
    } = new CellIndex(bytes, delimiter.charCodeAt(0)));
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
      else return mark === "." && bytes[i + 1] === MINUS && i > first ? smallNumber(this.#decode(start, end)) : NaN;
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

const smallNumber = (text: string): number => (SMALL_NUMBER.test(text) ? Number(text) : NaN);
