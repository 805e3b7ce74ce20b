import type { AnyStudy } from "@tailfolio/backtest";
import { simulatedMarket } from "@tailfolio/data";
import { checkReportFolder } from "@tailfolio/report/node";
import type { Command } from "commander";
import { number } from "../flags/values.js";
import { plugins } from "../index.js";
import { jsonOption, outOption, tell } from "../output.js";
import { type RunFlags, runStudy, workersOption } from "../run-study.js";
import { readShippedStudy } from "../study-file.js";

const DEFAULT_FOLDER = "tailfolio-demo";

export function configure(command: Command): void {
  command
    .option("--seed <n>", "The seed of the simulated market and of the study", number, 1)
    .addOption(workersOption())
    .addOption(outOption().default(undefined, DEFAULT_FOLDER))
    .addOption(jsonOption())
    .action(async (flags: RunFlags & { seed: number }) => {
      const { seed, json, out = json ? undefined : DEFAULT_FOLDER } = flags;
      if (out !== undefined) checkReportFolder(out, "backtest");
      const study = { ...readShippedStudy("demo").study, seed, plugins } as AnyStudy;
      const note = `The market is simulated (seed ${seed}), so these figures say nothing about any real asset.`;
      await runStudy(simulatedMarket({ seed }), { ...study, notes: [note] }, { ...flags, out });
      if (!json) tell("The same study on your own prices: tailfolio backtest prices.csv --config demo");
    });
}
