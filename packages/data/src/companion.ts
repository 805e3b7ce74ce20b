// Files beside the prices: factors, a benchmark, rates, weights.
import { errorOfKind, findingOf, isTailfolioError } from "@tailfolio/core-plugin";
import { type NamedReading, type Source, baseName, readSources, withFileName } from "./dataset.js";
import { optionsOfFile, remedyForFile } from "./file-options.js";
import type { Grid } from "./formats/grid.js";
import { type ReadExtensions, openGrid } from "./formats/open.js";
import { type Note, Notes, type Remarks } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import type { Reshape } from "./table/read-table.js";

/** The part of the options for the prices that also suits a file beside them, such as factors or a benchmark. */
export function companionOptions(options: ReadOptions): ReadOptions {
  const { maxGap, baseCurrency, currencies, exchangeRates, rateQuotes } = options;
  return { ...spellingOptions(options), maxGap, baseCurrency, currencies, exchangeRates, rateQuotes };
}

/** The options on spelling alone, and those for single files. */
export function spellingOptions({ dateOrder, decimal, encoding, missing, fileOptions }: ReadOptions): ReadOptions {
  return { dateOrder, decimal, encoding, missing, fileOptions };
}

/** The options on spelling are meant for the prices, so they apply to another file only if it cannot be read without them. */
async function attemptCompanion<Result>(
  name: string,
  options: ReadOptions,
  read: (options: ReadOptions, notes: Notes) => Promise<Result>,
): Promise<Result> {
  const attempt = (given: ReadOptions): Promise<Result> =>
    read(given, new Notes((about) => remedyForFile(about, baseName(name))));
  return attempt({ ...options, dateOrder: undefined, decimal: undefined, encoding: undefined })
    .catch(() => attempt(options))
    .catch((error: unknown) => Promise.reject(withRemedyForFile(name, error)));
}

export function withRemedyForFile(name: string, error: unknown): unknown {
  if (name === "" || !isTailfolioError(error)) return error;
  const about = remedyForFile(findingOf(error), baseName(name));
  return errorOfKind(error.kind, about.message, { ...about, cause: error });
}

export function readCompanion(
  source: Source,
  options: ReadOptions,
  extensions: ReadExtensions,
  reshape?: Reshape,
): Promise<{ reading: NamedReading; notes: Notes }> {
  return attemptCompanion(source.name, options, async (given, notes) => {
    const [reading] = await readSources([source.name], () => source.content, given, notes, extensions, reshape);
    return { reading, notes };
  });
}

/** Reads a file that is no table of prices from its cells. Every refusal and note names the file. */
export async function readCells<Result extends object>(
  source: Source,
  options: ReadOptions,
  extensions: ReadExtensions,
  read: (grid: Grid, options: ReadOptions, note: Note) => Result,
): Promise<Result & Remarks> {
  checkReadOptions(options);
  const file = baseName(source.name);
  const own = optionsOfFile(source.name, options);
  // What means "no value" among the prices must not pass for an empty cell here.
  const shared = { ...spellingOptions(options), missing: undefined };
  return attemptCompanion(source.name, shared, async (given, notes) => {
    // A decision or a forecast holds from the day written, even if that is a month's first.
    const all = { ...given, dating: "day" as const, ...own };
    const grid = await openGrid(source.name, source.content, all, extensions, notes.about(file));
    return { ...read(grid, all, notes.about(file)), ...notes.said() };
  }).catch((error: unknown) => Promise.reject(withFileName(file, error)));
}
