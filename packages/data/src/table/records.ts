// Tables with a row for each name and no column of prices, such as labels and a universe's members.
import { InputError } from "@tailfolio/core-plugin";
import { type Grid, rowTexts } from "../formats/grid.js";
import { symbolMatcher } from "../holdings/symbols.js";
import { listOf, quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { columnNamed, noSuchColumn } from "./locate.js";
import { tickerRank } from "./vocabulary.js";

export interface Records {
  /** Empty texts if the table has no header. */
  readonly header: readonly string[];
  /** `name` is spelled as among the assets, if it is one of them. `row` counts from 1. */
  readonly rows: readonly { readonly row: number; readonly name: string; readonly cells: readonly string[] }[];
  readonly nameColumn: number;
}

const SEARCHED_ROWS = 30;

/** Finds the table below any titles. Its names are in the column that has the most of `assets`. */
export function readRecords(grid: Grid, assets: readonly string[], options: ReadOptions): Records {
  const all = Array.from({ length: grid.rows }, (_, at) => ({ row: at + 1, cells: rowTexts(grid, at) })).filter(
    ({ cells }) => cells.some(Boolean) && !cells[0].startsWith("#"),
  );
  if (all.length === 0) throw new InputError("The table is empty.", { code: "table-not-understood" });
  const match = symbolMatcher(assets);
  const filled = ({ cells }: (typeof all)[number]): number => cells.filter(Boolean).length;
  const hasAsset = ({ cells }: (typeof all)[number]): boolean => cells.some((cell) => match(cell) !== undefined);
  // The header is the widest of the rows above the first asset, or the first such if several are.
  const above = all.slice(0, Math.min(SEARCHED_ROWS, all.some(hasAsset) ? all.findIndex(hasAsset) : Infinity));
  const named = above.filter(({ cells }) => cells.some(tickerRank));
  const widest = (named.length > 0 ? named : above).reduce(
    (a, b) => (filled(b) > filled(a) ? b : a),
    named[0] ?? above[0],
  );
  const headerRow = options.headerRow ?? widest?.row ?? 0;
  const body = all.filter(({ row }) => row > headerRow);
  const width = body.reduce((most, { cells }) => Math.max(most, cells.length), grid.width(Math.max(0, headerRow - 1)));
  const header = Array.from({ length: width }, (_, column) => (headerRow > 0 ? grid.text(headerRow - 1, column) : ""));

  const counts = header.map((_, j) => body.filter(({ cells }) => match(cells[j] ?? "") !== undefined).length);
  const { assetColumn } = options;
  const nameColumn = assetColumn === undefined ? counts.indexOf(Math.max(...counts)) : columnNamed(header, assetColumn);
  if (nameColumn < 0) throw noSuchColumn(header, assetColumn ?? "", "assetColumn");
  if (counts[nameColumn] === 0) {
    throw new InputError(
      `No column has any of the assets, ${listOf(assets.map(quoted), 3)}. Add a column that names them as the prices do.`,
      { code: "unknown-asset" },
    );
  }
  const long = body.find(({ cells }) => headerRow > 0 && cells.slice(grid.width(headerRow - 1)).some(Boolean));
  if (long && grid.delimiter) {
    throw new InputError(
      `Row ${long.row} has more cells than the header. Put quotes around text that has the delimiter.`,
      {
        code: "bad-row",
      },
    );
  }
  const rows = body.flatMap(({ row, cells }) => {
    const name = cells[nameColumn] ?? "";
    const isHeader = name === header[nameColumn];
    return name === "" || isHeader
      ? []
      : { row, name: match(name) ?? name, cells: header.map((_, j) => cells[j] ?? "") };
  });
  return { header, rows, nameColumn };
}
