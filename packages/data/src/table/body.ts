import { InputError } from "@tailfolio/core-plugin";
import { type Grid, isBlankRow, rowTexts } from "../formats/grid.js";
import { type Note, counted, info, listOf, quoted } from "../notes.js";
import { SECONDS_PER_DAY, parseClock } from "./clock.js";
import { looksLikeDate, looksLikeNumericDate } from "./date-spellings.js";
import type { TableStart } from "./locate.js";
import { isMissing, looksLikeNumber } from "./numbers.js";

/** The rows of a table that hold values. */
export interface Body {
  readonly rows: Int32Array;
  /** The distinct cells of the date column, and which of them each row has. */
  readonly dateTexts: readonly string[];
  readonly dateIndices: Int32Array;
  /** The row from which to look for the file's next table, if there is one. */
  readonly next?: number;
}

/** Walks down from the start, past empty rows, comments and repeated headers, to the notes below or the next table. */
export function findBody(grid: Grid, start: TableStart, note: Note): Body {
  const { dateColumn, timeColumn } = start;
  const isDate = start.numericDates ? looksLikeNumericDate : looksLikeDate;
  // Typed, since the rows of the longest tables would overflow the heap as plain arrays.
  const rows = new Int32Array(grid.rows - start.row);
  const dateIndices = new Int32Array(rows.length);
  let count = 0;
  const seen = new Map<string, number>();
  const skipped: number[] = [];
  let pending: number[] = [];
  let next: number | undefined;

  for (let row = start.row; row < grid.rows; row++) {
    const date = dateColumn === undefined ? "" : grid.text(row, dateColumn);
    const text = timeColumn === undefined ? date : withTime(date, grid.text(row, timeColumn));
    let index = seen.get(text);
    if (dateColumn === undefined ? !isUndatedRow(grid, row) : index === undefined && !isDate(date)) {
      if (!isBlankRow(grid, row)) pending.push(row);
      continue;
    }
    if (pending.length > 0) {
      if (startsAnotherTable(grid, pending, start)) {
        next = pending[0];
        pending = [];
        break;
      }
      const broken = pending.find((other) => dateColumn === undefined || hasValues(grid, other, dateColumn));
      if (broken !== undefined) throw brokenRow(grid, broken, dateColumn);
      for (const other of pending.splice(0)) skipped.push(other);
    }
    if (index === undefined) seen.set(text, (index = seen.size));
    rows[count] = row;
    dateIndices[count++] = index;
  }

  if (dateColumn !== undefined) {
    // Below the table, a total is a note, but what starts like a date was meant as one.
    const broken = pending.find((row) => /^\d/.test(grid.text(row, dateColumn)) && hasValues(grid, row, dateColumn));
    if (broken !== undefined) throw brokenRow(grid, broken, dateColumn);
  }
  const left = skipped.concat(pending);
  if (left.length > 0) {
    const numbers = listOf(
      left.map((row) => String(row + 1)),
      3,
    );
    const lacking = dateColumn === undefined ? "numbers" : "a date";
    note(
      `Left out ${counted(left.length, "row")} without ${lacking}: ${numbers} (${quoted(summary(grid, left[0]))}).`,
      info("table-layout"),
    );
  }
  return {
    rows: rows.subarray(0, count),
    dateTexts: [...seen.keys()],
    dateIndices: dateIndices.subarray(0, count),
    next,
  };
}

/** One stamp from two cells. A time without colons is hhmmss, less any zeros in front that a spreadsheet dropped. */
function withTime(date: string, time: string): string {
  const clock = /^\d+$/.test(time) ? time.padStart(6, "0").replace(/(..)(..)(..)/, "$1:$2:$3") : time;
  if (!/^\d\d?:\d\d/.test(clock)) return date;
  if (!/^\d{5}$/.test(date)) return `${date} ${clock}`;
  return String(+date + (parseClock(` ${clock}`.padStart(11))?.seconds ?? 0) / SECONDS_PER_DAY);
}

const summary = (grid: Grid, row: number): string => rowTexts(grid, row).filter(Boolean).join(", ");

function isUndatedRow(grid: Grid, row: number): boolean {
  if (!Number.isNaN(grid.plainNumber(row, 0, "."))) return true;
  const texts = rowTexts(grid, row);
  if (/^(total|sum|mean|average)/i.test(texts[0])) return false;
  return texts.some(looksLikeNumber) || (texts.some(Boolean) && texts.every(isMissing));
}

function hasValues(grid: Grid, row: number, dateColumn: number): boolean {
  if (grid.text(row, 0).startsWith("#") && !isMissing(grid.text(row, 0))) return false;
  return rowTexts(grid, row).some((text, column) => column !== dateColumn && looksLikeNumber(text));
}

/** A header starts another table, unless it is the same header again with no title, as where files were appended. */
function startsAnotherTable(grid: Grid, pending: readonly number[], start: TableStart): boolean {
  const above = new Set([1, 2, 3].map((up) => (up <= start.row ? summary(grid, start.row - up) : "")));
  const width = rowTexts(grid, start.row).findLastIndex(Boolean) + 1;
  const isHeader = (row: number): boolean => {
    const names = rowTexts(grid, row).filter((text, column) => column !== start.dateColumn && !isMissing(text));
    return width > 1 && 2 * names.length >= width && !names.some(looksLikeNumber);
  };
  return pending.some(isHeader) && !pending.every((row) => above.has(summary(grid, row)));
}

function brokenRow(grid: Grid, row: number, dateColumn: number | undefined): InputError {
  if (dateColumn === undefined)
    return new InputError(
      `Row ${row + 1} has ${quoted(summary(grid, row))} in place of numbers. Correct or remove it.`,
      { code: "bad-row" },
    );
  const text = grid.text(row, dateColumn);
  const problem = text === "" ? "no date" : `${quoted(text)} in place of a date`;
  return new InputError(`Row ${row + 1} has values but ${problem}. Correct or remove the row.`, { code: "bad-row" });
}
