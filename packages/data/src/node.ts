import type { Returns } from "@tailfolio/core-plugin";
import { type NamedReading, readSources } from "./dataset.js";
import { type Inspection, inspectReadings } from "./inspect.js";
import { STANDARD_INPUT, readBytes } from "./node/files.js";
import { Notes } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import { type LoadedReturns, returnsOfReadings } from "./read.js";
import { type RiskFree, readRiskFree } from "./risk-free.js";

/** Reads files of prices or returns and joins them on their dates. The path "-" is standard input. */
export async function loadReturns(
  paths: string | readonly string[],
  options: ReadOptions = {},
): Promise<LoadedReturns> {
  const notes = new Notes();
  return returnsOfReadings(await readFiles(paths, options, notes), options, notes);
}

/** Says how `loadReturns` reads the files, with statistics for each asset. */
export async function inspectFiles(paths: string | readonly string[], options: ReadOptions = {}): Promise<Inspection> {
  const notes = new Notes();
  return inspectReadings(await readFiles(paths, options, notes), options, notes);
}

/** The return on cash in each period of `returns`, from a file of annual rates or with a column named RF. */
export async function loadRiskFree(path: string, returns: Returns, options: ReadOptions = {}): Promise<RiskFree> {
  return readRiskFree({ name: nameOf(path), content: await readBytes(path) }, returns, options);
}

const nameOf = (path: string): string => (path === STANDARD_INPUT ? "stdin" : path);

function readFiles(paths: string | readonly string[], options: ReadOptions, notes: Notes): Promise<NamedReading[]> {
  checkReadOptions(options);
  const list = [...new Set([paths].flat())];
  return readSources(list.map(nameOf), (index) => readBytes(list[index]), options, notes);
}
