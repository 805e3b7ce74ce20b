// The rows of one table of positions, with its lots and sums told from its positions.
import type { Note } from "@tailfolio/core-plugin";
import { rowTexts } from "../formats/grid.js";
import { listOf } from "../notes.js";
import { type BookRow, isCash } from "./book.js";
import type { Cells } from "./cells.js";
import { chooseFigures } from "./figures.js";
import { type Line, readRow } from "./rows.js";
import type { SymbolMatcher } from "./symbols.js";
import type { PositionTable } from "./tables.js";
import { instrumentNamed } from "./words.js";

const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-6 * Math.abs(b) + 2e-3;
const SHARES = /^(equit(y|ies)|stocks?|shares|etfs?|(mutual )?funds?|aktien|fonds|cash)\b/i;
/** A title such as "Options" gives the type of the rows below it. */
const isKind = (title: string): boolean =>
  title.length < 30 && (instrumentNamed(title) !== undefined || SHARES.test(title));

export function linesOf(
  cells: Cells,
  table: PositionTable,
  match: SymbolMatcher,
  isOneOfSeveral: boolean,
  note: Note,
): Line[] {
  const { columns, title = "" } = table;
  const rows = latestOf(cells, table, withoutLots(cells, table), note);
  const figures = chooseFigures(cells, { ...table, rows }, note);
  let kind = isKind(title) ? title : undefined;
  const account = isOneOfSeveral && !table.isSection && !kind ? table.title : undefined;
  const lines = rows.flatMap((row) => {
    const filled = rowTexts(cells.grid, row).filter(Boolean);
    if (filled.length === 1 && isKind(filled[0]) && !match(filled[0])) {
      kind = filled[0];
      return [];
    }
    return readRow({ cells, columns, figures, match, account, kind }, row) ?? [];
  });
  // A list of lots may also have what is only being watched: a price, and neither quantity nor value.
  const isWatched = (line: Line): boolean =>
    line.is === "held" &&
    figures.value === undefined &&
    line.held.stated?.price !== undefined &&
    cells.text(line.row, figures.quantities[0]) === "";
  const watched = lines.flatMap((line) => (line.is === "held" && isWatched(line) ? line.held.name : []));
  if (watched.length > 0)
    note(`Left out, with no quantity: ${listOf(watched)}.`, { code: "holdings-skipped", assets: watched });
  return withoutRepeats(settleNameless(lines.filter((line) => !isWatched(line))));
}

/** Lots repeat the position that their summary gives. */
function withoutLots(cells: Cells, { rows, columns }: PositionTable): readonly number[] {
  const is = (row: number, kind: RegExp): boolean =>
    [...columns.detail, ...columns.type].some((j) => kind.test(cells.text(row, j)));
  return rows.some((row) => is(row, /^(summary|position)$/i)) ? rows.filter((row) => !is(row, /^(tax ?)?lot$/i)) : rows;
}

/** A file of daily statements has each position once for each date. */
function latestOf(cells: Cells, { columns }: PositionTable, rows: readonly number[], note: Note): readonly number[] {
  const dateOf = (row: number): string => cells.text(row, columns.asOf[0]);
  const key = (row: number): string =>
    [columns.account[0], columns.symbol[0]].map((j) => cells.text(row, j)).join("\n");
  const dated = rows.filter((row) => /\d/.test(dateOf(row)));
  const dates = [...new Set(dated.map(dateOf))];
  if (dates.length < 2 || new Set(dated.map(key)).size === new Set(dated.map((row) => key(row) + dateOf(row))).size)
    return rows;
  // Day and month may stand either way round, so only dates that start with the year are sorted.
  const latest = (dates.every((date) => /^\d{4}/.test(date)) ? dates.toSorted() : dates).at(-1);
  note(`The table has the positions on ${dates.length} dates. Those of ${latest} were read.`, {
    code: "holdings-dates",
  });
  return rows.filter((row) => dateOf(row) === latest);
}

/** Rows without a name are the lots of the position above them, or the sum of those above, if they add up so. */
function settleNameless(lines: readonly Line[]): Line[] {
  const settled: Line[] = [];
  let [sinceTotal, inAll] = [0, 0];
  for (let k = 0; k < lines.length;) {
    const line = lines[k++];
    if (line.is === "total") {
      settled.push(line);
      sinceTotal = 0;
      continue;
    }
    const lots: BookRow[] = [];
    for (
      let next = lines[k], sum = 0;
      line.is === "held" && next?.is === "nameless" && !next.held.stated?.fault;
      next = lines[k + lots.length]
    ) {
      lots.push(next.held);
      if (isNear((sum += next.held.quantity), line.held.quantity)) break;
    }
    const { held } = line;
    const ofLots = lots.reduce((total, lot) => total + lot.quantity, 0);
    if (line.is === "nameless") {
      const isSum = [sinceTotal, inAll].some((sum) => sum !== 0 && isNear(held.quantity, sum));
      const fault = "has a position but no symbol";
      settled.push(
        isSum
          ? { row: line.row, is: "total" }
          : { ...line, is: "held", held: { ...held, stated: { ...held.stated, fault } } },
      );
      continue;
    }
    // Under a row that only names the position, its lots are all there is.
    const isHeading = lots.length > 0 && held.stated?.fault !== undefined && held.stated.value === undefined;
    if (isHeading)
      settled.push(
        ...lots.map((lot, i): Line => ({
          row: lines[k + i].row,
          is: "held",
          held: { ...held, quantity: lot.quantity, stated: lot.stated },
        })),
      );
    else settled.push(line);
    if (isHeading || (lots.length > 0 && isNear(ofLots, held.quantity))) k += lots.length;
    const added = isCash(held) ? 0 : isHeading ? ofLots : held.quantity;
    [sinceTotal, inAll] = [sinceTotal + added, inAll + added];
  }
  return settled;
}

/** "Total cash" is the cash only if no rows of cash stand above it. */
function withoutRepeats(lines: readonly Line[]): Line[] {
  let hasCash = false;
  return lines.map((line) => {
    if (line.is === "total" || !isCash(line.held)) return line;
    const isTotal = /total/i.test(line.held.name);
    const settled: Line = isTotal && hasCash ? { row: line.row, is: "total" } : line;
    hasCash = !isTotal;
    return settled;
  });
}
