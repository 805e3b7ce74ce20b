// Where in a statement the tables of positions are.
import { InputError, type Note } from "@tailfolio/core-plugin";
import { type Grid, isBlankRow, rowTexts } from "../formats/grid.js";
import { listOf, quoted } from "../notes.js";
import { looksLikeDate } from "../table/date-spellings.js";
import { looksLikeNumber } from "../table/numbers.js";
import { BARE_COLUMNS, type Columns, type NamedColumns, columnNamed, columnsOf, headsOtherTable } from "./columns.js";
import { listsTrades } from "./trades.js";

/** A header, and the rows below it. Without `columns` it is not of positions; the rows above any header have neither. */
export interface Table {
  readonly headings: readonly string[];
  readonly columns?: Columns;
  /** The line above the header, or the name of the section. */
  readonly title?: string;
  readonly rows: readonly number[];
  /** In a statement of many sections, each row starts with its section's name and then "Header" or "Data". */
  readonly isSection: boolean;
}

export type PositionTable = Table & { readonly columns: Columns };
export const hasPositions = (table: Table): table is PositionTable => table.columns !== undefined;

const POSITIONS = /position|holding|posici|posizion|posiç|positie|^post$|持仓|ポジション|позици/i;
/** Interactive Brokers' flex files open and close each part with a record of this kind. */
const RECORD = /^[BE]O[FAS]$/;

/** Every table of the file but those of trades. A broker may write one of positions for each account. */
export function findTables(grid: Grid, named: NamedColumns, note: Note): Table[] {
  const all = split(grid, named);
  const trades = new Set<Table>(all.filter(hasPositions).filter((table) => listsTrades(grid, table)));
  const sections = all.filter((table) => table.isSection && hasPositions(table) && !trades.has(table));
  const open = sections.filter(({ title = "" }) => POSITIONS.test(title));
  // Summaries repeat the open positions.
  const plain = open.filter(({ title = "" }) => !/summary|change|übersicht|complex/i.test(title));
  const wanted = plain.length > 0 ? plain : open;
  const tables = all
    .filter((table) => !trades.has(table))
    .map((table) => (table.isSection && !wanted.includes(table) ? { ...table, columns: undefined } : table));
  if (tables.some(hasPositions)) {
    checkFound(tables.filter(hasPositions), named);
    if (trades.size > 0) note("Its tables of transactions were left out.", { code: "holdings-read", level: "info" });
    return tables;
  }
  if (trades.size > 0)
    throw new InputError("This is a table of transactions, not of what is held. Export the positions instead.", {
      code: "not-positions",
    });
  return [bareTable(grid, named)];
}

function split(grid: Grid, named: NamedColumns): Table[] {
  const tables: (Table & { rows: number[] })[] = [{ headings: [], rows: [], isSection: false }];
  let title: string | undefined;
  for (let row = 0; row < grid.rows; row++) {
    if (isBlankRow(grid, row)) continue;
    const [cells, last] = [rowTexts(grid, row), tables[tables.length - 1]];
    const filled = cells.filter(Boolean);
    const marker = cells.slice(0, 2).findIndex((cell) => /^header$/i.test(cell));
    const isText = filled.length > 1 && !filled.some(looksLikeNumber);
    const columns = isText ? columnsOf(cells, named) : undefined;
    if (columns || (isText && (marker >= 0 || headsOtherTable(cells)))) {
      // A title belongs to the table below it.
      if (title !== undefined && hasPositions(last)) last.rows.pop();
      tables.push({
        headings: cells,
        columns,
        title: marker >= 0 ? cells[1 - marker] : title,
        rows: [],
        isSection: marker >= 0,
      });
      title = undefined;
      continue;
    }
    const isData = cells.includes(last.title ?? "") && cells.slice(0, 2).some((cell) => /^data$/i.test(cell));
    if (last.isSection ? !isData : RECORD.test(cells[0]) && tables.length === 1) continue;
    last.rows.push(row);
    title =
      filled.length === 1 &&
      !looksLikeNumber(filled[0]) &&
      filled[0].length < 80 &&
      !/:\s*\S*\d[\d.,]*$/.test(filled[0])
        ? filled[0]
        : undefined;
  }
  return tables;
}

/** Of several files, the user may have named the columns of one. So only a number that fits no table is refused here. */
function checkFound(tables: readonly PositionTable[], named: NamedColumns): void {
  for (const [role, name] of Object.entries(named)) {
    if (name === "none" || tables.some(({ headings }) => columnNamed(headings, name).length > 0)) continue;
    if (tables.some(({ columns }) => columns[role as keyof NamedColumns].length > 0)) continue;
    throw new InputError(`There is no column ${quoted(String(name))}. ${headingsText(tables[0].headings)}`, {
      code: "holdings-columns",
      options: ["holdingsColumns"],
    });
  }
}

const headingsText = (cells: readonly string[]): string =>
  `The columns are ${listOf(cells.filter(Boolean).map(quoted), 20)}.`;

/** Two columns, of names and of numbers, need no header. Nor do columns that the user has numbered. */
function bareTable(grid: Grid, named: NamedColumns): Table {
  const rows = Array.from({ length: grid.rows }, (_, row) => row).filter((row) => !isBlankRow(grid, row));
  const isPair = (row: number): boolean =>
    rowTexts(grid, row).findLastIndex(Boolean) === 1 &&
    looksLikeNumber(grid.text(row, 1)) &&
    !/\d[-/.]\d+[-/.]\d/.test(grid.text(row, 0));
  const widest = rows
    .slice(0, 30)
    .map((row) => rowTexts(grid, row))
    .reduce((a, b) => (b.filter(Boolean).length > a.filter(Boolean).length ? b : a), []);
  const numbered = columnsOf(
    widest.map(() => ""),
    named,
  );
  const columns = numbered ?? (rows.length > 0 && rows.every(isPair) ? BARE_COLUMNS : undefined);
  if (columns) return { headings: [], columns, rows, isSection: false };
  if (rows.length === 0) throw new InputError("The file is empty. Export the positions again.");
  const isPrices = rows.length > 20 && rows.slice(-5).every((row) => looksLikeDate(grid.text(row, 0)));
  throw new InputError(
    `No columns of symbols and of quantities were found. ${headingsText(widest)} ${isPrices ? "If these are not prices, head" : "Head"} them Symbol and Quantity, or say which they are.`,
    { code: "holdings-columns", values: { holdingsColumns: "symbol=HEADING,quantity=HEADING" } },
  );
}
