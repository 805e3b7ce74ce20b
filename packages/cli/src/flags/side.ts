import { type LoadedReturns, type ReadExtensions, type ReadOptions, companionOptions } from "@tailfolio/data";
import { loadSideData } from "@tailfolio/data/node";
import { type Command, InvalidArgumentError } from "commander";
import { mergeTables } from "./repeats.js";

type Paths = Readonly<Record<string, string>>;

function namedPath(text: string, earlier: readonly Paths[] = []): Paths[] {
  const [, name, path] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as NAME=FILE.");
  return [...earlier, { [name]: path }];
}

export function addSideFlags(command: Command): void {
  command
    .option("--factors <file>", "The factors' returns or prices, for a factor model: short for --side factors=FILE")
    .option(
      "--side <name=file>",
      "Side data that a model asks for by name, as prices or returns; may be repeated",
      namedPath,
    )
    .option(
      "--side-levels <name=file>",
      "Side data whose values are used as they stand, such as regressors",
      namedPath,
    );
}

/** The paths of the side data, by name. */
export interface SideFiles {
  readonly side?: Paths;
  readonly sideLevels?: Paths;
}

export function sideFilesOf(command: Command): Required<SideFiles> {
  const {
    factors,
    side = [],
    sideLevels = [],
  } = command.opts<{ factors?: string; side?: Paths[]; sideLevels?: Paths[] }>();
  return {
    side: mergeTables(command, "--side", [...side, ...(factors === undefined ? [] : [{ factors }])]),
    sideLevels: mergeTables(command, "--side-levels", sideLevels),
  };
}

/** The table with the series of these files aligned to its rows. */
export async function withSideData<Table extends Pick<LoadedReturns, "returns" | "notes">>(
  table: Table,
  files: SideFiles,
  options: ReadOptions,
  extensions: ReadExtensions,
): Promise<Table> {
  let { returns, notes } = table;
  for (const [key, values] of [
    ["side", "returns"],
    ["sideLevels", "levels"],
  ] as const) {
    for (const [name, path] of Object.entries(files[key] ?? {})) {
      const loaded = await loadSideData(path, returns, { ...companionOptions(options), values }, extensions);
      returns = { ...returns, side: { ...returns.side, [name]: loaded.series } };
      notes = [...notes, ...loaded.notes];
    }
  }
  return { ...table, returns, notes };
}
