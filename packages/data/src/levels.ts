// Series that are used as they stand and on their own dates, such as par yields and implied volatilities.
import { InputError } from "@tailfolio/core-plugin";
import { isoDate } from "./calendar.js";
import { readCompanion, spellingOptions } from "./companion.js";
import { type NamedReading, type Source, readGrid, withFileName } from "./dataset.js";
import { gridOfRows } from "./formats/grid.js";
import { rowsOf } from "./formats/json.js";
import type { ReadExtensions } from "./formats/open.js";
import { Notes, type Remarks } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import type { TableData } from "./read.js";
import { aboutFlaw } from "./series/panel.js";

/** Plain JSON. */
export interface Levels extends Partial<Remarks> {
  /** Oldest first. */
  readonly dates: readonly string[];
  /** By heading, a value or null for each date. */
  readonly columns: Readonly<Record<string, readonly (number | null)[]>>;
}

/**
 * Reads a file of dated series with no conversion: a curve of par yields as the US Treasury or FRED delivers it, for
 * `curve`, or an index such as the VIX, for `impliedVolatility`.
 * @throws InputError if the file has no dates, or a cell that is no number.
 * @example
 * ```ts
 * import { readLevels } from "@tailfolio/data";
 *
 * const content = "Date,3 Mo,10 Yr\n2024-01-30,5.42,4.06\n2024-01-31,5.42,3.99\n";
 * console.log((await readLevels({ name: "curve.csv", content })).columns["10 Yr"]);
 * ```
 */
export async function readLevels(
  source: Source,
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<Levels> {
  checkReadOptions(options);
  const { reading, notes } = await readCompanion(source, spellingOptions(options), extensions);
  return levelsOf(reading, notes);
}

/** `readLevels` for a table in memory. */
export function levelsFromTable(table: TableData): Levels {
  const notes = new Notes();
  return levelsOf(readGrid(gridOfRows(rowsOf(table)), "", {}, notes), notes);
}

function levelsOf({ panel, file }: NamedReading, notes: Notes): Levels {
  const { assets, days, dated, values, flaws } = panel;
  if (!dated) throw withFileName(file, new InputError("These series need a column of dates.", { code: "no-dates" }));
  if (flaws.length > 0) throw new InputError(flaws[0].message, aboutFlaw(flaws[0]));
  const columnOf = (j: number): (number | null)[] =>
    days.map((_, t) => (Number.isNaN(values.data[t * assets.length + j]) ? null : values.data[t * assets.length + j]));
  return {
    dates: days.map(isoDate),
    columns: Object.fromEntries(assets.map((name, j) => [name, columnOf(j)])),
    ...notes.said(),
  };
}
