import { InputError, suggest } from "@tailfolio/core-plugin";
import { type Grid, isBlankRow, rowTexts } from "../formats/grid.js";
import { quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { bareDigits, looksLikeDate, looksLikeNumericDate } from "./date-spellings.js";
import { isMissing, looksLikeNumber } from "./numbers.js";
import { namesDates, normalName } from "./vocabulary.js";

/** Where a table's values begin, below any titles and headers. */
export interface TableStart {
  readonly row: number;
  /** Undefined in a table without dates. */
  readonly dateColumn?: number;
  /** Where the time of day has a column of its own. */
  readonly timeColumn?: number;
  /** Whether the dates are bare numbers, such as 202401. */
  readonly numericDates: boolean;
}

/** How far down a table may start, and how many rows confirm that it has. */
const SEARCHED_ROWS = 300;
const CONFIRMING_ROWS = 12;

/** A column given by its name, in any letter case, or by its number from 1; -1 if there is none. */
export function columnNamed(names: readonly string[], wanted: string): number {
  const exact = names.indexOf(wanted);
  if (exact >= 0) return exact;
  const loose = names.findIndex((name) => name !== "" && normalName(name) === normalName(wanted));
  return loose < 0 && /^[1-9]\d*$/.test(wanted) && +wanted <= names.length ? +wanted - 1 : loose;
}

export function noSuchColumn(names: readonly string[], wanted: string, option: string): InputError {
  const known = [...new Set(names)].filter((name) => name !== "");
  return new InputError(`There is no column ${quoted(wanted)}. ${suggest(wanted, known)}`, {
    code: "bad-option",
    options: [option],
  });
}

/** Finds the first row, from `first` on, of a run of dated rows with numbers; failing that, of rows of numbers. */
export function findStart(grid: Grid, first: number, options: ReadOptions): TableStart {
  const rows: number[] = [];
  for (let row = first; row < grid.rows && rows.length < SEARCHED_ROWS; row++)
    if (!isBlankRow(grid, row)) rows.push(row);
  const candidates = rows.map((_, k) => k).filter((k) => rows[k] >= (options.headerRow ?? 0));
  const wanted = options.dateColumn;
  if (wanted !== "none") {
    let only: number | undefined;
    if (wanted !== undefined) {
      for (let k = 0; k < rows.length && (only ?? -1) < 0; k++) only = columnNamed(rowTexts(grid, rows[k]), wanted);
      if ((only ?? -1) < 0) throw noSuchColumn(rowTexts(grid, rows[0]), wanted, "dateColumn");
    }
    for (const k of candidates) {
      const start = datedStart(grid, rows.slice(k, k + CONFIRMING_ROWS), rows.slice(Math.max(0, k - 3), k), only);
      if (start) return { ...start, timeColumn: findTimeColumn(grid, start, rows.slice(Math.max(0, k - 3), k)) };
    }
    if (wanted !== undefined)
      throw new InputError(`The column ${quoted(wanted)} holds no dates. Write them as 2024-01-31, or name another.`, {
        code: "table-not-understood",
        options: ["dateColumn"],
      });
  }
  const k = candidates.find((k) => isRowOfNumbers(grid, rows[k]) && isRowOfNumbers(grid, rows[k + 1] ?? rows[k]));
  if (k === undefined) {
    throw new InputError(
      "No rows of prices or returns were found. Give a table with a column of dates and columns of numbers, or name the delimiter.",
      { code: "table-not-understood", options: ["delimiter"] },
    );
  }
  return { row: rows[k], numericDates: false };
}

function datedStart(grid: Grid, run: number[], above: number[], only: number | undefined): TableStart | undefined {
  const isNamed = (column: number): boolean =>
    column === only ||
    above.some((row) => namesDates(grid.text(row, column))) ||
    // T is also a ticker.
    (/^\d{9,}$/.test(bareDigits(grid.text(run[0], column))) &&
      above.some((row) => /^t$/i.test(grid.text(row, column))));
  const hasNumber = (row: number, dateColumn: number): boolean => {
    for (let column = 0; column < grid.width(row); column++)
      if (column !== dateColumn && looksLikeNumber(grid.text(row, column))) return true;
    return false;
  };
  const found: TableStart[] = [];
  for (let column = only ?? 0; column <= (only ?? grid.width(run[0]) - 1); column++) {
    const numericDates = !looksLikeDate(grid.text(run[0], column));
    const first = bareDigits(grid.text(run[0], column));
    // Without a name, numbers are dates only in the first column, after a ticker, or as long as no price is.
    const mayBeDates = (): boolean =>
      column === 0 ||
      isNamed(column) ||
      /^\d{12,}$/.test(first) ||
      (above.length === 0 && column === 1 && /^\d{8,}$/.test(first) && !looksLikeNumber(grid.text(run[0], 0)));
    if (numericDates && !(looksLikeNumericDate(first) && mayBeDates())) continue;
    const texts = run.map((row) => grid.text(row, column));
    const isDate = texts.map(numericDates ? looksLikeNumericDate : looksLikeDate);
    const dated = texts.filter((_, t) => isDate[t]);
    if (
      numericDates &&
      !isNamed(column) &&
      !countsOnward(dated.map(bareDigits), above.length > 0 && grid.text(above[above.length - 1], 0) !== "")
    )
      continue;
    // "From, 2020-01-01" above the table is no row of it: a label stands beside the date, or a header follows.
    const labelled =
      !hasNumber(run[0], column) && rowTexts(grid, run[0]).some((text, j) => j !== column && !isMissing(text));
    const headerFollows = run.length > 1 && !isDate[1] && !hasNumber(run[1], column) && isDate.includes(true, 2);
    const isTitle = headerFollows && rowTexts(grid, run[1]).filter((text) => text !== "").length > 1;
    if (isTitle || (labelled && !(isDate[1] && isDate[2] && grid.width(run[0]) > 2))) continue;
    found.push({ row: run[0], dateColumn: column, numericDates });
  }
  return found.find(({ dateColumn = 0 }) => isNamed(dateColumn)) ?? found[0];
}

/** A column beside the dates with times such as 09:30, or such as 093000 under the name "time". */
function findTimeColumn(grid: Grid, { row, dateColumn = 0 }: TableStart, above: readonly number[]): number | undefined {
  if (/:|^\d{9}/.test(grid.text(row, dateColumn))) return undefined;
  return [dateColumn + 1, dateColumn - 1].find((column) => {
    if (column < 0) return false;
    const isNamed = above.some((other) => normalName(grid.text(other, column)) === "time");
    return /^\d\d?:\d\d/.test(grid.text(row, column)) || (isNamed && /^\d{1,6}$/.test(grid.text(row, column)));
  });
}

/** Numbers under no date-like name are dates only if they are whole and run one way, as no prices do for long. */
function countsOnward(texts: readonly string[], named: boolean): boolean {
  if (texts.length < (named ? CONFIRMING_ROWS : 2) || !texts.every((text) => /^\d+$/.test(text))) return false;
  const direction = Math.sign(+texts[1] - +texts[0]);
  const steps = texts.slice(1).map((text, t) => Math.sign(+text - +texts[t]));
  // A short table may be followed by another that starts again.
  return direction !== 0 && steps.filter((step) => step !== direction).length <= (named ? 0 : texts.length / 4);
}

function isRowOfNumbers(grid: Grid, row: number): boolean {
  const texts = rowTexts(grid, row).filter((text) => !isMissing(text));
  const numbers = texts.filter(looksLikeNumber).length;
  return numbers > 0 && 2 * numbers >= texts.length;
}

/** The row of dates in a table that has a row for each asset, if this is one. */
export function findRowOfDates(grid: Grid): number | undefined {
  for (let row = 0; row < Math.min(grid.rows, 20); row++) {
    const width = grid.width(row);
    const dates = [width - 3, width - 2, width - 1].map((column) => (column > 0 ? grid.text(row, column) : ""));
    if (dates.every(looksLikeDate) && new Set(dates).size === 3 && !looksLikeDate(grid.text(row + 1, width - 1))) {
      if (!looksLikeDate(grid.text(row + 2, 0)) && grid.width(row + 1) >= width - 1) return row;
    }
  }
  return undefined;
}
