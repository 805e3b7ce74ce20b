import { RESULT_FORMAT } from "@tailfolio/backtest";
import { formatCatalogue } from "@tailfolio/report";
import type { Command } from "commander";
import { loadRegistry, pluginOption } from "../flags/plugins.js";
import { type OutputFlags, jsonOption, print } from "../output.js";

export function configure(command: Command): void {
  command
    .addOption(pluginOption())
    .addOption(jsonOption())
    .action(async (flags: OutputFlags & { plugin?: string[] }) => {
      const catalogue = (await loadRegistry(flags.plugin)).describe();
      const result = { format: RESULT_FORMAT, command: "list", notes: [], ...catalogue };
      print(result, flags, () => formatCatalogue(catalogue));
    });
}
