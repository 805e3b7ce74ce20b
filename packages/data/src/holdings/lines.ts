import { InputError } from "@tailfolio/core-plugin";
import { type DecimalMark, type Grid, isBlankRow, rowTexts } from "../formats/grid.js";
import { type Note, listOf, quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { looksLikeNumber, weighMarks } from "../table/numbers.js";
import { type Columns, columnsOf } from "./columns.js";

/** A row below a header of holdings. */
export interface Line {
  readonly row: number;
  readonly columns: Columns;
}

/** The rows of every table of holdings in the file: a broker may write one for each account, and trades below them. */
export function findLines(grid: Grid, note: Note): Line[] {
  const lines: Line[] = [];
  let columns: Columns | "trades" | undefined;
  let [isFound, hasTrades] = [false, false];
  /** A statement of many sections starts each row with its section's name, and then "Header" or "Data". */
  let section: string | undefined;
  for (let row = 0; row < grid.rows; row++) {
    if (isBlankRow(grid, row)) continue;
    const cells = rowTexts(grid, row);
    const header = cells.some(looksLikeNumber) ? undefined : columnsOf(cells);
    if (header) {
      section = /^header$/i.test(cells[1]) ? cells[0] : undefined;
      columns = section === undefined || /positions/i.test(section) ? header : "trades";
      isFound ||= columns !== "trades";
      hasTrades ||= columns === "trades";
    } else if (
      typeof columns === "object" &&
      (section === undefined || (cells[0] === section && /^data$/i.test(cells[1])))
    )
      lines.push({ row, columns });
  }
  if (isFound && hasTrades) note("Its tables of transactions were left out.");
  if (isFound) return lines;
  if (hasTrades) throw new InputError("This is a table of transactions. Export the positions instead.");
  return bareLines(grid);
}

/** Two columns, of names and of numbers, need no header. */
function bareLines(grid: Grid): Line[] {
  const rows = Array.from({ length: grid.rows }, (_, row) => row).filter((row) => !isBlankRow(grid, row));
  const isPair = (row: number): boolean =>
    rowTexts(grid, row).findLastIndex(Boolean) === 1 && looksLikeNumber(grid.text(row, 1));
  if (rows.length > 0 && rows.every(isPair))
    return rows.map((row) => ({ row, columns: { names: [0], quantity: 1, kinds: [] } }));
  const widest = rows
    .slice(0, 30)
    .map((row) => rowTexts(grid, row).filter(Boolean))
    .reduce((a, b) => (b.length > a.length ? b : a), []);
  throw new InputError(
    `No columns of symbols and of quantities were found among ${listOf(widest.map(quoted))}. Name them Symbol and Quantity.`,
  );
}

/** Quantities are often whole, so that no cell shows the decimal mark. "1,200" is then 1200 only where commas separate cells. */
export function decimalMarkOf(
  grid: Grid,
  lines: readonly Line[],
  given: ReadOptions["decimal"],
  note: Note,
): DecimalMark {
  const rows = lines.map(({ row }) => row);
  const width = rows.reduce((most, row) => Math.max(most, grid.width(row)), 0);
  const { lead } = weighMarks(
    grid,
    rows,
    Array.from({ length: width }, (_, column) => column),
  );
  if (lead < 0) note("Numbers have a decimal comma.");
  if (lead !== 0) return lead < 0 ? "," : ".";
  if (given) return given === "comma" ? "," : ".";
  const read = new Set(lines.flatMap(({ columns }) => [columns.quantity, columns.value ?? columns.quantity]));
  const [example] = weighMarks(grid, rows, [...read]).open.values();
  if (example === undefined || grid.delimiter === ",") return ".";
  // A format with three decimals would give them to 400 as well, and one without would not write 1,2 as 1,200.
  const quantities = lines.map(({ row, columns }) => grid.text(row, columns.quantity).replace(/[-()]/g, ""));
  const grouped = quantities.find((text) => /^\d+[.,]\d\d0$/.test(text));
  if (grouped && quantities.some((text) => /^[1-9]\d*$/.test(text))) {
    note(`The quantity ${quoted(grouped)} was read as ${grouped.replace(/\D/, "")} (--decimal).`);
    return grouped.includes(",") ? "." : ",";
  }
  throw new InputError(
    `No cell shows whether ${quoted(example)} has decimals or thousands. Give --decimal point or --decimal comma.`,
  );
}
