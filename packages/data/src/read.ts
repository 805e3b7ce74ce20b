import type { Returns, Vector } from "@tailfolio/core-plugin";
import { type NamedReading, type Source, assemble, readGrid, readSources, refuseInput } from "./dataset.js";
import { gridOfRows } from "./formats/grid.js";
import { rowsOf } from "./formats/json.js";
import { Notes } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import type { Panel } from "./series/panel.js";
import { toReturns } from "./series/to-returns.js";

export interface LoadedReturns {
  readonly returns: Returns;
  /** Every guess that was made and every change to the data, each with the flag that overrides it. */
  readonly notes: string[];
  /** For a table of prices: the latest of each of `returns.assets`, up to the last date of the returns. */
  readonly lastPrices?: Vector;
}

type Cell = string | number | Date | null | undefined;

/** Rows with or without a header, records, an object of columns, or one series of numbers. */
export type TableData =
  ArrayLike<number> | readonly ArrayLike<Cell>[] | readonly object[] | Readonly<Record<string, ArrayLike<Cell>>>;

/** Reads the contents of one or more files, in any supported format, and joins them on their dates. */
export async function readReturns(
  sources: Source | readonly Source[],
  options: ReadOptions = {},
): Promise<LoadedReturns> {
  checkReadOptions(options);
  const list = [sources].flat();
  const notes = new Notes();
  const readings = await readSources(
    list.map(({ name }) => name),
    (index) => list[index].content,
    options,
    notes,
  );
  return returnsOfReadings(readings, options, notes);
}

/** Reads a table that is already in memory, by the same rules as a file. */
export function returnsFromTable(table: TableData, options: ReadOptions = {}): LoadedReturns {
  checkReadOptions(options);
  const notes = new Notes();
  return returnsOfReadings([readGrid(gridOfRows(rowsOf(table)), "", options, notes)], options, notes);
}

export function returnsOfReadings(
  readings: readonly NamedReading[],
  options: ReadOptions,
  notes: Notes,
): LoadedReturns {
  const dataset = assemble(readings, options, notes, refuseInput);
  const { returns, span } = toReturns(dataset, options, notes.general, refuseInput);
  if (dataset.contents[0].input !== "prices") return { returns, notes: notes.list() };
  return { returns, notes: notes.list(), lastPrices: lastValues(dataset.panel, returns.assets, span[1]) };
}

function lastValues(panel: Panel, assets: readonly string[], lastDay: number): Vector {
  const { columns, data } = panel.values;
  const positions = new Map(panel.assets.map((asset, j) => [asset, j]));
  const last = panel.days.findLastIndex((day) => day <= lastDay);
  return Float64Array.from(assets, (asset) => {
    let k = last * columns + (positions.get(asset) as number);
    while (Number.isNaN(data[k])) k -= columns;
    return data[k];
  });
}
