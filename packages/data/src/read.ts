import type { Matrix } from "@tailfolio/core-linalg";
import { type Cell, type Finding, InputError, type Returns, type Vector } from "@tailfolio/core-plugin";
import { type BaseCurrency, checkCurrencyNames } from "./currency/convert.js";
import type { RateSeries } from "./currency/rates.js";
import { readExchangeRates } from "./currency/read-rates.js";
import { type NamedReading, type Source, assemble, readGrid, readSources, refuseInput } from "./dataset.js";
import { checkFileNames } from "./file-options.js";
import { gridOfRows } from "./formats/grid.js";
import { rowsOf } from "./formats/json.js";
import type { ReadExtensions } from "./formats/open.js";
import { Notes, type Remarks } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import { lastQuotes } from "./series/quotes.js";
import { toReturns } from "./series/to-returns.js";

export interface LoadedReturns {
  readonly returns: Returns;
  /** Every guess that was made and every change to the data, each with the option that overrides it. */
  readonly notes: string[];
  /** The notes as data. Every reader gives them; a table that you put together yourself need not. */
  readonly findings?: Finding[];
  /**
   * For a table of prices: the latest of each of `returns.assets`, up to the last date of the returns. It is the close as
   * it was quoted, where a file has that beside the adjusted one that the returns come from.
   */
  readonly lastPrices?: Vector;
  /** Where those two differ: the quoted close over the adjusted one, by the dates and assets of the returns. */
  readonly quoteRatios?: Matrix;
  /** With `baseCurrency`: what the returns and the last prices were converted to. */
  readonly currency?: BaseCurrency;
  /** The currency that each asset is quoted in, before any conversion, where the options or the file say. */
  readonly quotedIn?: Readonly<Record<string, string>>;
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
): Promise<LoadedReturns & Remarks> {
  checkReadOptions(options);
  const { tables: list, rateFiles } = splitSources([sources].flat(), options);
  checkFileNames(options, [...[sources].flat().map(({ name }) => name), ...(extensions.otherFiles ?? [])]);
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
    throw new InputError(`The file of exchange rates "${name}" is not among the sources. Give it with the prices.`, {
      code: "bad-option",
      options: ["exchangeRates"],
    });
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
export function returnsFromTable(table: TableData, options: ReadOptions = {}): LoadedReturns & Remarks {
  checkReadOptions(options);
  splitSources([], options);
  checkFileNames(options, []);
  const notes = new Notes();
  return returnsOfReadings([readGrid(gridOfRows(rowsOf(table)), "", options, notes)], options, notes);
}

export function returnsOfReadings(
  readings: readonly NamedReading[],
  options: ReadOptions,
  notes: Notes,
  rates: readonly RateSeries[] = [],
): LoadedReturns & Remarks {
  const dataset = assemble(readings, options, notes, refuseInput);
  checkCurrencyNames(options, [...dataset.panel.assets, ...readings.flatMap(({ panel }) => panel.assets)]);
  const conversion = toReturns(dataset, options, notes.general, refuseInput, rates);
  const { returns, span, currency, priceFactors, quoteRatios, quotedIn } = conversion;
  const loaded = {
    returns,
    ...notes.said(),
    ...(currency && { currency }),
    ...(quoteRatios && { quoteRatios }),
    ...(quotedIn && { quotedIn }),
  };
  if (dataset.contents[0].input !== "prices") return loaded;
  const lastPrices = lastQuotes(dataset.panel, returns.assets, span[1]);
  return { ...loaded, lastPrices: lastPrices.map((price, j) => price * (priceFactors?.[j] ?? 1)) };
}
