import { matrix } from "@tailfolio/core-linalg";
import { type Returns, sliceReturns } from "@tailfolio/core-plugin";

/**
 * A private copy of some rows of the returns, filled only as far as it has been asked for. Its windows are views, so
 * rolling forward copies each row once, and yet the memory behind a window holds no later row.
 */
export class RevealedReturns {
  readonly #copy: Returns;
  readonly #source: Returns;
  #revealed = 0;

  constructor(
    returns: Returns,
    private readonly start: number,
    end: number,
  ) {
    this.#source = sliceReturns(returns, start, end);
    this.#copy = blankLike(this.#source);
  }

  /** Rows `start` up to `end` of the whole table. Time must not run backward: earlier calls' rows stay revealed. */
  rows(start: number, end: number): Returns {
    const upTo = end - this.start;
    if (upTo > this.#revealed) {
      copyRows(this.#source, this.#copy, this.#revealed, upTo);
      this.#revealed = upTo;
    }
    return sliceReturns(this.#copy, start - this.start, upTo);
  }
}

function blankLike(returns: Returns): Returns {
  const blank = { ...returns, values: matrix(returns.values.rows, returns.values.columns) };
  if (!returns.side) return blank;
  return {
    ...blank,
    side: Object.fromEntries(Object.entries(returns.side).map(([name, table]) => [name, blankLike(table)])),
  };
}

function copyRows(source: Returns, copy: Returns, start: number, end: number): void {
  const { data, columns } = source.values;
  copy.values.data.set(data.subarray(start * columns, end * columns), start * columns);
  if (source.side && copy.side)
    for (const name of Object.keys(source.side)) copyRows(source.side[name], copy.side[name], start, end);
}
