import { type Cell, InputError, type Returns, type Vector } from "@tailfolio/core-plugin";
import { type BaseCurrency, checkCurrencyNames } from "./currency/convert.js";
import type { RateSeries } from "./currency/rates.js";
import { readExchangeRates } from "./currency/read-rates.js";
import { type NamedReading, type Source, assemble, readGrid, readSources, refuseInput } from "./dataset.js";
import { gridOfRows } from "./formats/grid.js";
import { rowsOf } from "./formats/json.js";
import type { ReadExtensions } from "./formats/open.js";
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
  /** With `baseCurrency`: what the returns and the last prices were converted to. */
  readonly currency?: BaseCurrency;
}

/** Rows with or without a header, records, an object of columns, or one series of numbers. */
export type TableData =
  ArrayLike<number> | readonly ArrayLike<Cell>[] | readonly object[] | Readonly<Record<string, ArrayLike<Cell>>>;

/**
 * Reads the contents of one or more files, in any supported format, and joins them on their dates, as decimal returns,
 * oldest first. Sources that `options.exchangeRates` names are exchange rates.
 * @throws InputError for a file that cannot be read, or that leaves open what it means.
 * @example
 * ```ts
 * import { readReturns } from "@tailfolio/data";
 *
 * const content = "Datum;SAP\n30.01.2024;161,50\n31.01.2024;160,80\n";
 * const { returns, notes } = await readReturns({ name: "upload.csv", content });
 * console.log(returns.values.data, notes);
 * ```
 */
export async function readReturns(
  sources: Source | readonly Source[],
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<LoadedReturns> {
  checkReadOptions(options);
  const { tables: list, rateFiles } = splitSources([sources].flat(), options);
  const notes = new Notes();
  const readings = await readSources(
    list.map(({ name }) => name),
    (index) => list[index].content,
    options,
    notes,
    extensions,
  );
  return returnsOfReadings(readings, options, notes, await readExchangeRates(rateFiles, options, extensions));
}

export const rateFilesOf = ({ exchangeRates = [] }: ReadOptions): string[] => [...new Set([exchangeRates].flat())];

export function splitSources(
  sources: readonly Source[],
  options: ReadOptions,
): { tables: Source[]; rateFiles: Source[] } {
  const names = rateFilesOf(options);
  const rateFiles = names.map((name) => {
    const source = sources.find((candidate) => candidate.name === name);
    if (source) return source;
    throw new InputError(
      `exchangeRates names "${name}", which is not among the sources. Give it to readReturns with the prices.`,
    );
  });
  return { tables: sources.filter(({ name }) => !names.includes(name)), rateFiles };
}

/**
 * Reads a table that is already in memory, by the same rules as a file.
 * @throws InputError if the table leaves open what it means.
 * @example
 * ```ts
 * import { returnsFromTable } from "@tailfolio/data";
 *
 * const { returns } = returnsFromTable({ date: ["2024-01-30", "2024-01-31"], SAP: [161.5, 160.8] });
 * console.log(returns.dates, returns.values.data);
 * ```
 */
export function returnsFromTable(table: TableData, options: ReadOptions = {}): LoadedReturns {
  checkReadOptions(options);
  splitSources([], options);
  const notes = new Notes();
  return returnsOfReadings([readGrid(gridOfRows(rowsOf(table)), "", options, notes)], options, notes);
}

export function returnsOfReadings(
  readings: readonly NamedReading[],
  options: ReadOptions,
  notes: Notes,
  rates: readonly RateSeries[] = [],
): LoadedReturns {
  const dataset = assemble(readings, options, notes, refuseInput);
  checkCurrencyNames(options, [...dataset.panel.assets, ...readings.flatMap(({ panel }) => panel.assets)]);
  const { returns, span, currency, priceFactors } = toReturns(dataset, options, notes.general, refuseInput, rates);
  const loaded = { returns, notes: notes.list(), ...(currency && { currency }) };
  if (dataset.contents[0].input !== "prices") return loaded;
  const lastPrices = lastValues(dataset.panel, returns.assets, span[1]);
  return { ...loaded, lastPrices: lastPrices.map((price, j) => price * (priceFactors?.[j] ?? 1)) };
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
