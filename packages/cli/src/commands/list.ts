import { RESULT_FORMAT } from "@tailfolio/backtest";
import { said } from "@tailfolio/core-plugin";
import { modelFindings } from "@tailfolio/core-plugin/engine";
import { formatCatalogue } from "@tailfolio/report";
import type { Command } from "commander";
import { loadRegistry, pluginOption } from "../flags/plugins.js";
import { type OutputFlags, jsonOption, print } from "../output.js";

export function configure(command: Command): void {
  command
    .addOption(pluginOption())
    .addOption(jsonOption())
    .action(async (flags: OutputFlags & { plugin?: string[] }) => {
      const registry = await loadRegistry(flags.plugin);
      const catalogue = registry.describe();
      const result = { format: RESULT_FORMAT, command: "list", ...said(modelFindings(registry)), ...catalogue };
      await print(result, flags, () => formatCatalogue(catalogue));
    });
}
