import { finding, said } from "@tailfolio/core-plugin";
import { simulatedMarket } from "@tailfolio/data";
import { checkReportFolder } from "@tailfolio/report/node";
import type { Command } from "commander";
import { count, number } from "../flags/values.js";
import { plugins } from "../built-ins.js";
import { type OutputFlags, deliver, jsonOption, outOption, tell, withFlags } from "../output.js";
import { runStudy } from "../request/run-study.js";
import { readShippedStudy } from "../request/study-file.js";

const DEFAULT_FOLDER = "tailfolio-demo";

export function configure(command: Command): void {
  command
    .option("--seed <n>", "The seed of the simulated market and of the study", number, 1)
    .option("--workers <n>", "Worker threads (default: one a core, where they pay)", count)
    .addOption(outOption().default(undefined, DEFAULT_FOLDER))
    .addOption(jsonOption())
    .action(async (flags: OutputFlags & { seed: number; workers?: number }) => {
      const { seed, json, workers, out = json ? undefined : DEFAULT_FOLDER } = flags;
      if (out !== undefined) checkReportFolder(out, "backtest");
      const study = { ...Object.fromEntries(readShippedStudy("demo").uses), seed, plugins };
      const note = `The market is simulated (seed ${seed}), so these figures say nothing about any real asset.`;
      const data = { returns: simulatedMarket({ seed }), ...said([finding(note, { code: "simulated" })]) };
      await runStudy(data, study, { out, workers }, (result) => deliver(withFlags(result), { json, out }));
      if (!json) tell("The same study on your own prices: tailfolio backtest prices.csv --config demo");
    });
}
