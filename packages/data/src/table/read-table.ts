import { InputError } from "@tailfolio/core-plugin";
import { type Grid, columnRange, rowTexts, transposed } from "../formats/grid.js";
import { checkLimit } from "../limits.js";
import { type Note, counted, info } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Panel, joinPanels } from "../series/panel.js";
import { findBody } from "./body.js";
import { readHeader } from "./header.js";
import { type ColumnKind, findLayout, kindOf } from "./layout.js";
import { findRowOfDates, findStart } from "./locate.js";
import type { Table } from "./table.js";
import { readValues } from "./values.js";

/** A file's values as it has them, and the text above them. */
export interface Reading {
  readonly panel: Panel;
  readonly caption: string;
}

/** Prepares the cells of a kind of file, such as exchange rates, and says how to read them unless the user does. */
export type Reshape = (grid: Grid) => { readonly grid: Grid; readonly options?: ReadOptions };

/** Finds the table among a file's cells and reads it. An asset that the file does not name is called `name`. */
export function readTable(cells: Grid, name: string, options: ReadOptions, note: Note): Reading {
  for (let row = 0; row < cells.rows; row++) checkLimit("columns", cells.width(row));
  const dateRow = options.dateColumn === undefined ? findRowOfDates(cells) : undefined;
  if (dateRow !== undefined) note("Dates run across the table, with a row for each asset.", info("table-layout"));
  const grid = dateRow === undefined ? cells : transposed(cells, dateRow);
  const table = findTable(grid, options, note);
  const { caption } = table.header;
  const kinds = table.header.names.map((_, column) => kindOf(table, column, options.missing));

  const starts = options.dateColumn === undefined ? sideBySide(kinds) : [];
  if (starts.length > 1) {
    note(
      `Joined ${starts.length} tables that stand side by side, each with its own dates.`,
      info("table-layout", "dateColumn"),
    );
    const parts = starts.map((start, k) => {
      const part = columnRange(grid, start, starts[k + 1] ?? kinds.length);
      const title = Array.from({ length: table.body.rows[0] }, (_, row) => part.text(row, 0)).filter(Boolean);
      return readTable(part, title.length > 1 ? title[0] : `${name}-${k + 1}`, options, note).panel;
    });
    return { panel: joinPanels(parts), caption };
  }
  checkWidths(table, note);
  const layout = findLayout(table, kinds, options, note);
  const fields = layout.values.map(({ column }) => table.header.names[column]).join(" ");
  const isWide = layout.values.length === layout.numeric.length;
  return { panel: readValues(table, layout, name, options, note), caption: isWide ? caption : fields };
}

function findTable(grid: Grid, options: ReadOptions, note: Note): Table {
  const wanted = options.section ?? 1;
  for (let section = 1, first = 0; ; section++) {
    const tell: Note = section === wanted ? note : () => {};
    const start = findStart(grid, first, options);
    const body = findBody(grid, start, tell);
    if (section === wanted) {
      if (body.next !== undefined && options.section === undefined)
        note(`Read the first table; another starts in row ${body.next + 1}.`, info("table-layout", "section"));
      return {
        grid,
        body,
        header: readHeader(grid, first, start, options.headerRow, note),
        dateColumn: start.dateColumn,
        timeColumn: start.timeColumn,
      };
    }
    if (body.next === undefined)
      throw new InputError(`The file has only ${counted(section, "table")}. Choose an earlier one.`, {
        code: "bad-option",
        options: ["section"],
      });
    first = body.next;
  }
}

/** The columns of dates that are each followed by numbers of their own. */
function sideBySide(kinds: readonly ColumnKind[]): number[] {
  return kinds.flatMap((kind, column) => (kind === "dates" && kinds[column + 1] === "numbers" ? [column] : []));
}

/** A row with more or fewer cells than the header may have its values under the wrong names. */
function checkWidths({ grid, header, body }: Table, note: Note): void {
  const width = header.names.length;
  const long = body.rows.find((row) => grid.width(row) > width && rowTexts(grid, row).slice(width).some(Boolean));
  if (long !== undefined) {
    throw new InputError(
      `Row ${long + 1} has ${grid.width(long)} cells, but the table has ${width} columns. Correct it, and put quotes around numbers that contain the delimiter.`,
      { code: "bad-row" },
    );
  }
  if (!grid.delimiter) return;
  const named = header.names.findLastIndex(Boolean) + 1;
  const short = body.rows.filter((row) => grid.width(row) < named);
  if (short.length === 0) return;
  if (grid.delimiter === " " || (short.length === 1 && short[0] === grid.rows - 1)) {
    throw new InputError(
      `Row ${short[0] + 1} has only ${grid.width(short[0])} of ${named} cells, as if cut short. Complete or remove it.`,
      { code: "bad-row" },
    );
  }
  note(
    `The last cells of ${counted(short.length, "short row")}, from row ${short[0] + 1}, were read as missing.`,
    info("table-layout"),
  );
}
