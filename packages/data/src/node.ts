import type { Returns } from "@tailfolio/core-plugin";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { readExchangeRates } from "./currency/read-rates.js";
import type { RateSeries } from "./currency/rates.js";
import { type NamedReading, type Source, readSources } from "./dataset.js";
import { checkFileNames, namedFiles, withFileOptions } from "./file-options.js";
import type { ReadExtensions } from "./formats/open.js";
import type { Book } from "./holdings/book.js";
import { type BookOptions, readBook } from "./holdings/read-book.js";
import { type BrokerHoldings, type HoldingsOptions, readHoldings } from "./holdings/read-holdings.js";
import { type Inspection, inspectReadings } from "./inspect.js";
import { STANDARD_INPUT, readBytes } from "./node/files.js";
import { nodeGzip } from "./node/gzip.js";
import { type Levels, readLevels } from "./levels.js";
import { Notes, type Remarks } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import { type LoadedReturns, rateFilesOf, returnsOfReadings } from "./read.js";
import { type RiskFree, readRiskFree } from "./risk-free.js";
import { type SideData, type SideDataOptions, readSideData } from "./side-data.js";
import { type DatedWeights, readWeights } from "./weights.js";

/**
 * Reads files of prices or returns and joins them on their dates, as decimal returns, oldest first. The path "-" is
 * standard input, and "AAPL=download.csv" names that file's asset.
 * @throws InputError for a file that cannot be read, or that leaves open what it means.
 * @example
 * ```ts
 * import { writeFileSync } from "node:fs";
 * import { loadReturns } from "@tailfolio/data/node";
 *
 * writeFileSync("two-days.csv", "date,A\n2024-01-30,100\n2024-01-31,102\n");
 * const { returns, notes } = await loadReturns("two-days.csv");
 * console.log(returns.assets, returns.values.data, notes);
 * ```
 */
export async function loadReturns(
  paths: string | readonly string[],
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<LoadedReturns & Remarks> {
  const notes = new Notes();
  const { readings, rates } = await readFiles(...namedPaths([paths].flat(), options), notes, extensions);
  return returnsOfReadings(readings, options, notes, rates);
}

/** Says how `loadReturns` reads the files, with statistics for each asset. */
export async function inspectFiles(
  paths: string | readonly string[],
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<Inspection> {
  const notes = new Notes();
  const { readings, rates } = await readFiles(...namedPaths([paths].flat(), options), notes, extensions);
  return inspectReadings(readings, options, notes, rates);
}

/** The return on cash in each period of `returns`, from a file of annual rates or with a column named RF. */
export async function loadRiskFree(
  path: string,
  returns: Returns,
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<RiskFree> {
  return readRiskFree(await loadSource(path), returns, options, extensions);
}

/** `readSideData` for a path: factors, a benchmark or regressors, aligned to the rows of `returns`. */
export async function loadSideData(
  path: string,
  returns: Returns,
  options: SideDataOptions = {},
  extensions: ReadExtensions = {},
): Promise<SideData> {
  const [paths, named] = namedPaths([path], options);
  return readSideData(
    await Promise.all([...paths, ...rateFilesOf(options)].map(loadSource)),
    returns,
    named,
    extensions,
  );
}

/** `readBook` for a path: an account with all that its statement says, to give as `holdings`. */
export async function loadBook(
  path: string,
  options: BookOptions = {},
  extensions: ReadExtensions = {},
): Promise<Book> {
  return readBook(await loadSource(path), options, extensions);
}

/** `readLevels` for a path: a curve of par yields, or a series of implied volatility. */
export async function loadLevels(
  path: string,
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<Levels> {
  return readLevels(await loadSource(path), options, extensions);
}

/** `readHoldings` for a path: shares by symbol and cash, from a broker's table. */
export async function loadHoldings(
  path: string,
  options: HoldingsOptions = {},
  extensions: ReadExtensions = {},
): Promise<BrokerHoldings> {
  return readHoldings(await loadSource(path), options, extensions);
}

/** `readWeights` for a path: a portfolio's weights by date. */
export async function loadWeights(
  path: string,
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<DatedWeights> {
  return readWeights(await loadSource(path), options, extensions);
}

const nameOf = (path: string): string => (path === STANDARD_INPUT ? "stdin" : path);

/** The bytes of a file, a pipe or standard input ("-"), as the readers take them. */
export const loadSource = async (path: string): Promise<Source> => ({
  name: nameOf(path),
  content: await readBytes(path),
});

/** Takes the names off paths such as AAPL=download.csv, and makes them options of their files. */
function namedPaths<Options extends ReadOptions>(given: readonly string[], options: Options): [string[], Options] {
  const paths = given.map((text) => {
    if (!text.includes("=") || existsSync(text)) return text;
    const cut = [...text.matchAll(/(?<=.)=/g)].find(({ index }) => existsSync(text.slice(index + 1)))?.index;
    if (cut === undefined) return text;
    options = withFileOptions(options, text.slice(cut + 1), { asset: text.slice(0, cut) });
    return text.slice(cut + 1);
  });
  return [paths, options];
}

async function readFiles(
  paths: readonly string[],
  options: ReadOptions,
  notes: Notes,
  extensions: ReadExtensions,
): Promise<{ readings: NamedReading[]; rates: RateSeries[] }> {
  checkReadOptions(options);
  const rateFiles = rateFilesOf(options);
  // A pattern such as *.csv may take in the exchange rates, which are no asset.
  const isRates = new Set(rateFiles.map((path) => resolve(path)));
  const list = [...new Set(paths)].filter((path) => !isRates.has(resolve(path)));
  // A file that exists may be one that another call reads with the same options.
  const others = [...(extensions.otherFiles ?? []), ...namedFiles(options).filter((file) => existsSync(file))];
  checkFileNames(options, [...list.map(nameOf), ...rateFiles, ...others]);
  return {
    readings: await readSources(list.map(nameOf), (index) => readBytes(list[index]), options, notes, {
      readers: [...(extensions.readers ?? []), nodeGzip],
    }),
    rates: await readExchangeRates(await Promise.all(rateFiles.map(loadSource)), options, extensions),
  };
}
