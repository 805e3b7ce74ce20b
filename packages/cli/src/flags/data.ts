import type { Vector } from "@tailfolio/core-linalg";
import { InputError, type Registry, type Returns } from "@tailfolio/core-plugin";
import {
  type LoadedReturns,
  type ReadExtensions,
  type ReadOptions,
  type RiskFree,
  readOptionsSchema,
} from "@tailfolio/data";
import { loadReturns, loadRiskFree } from "@tailfolio/data/node";
import { type Command, Option } from "commander";
import { addSchemaFlags, givenFlags } from "./from-schema.js";
import { sideFilesOf, withSideData } from "./side.js";
import { count, numberOrText } from "./values.js";

export const FILES_HELP = 'Files of prices or returns; "-" is standard input';

export function addDataFlags(command: Command): void {
  addSchemaFlags(command, readOptionsSchema, "Reading the data:");
}

export const readOptionsOf = (command: Command): ReadOptions => givenFlags<ReadOptions>(command, readOptionsSchema);

export const windowOption = (): Option => new Option("--window <n>", "Use only the last n returns").argParser(count);

export const riskFreeOption = (): Option =>
  new Option("--risk-free <rate|file>", "An annual rate as a decimal, or a file of rates (default: 0)").argParser(
    numberOrText,
  );

export const readersIn = (registry: Registry): ReadExtensions => ({ readers: registry.definitions("readers") });

/** The files as one table, with their side data. */
export async function loadTable(
  files: readonly string[],
  command: Command,
  registry: Registry,
): Promise<LoadedReturns> {
  const [options, extensions] = [readOptionsOf(command), readersIn(registry)];
  const table = await withSideData(
    await loadReturns(files, options, extensions),
    sideFilesOf(command),
    options,
    extensions,
  );
  return command.opts().ranges ? (await import("./ranges.js")).withRanges(table, files, options, extensions) : table;
}

type RiskFreeLoader = (returns: Returns) => Promise<RiskFree>;

/** An annual rate as it stands, or what loads a file's rates for the rows that need them. */
export function riskFreeOf(
  given: number | string | undefined,
  options: ReadOptions,
  extensions?: ReadExtensions,
): number | RiskFreeLoader {
  if (typeof given !== "string") return given ?? 0;
  if (/^[\d.,]+ ?%$/.test(given))
    throw new InputError(`Give the risk-free rate as a decimal, not as ${given}: 0.02 is 2%.`);
  return (returns) => loadRiskFree(given, returns, options, extensions);
}

/** An annual rate as it stands, or a file's rates for each row of `returns`. */
export async function resolveRiskFree(
  given: number | string | undefined,
  returns: Returns,
  options: ReadOptions,
  extensions?: ReadExtensions,
): Promise<{ riskFree: number | Vector; notes: readonly string[] }> {
  const source = riskFreeOf(given, options, extensions);
  if (typeof source === "number") return { riskFree: source, notes: [] };
  const { rates, notes } = await source(returns);
  return { riskFree: rates, notes };
}
