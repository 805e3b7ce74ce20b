import { RESULT_FORMAT } from "@tailfolio/backtest";
import { inspectFiles } from "@tailfolio/data/node";
import { formatInspection } from "@tailfolio/report";
import type { Command } from "commander";
import { FILES_HELP, addDataFlags, readOptionsOf } from "../flags/data.js";
import { type OutputFlags, jsonOption, print } from "../output.js";

export function configure(command: Command): void {
  command
    .argument("<file...>", FILES_HELP)
    .addOption(jsonOption())
    .action(async (files: string[], flags: OutputFlags) => {
      const result = {
        format: RESULT_FORMAT,
        command: "inspect",
        ...(await inspectFiles(files, readOptionsOf(command))),
      };
      await print(result, flags, () => formatInspection(result));
    });
  addDataFlags(command);
}
