// What `backtest` and `demo` share: running a study with threads, progress and checkpoints.
import { type Study, backtest } from "@tailfolio/backtest";
import { checkpointFolder, threads } from "@tailfolio/backtest/node";
import type { Returns } from "@tailfolio/core-plugin";
import { Option } from "commander";
import { join } from "node:path";
import { count } from "./flags/values.js";
import { type OutputFlags, deliver, tell } from "./output.js";
import { ProgressBar } from "./progress-bar.js";

export interface RunFlags extends OutputFlags {
  readonly workers?: number;
}

export const workersOption = (): Option =>
  new Option(
    "--workers <n>",
    "Worker threads; the result is the same for any number (default: one a core, where they pay)",
  ).argParser(count);

export async function runStudy(
  returns: Returns,
  notes: readonly string[],
  study: Study,
  flags: RunFlags,
): Promise<void> {
  const bar = new ProgressBar();
  const onStart = (workers: number): void => {
    bar.clear();
    tell(`Running on ${workers} worker threads.`);
  };
  const checkpoints = flags.out === undefined ? undefined : checkpointFolder(join(flags.out, "checkpoints"));
  let resumed = 0;
  const result = await backtest(returns, {
    ...study,
    executor: study.executor ?? threads({ workers: flags.workers, onStart }),
    checkpoints,
    onProgress(progress) {
      resumed = progress.resumed;
      bar.update(progress);
    },
  }).finally(() => bar.clear());
  if (resumed > 0) tell(`Resumed ${resumed} rebalances from checkpoints.`);
  await deliver({ ...result, notes: [...notes, ...result.notes] }, flags);
  checkpoints?.clear();
}
