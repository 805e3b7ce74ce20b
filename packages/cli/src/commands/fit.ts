import { fit } from "@tailfolio/portfolio";
import type { Command } from "commander";
import { FILES_HELP, addDataFlags, loadTable, readOptionsOf, readersIn, windowOption } from "../flags/data.js";
import { loadRegistry, pluginOption } from "../flags/plugins.js";
import { withRanges } from "../flags/ranges.js";
import { flagNotes } from "../flags/repeats.js";
import { addSideFlags } from "../flags/side.js";
import { count, number } from "../flags/values.js";
import { type OutputFlags, deliver, jsonOption, outOption } from "../output.js";

interface FitFlags extends OutputFlags {
  readonly model: readonly string[];
  readonly window?: number;
  readonly horizon: number;
  readonly plugin?: readonly string[];
}

export function configure(command: Command): void {
  command
    .argument("<file...>", FILES_HELP)
    .requiredOption(
      "-m, --model <model>",
      'The series model, such as garch or gjr:distribution=t; see "tailfolio list". Repeat it to compare several',
      (model: string, earlier: readonly string[] = []) => [...earlier, model],
    )
    .addOption(windowOption())
    .option("--horizon <n>", "Forecast this many periods", count, 1)
    .option("--seed <n>", "Accepted as by every command; a fit draws no random numbers", number)
    .addOption(pluginOption())
    .addOption(outOption())
    .addOption(jsonOption())
    .action((files: string[], flags: FitFlags) => run(files, flags, command));
  addSideFlags(command);
  addDataFlags(command);
}

async function run(files: string[], flags: FitFlags, command: Command): Promise<void> {
  const { model, window, horizon } = flags;
  const registry = await loadRegistry(flags.plugin);
  let table = await loadTable(files, command, registry);
  const measured = model.some((spec) => registry.create("seriesModels", spec).sideData?.includes("realised"));
  if (measured && !table.returns.side?.realised)
    table = await withRanges(table, files, readOptionsOf(command), readersIn(registry));
  const result = await fit(table, {
    model,
    window,
    horizon,
    plugins: registry.plugins,
  });
  await deliver({ ...result, notes: [...flagNotes(command), ...result.notes] }, flags);
}
