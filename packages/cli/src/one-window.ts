// What `risk` and `optimize` share: their flags, and the files behind those.
import { settingsSchema } from "@tailfolio/backtest";
import type { Registry } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import type { RiskOptions, SavedFit } from "@tailfolio/portfolio";
import type { Result } from "@tailfolio/report";
import { type Command, Option } from "commander";
import { loadBrokerTables } from "./flags/account.js";
import { addConfigFlag, filesOf } from "./flags/config.js";
import {
  FILES_HELP,
  loadTable,
  readOptionsOf,
  readersIn,
  riskFreeOf,
  riskFreeOption,
  windowOption,
} from "./flags/data.js";
import { loadRegistry, pluginOption } from "./flags/plugins.js";
import { flagNotes } from "./flags/repeats.js";
import { addSideFlags } from "./flags/side.js";
import { count, number, once } from "./flags/values.js";
import { type OutputFlags, deliver, jsonOption, outOption, tell } from "./output.js";
import { checkFitPath, readSavedFit, writeSavedFit } from "./saved-fit.js";

export interface WindowFlags extends OutputFlags {
  readonly estimator?: string;
  readonly window?: number;
  readonly alpha?: number;
  readonly horizon?: number;
  readonly paths?: number;
  readonly seed?: number;
  readonly riskFree?: number | string;
  readonly plugin?: readonly string[];
  readonly saveFit?: string;
  readonly resume?: string;
}

export function addWindowFlags(command: Command): Command {
  command
    .argument("[file...]", FILES_HELP)
    .option(
      "-e, --estimator <model>",
      'The estimator, such as sample or dcc:innovations=t; see "tailfolio list" (default: auto)',
      once,
    )
    .addOption(windowOption())
    .option("--alpha <p>", "The tail probability of the VaR and shortfall shown (default: 0.05)", number)
    .option("--horizon <n>", "Forecast the portfolio bought and held for this many periods", count)
    .option("--paths <n>", "How many paths to simulate for the horizon (default: by the size of the problem)", count)
    .addOption(riskFreeOption())
    .option("--seed <n>", `${settingsSchema.shape.seed.description} (default: 1)`, number)
    .option("--ranges", "Make the side data called realised from the files' highs and lows")
    .addOption(new Option("--save-fit <file>", "Save the fit, for --resume"))
    .addOption(new Option("--resume <file>", "Move a saved fit over the data's new rows, with its parameters kept"))
    .addOption(pluginOption())
    .addOption(outOption())
    .addOption(jsonOption());
  addSideFlags(command);
  addConfigFlag(command);
  return command;
}

type SharedOptions = Pick<
  RiskOptions,
  "estimator" | "window" | "alpha" | "horizon" | "paths" | "seed" | "riskFree" | "plugins" | "saveFit" | "resume"
>;

/** Reads the files, makes the library call and delivers its result. The fit is saved only if the call succeeds. */
export async function runOnWindow(
  files: readonly string[],
  command: Command,
  call: (table: LoadedReturns, options: SharedOptions, registry: Registry) => Promise<Result>,
): Promise<void> {
  const flags = command.opts<WindowFlags>();
  const { estimator, window, alpha, horizon, paths, seed, saveFit: path } = flags;
  if (path !== undefined) checkFitPath(path);
  const registry = await loadRegistry(flags.plugin);
  let saved: SavedFit | undefined;
  const options: SharedOptions = {
    ...{ estimator, window, alpha, horizon, paths, seed },
    plugins: registry.plugins,
    riskFree: riskFreeOf(flags.riskFree, readOptionsOf(command), readersIn(registry)),
    resume: flags.resume === undefined ? undefined : readSavedFit(flags.resume),
    saveFit: path === undefined ? undefined : (fit) => (saved = fit),
  };
  const table = await loadTable(filesOf(command, files), command, registry);
  if (command.getOptionValue("holdings")) await loadBrokerTables(command, table, registry);
  const result = await call(table, options, registry);
  if (path !== undefined && saved) {
    await writeSavedFit(path, saved);
    tell(`Saved the fit to ${path}.`);
  }
  await deliver({ ...result, notes: [...flagNotes(command), ...result.notes] }, flags);
}
