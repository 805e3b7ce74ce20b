import type { Grid } from "@tailfolio/core-plugin";
import { isoDate, dayOf } from "../calendar.js";

export type DecimalMark = "." | ",";

export type { Grid };

export function gridOfRows(rows: readonly ArrayLike<unknown>[]): Grid {
  return {
    rows: rows.length,
    width: (row) => rows[row]?.length ?? 0,
    text: (row, column) => textOf(rows[row]?.[column]),
    plainNumber(row, column) {
      const cell = rows[row]?.[column];
      return typeof cell === "number" && Number.isFinite(cell) ? cell : NaN;
    },
    isTyped: (row, column) => typeof rows[row]?.[column] === "number",
  };
}

export function textOf(cell: unknown): string {
  if (cell == null) return "";
  if (!(cell instanceof Date)) return typeof cell === "object" ? JSON.stringify(cell) : String(cell).trim();
  if (Number.isNaN(cell.getTime())) return String(cell);
  // `new Date("2020-01-31")` is midnight in UTC, and `new Date(2020, 0, 31)` is local: both mean 31 January.
  if (cell.getTime() % 86_400_000 === 0) return cell.toISOString().slice(0, 10);
  const date = isoDate(dayOf(cell.getFullYear(), cell.getMonth() + 1, cell.getDate()));
  const time = cell.toTimeString().slice(0, 8);
  return time === "00:00:00" ? date : `${date} ${time}`;
}

export function rowTexts(grid: Grid, row: number): string[] {
  return Array.from({ length: grid.width(row) }, (_, column) => grid.text(row, column));
}

export function isBlankRow(grid: Grid, row: number): boolean {
  for (let column = 0; column < grid.width(row); column++) if (grid.text(row, column) !== "") return false;
  return true;
}

/** Rows from `first` on, turned into columns. */
export function transposed(grid: Grid, first: number): Grid {
  return {
    rows: grid.width(first),
    delimiter: grid.delimiter,
    dateSystem: grid.dateSystem,
    width: () => grid.rows - first,
    text: (row, column) => grid.text(first + column, row),
    plainNumber: (row, column, mark) => grid.plainNumber(first + column, row, mark),
    isTyped: (row, column) => grid.isTyped(first + column, row),
  };
}

/** Columns `start` up to, but not including, `end`. */
export function columnRange(grid: Grid, start: number, end: number): Grid {
  return {
    rows: grid.rows,
    delimiter: grid.delimiter,
    dateSystem: grid.dateSystem,
    width: (row) => Math.max(0, Math.min(end, grid.width(row)) - start),
    text: (row, column) => (start + column < end ? grid.text(row, start + column) : ""),
    plainNumber: (row, column, mark) => grid.plainNumber(row, start + column, mark),
    isTyped: (row, column) => grid.isTyped(row, start + column),
  };
}
