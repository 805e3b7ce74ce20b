import { latestWindow } from "@tailfolio/backtest";
import type { Vector } from "@tailfolio/core-linalg";
import { InputError, type Returns } from "@tailfolio/core-plugin";
import { type ReadOptions, readOptionsSchema } from "@tailfolio/data";
import { loadReturns, loadRiskFree } from "@tailfolio/data/node";
import { type Command, Option } from "commander";
import { addSchemaFlags, givenFlags } from "./from-schema.js";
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

type Loaded = Awaited<ReturnType<typeof loadReturns>>;

/** The window that `fit`, `risk` and `optimize` work on. `all` is the table before any asset was left out. */
export async function loadWindow(
  files: string[],
  command: Command,
): Promise<{ returns: Returns; notes: string[]; all: Loaded }> {
  const all = await loadReturns(files, readOptionsOf(command));
  const { returns, notes } = latestWindow(all.returns, command.getOptionValue("window") as number | undefined);
  return { returns, notes: [...all.notes, ...notes], all };
}

/** An annual rate as it stands, or a file's rates for each row of `returns`. */
export async function resolveRiskFree(
  given: number | string | undefined,
  returns: Returns,
  options: ReadOptions,
): Promise<{ riskFree: number | Vector; notes: readonly string[] }> {
  if (typeof given !== "string") return { riskFree: given ?? 0, notes: [] };
  if (/^[\d.,]+ ?%$/.test(given))
    throw new InputError(`Give the risk-free rate as a decimal, not as ${given}: 0.02 is 2%.`);
  const { rates, notes } = await loadRiskFree(given, returns, options);
  return { riskFree: rates, notes };
}
