// A researcher's own tables by date and asset: forecasts and scores.
import { InputError, type Matrix } from "@tailfolio/core-plugin";
import { isoDate } from "./calendar.js";
import { readCells } from "./companion.js";
import { type Source, refuseInput } from "./dataset.js";
import { type Grid, gridOfRows, rowTexts } from "./formats/grid.js";
import { rowsOf } from "./formats/json.js";
import type { ReadExtensions } from "./formats/open.js";
import { type Note, Notes, type Remarks } from "./notes.js";
import type { ReadOptions } from "./options.js";
import type { TableData } from "./read.js";
import { aboutFlaw } from "./series/panel.js";
import { readTable } from "./table/read-table.js";
import { normalName, tickerRank } from "./table/vocabulary.js";

/** Values by date and asset. A row is known at its date's close, and serves until the next. */
export interface DatedValues {
  readonly assets: readonly string[];
  /** ISO dates, ascending. */
  readonly dates: readonly string[];
  /** Dates by assets. NaN is an empty cell. */
  readonly values: Matrix;
}

const SEARCHED_ROWS = 30;
const VALUE_NAMES = /^(forecasts?|scores?|signals?|alphas?|mu|pred(iction)?s?|yhat|rhat|(expected|predicted)returns?)$/;

/**
 * Reads forecasts or scores: a column for each asset, or a row for each date, asset and value. A value with a per cent
 * sign becomes a decimal.
 * @throws InputError if there are no dates, a cell is not a number, or a date has two values for an asset.
 * @example
 * ```ts
 * import { readDatedValues } from "@tailfolio/data";
 *
 * const content = "date,ticker,forecast\n2024-01-31,A,0.001\n2024-01-31,B,-0.002\n";
 * const { dates, assets, values } = await readDatedValues({ name: "forecasts.csv", content });
 * console.log(dates, assets, values.data);
 * ```
 */
export function readDatedValues(
  source: Source,
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<DatedValues & Remarks> {
  return readCells(source, options, extensions, datedValuesIn);
}

/** `readDatedValues` for a table in memory. */
export function datedValuesFromTable(table: TableData): DatedValues & Remarks {
  const notes = new Notes();
  return { ...datedValuesIn(gridOfRows(rowsOf(table)), { dating: "day" }, notes.general), ...notes.said() };
}

export function datedValuesIn(grid: Grid, options: ReadOptions, note: Note): DatedValues {
  const { panel } = readTable(grid, "ASSET1", { ...layoutOf(grid), ...options }, note);
  if (!panel.dated) throw new InputError("The table has no dates. Add a column of them.", { code: "no-dates" });
  for (const flaw of panel.flaws) refuseInput(flaw.message, aboutFlaw(flaw));
  const { assets, days, values, percent } = panel;
  assets.forEach((asset, j) => {
    if (percent.has(asset)) for (let k = j; k < values.data.length; k += assets.length) values.data[k] /= 100;
  });
  return { assets, dates: days.map(isoDate), values };
}

/** Without this, tickers such as LOW and OPEN would pass for the fields of one asset. */
function layoutOf(grid: Grid): ReadOptions {
  for (let at = 0; at < Math.min(grid.rows, SEARCHED_ROWS); at++) {
    const names = rowTexts(grid, at);
    const column = names.find((name) => VALUE_NAMES.test(normalName(name)));
    const hasTickers = names.some((_, j) => /^\p{L}/u.test(grid.text(at + 1, j)) && grid.text(at + 1, j) !== "NA");
    const isNamed = names.some((name, j) => tickerRank(name) > 0 && (j > 0 || hasTickers || column !== undefined));
    if (isNamed && (column !== undefined || names.filter(Boolean).length === 3)) return { layout: "long", column };
    if (isNamed && hasTickers && names.length < 10) return { layout: "long" };
    // A stacked data frame has no name over its tickers, or pandas' own.
    if (
      names.length === 3 &&
      /^(level_1)?$/.test(names[1]) &&
      hasTickers &&
      grid.width(at + 1) === 3 &&
      names[2] !== ""
    )
      return { layout: "long" };
  }
  return { layout: "wide" };
}
