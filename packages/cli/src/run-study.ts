// What `backtest` and `demo` share: running a study with threads, progress and checkpoints.
import { type AnyStudy, type StudyResult, backtest } from "@tailfolio/backtest";
import { checkpointFolder, threads } from "@tailfolio/backtest/node";
import type { Returns } from "@tailfolio/core-plugin";
import { Option } from "commander";
import { join } from "node:path";
import { count } from "./flags/values.js";
import { interruptibly } from "./interruption.js";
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

export async function runStudy(returns: Returns, study: AnyStudy, flags: RunFlags): Promise<void> {
  const bar = new ProgressBar();
  const log = (message: string): void => {
    bar.clear();
    tell(message);
  };
  const onStart = (workers: number): void => log(`Running on ${workers} worker threads.`);
  const checkpoints = flags.out === undefined ? undefined : checkpointFolder(join(flags.out, "checkpoints"), log);
  let resumed = 0;
  const run = (signal?: AbortSignal): Promise<StudyResult> =>
    backtest(returns, {
      ...study,
      signal,
      executor: study.executor ?? threads({ workers: flags.workers, onStart }),
      checkpoints,
      onProgress(progress) {
        resumed = progress.resumed;
        bar.update(progress);
      },
    }).finally(() => bar.clear());
  // Threads die with the process. Only a study that runs elsewhere has anything to clean up.
  const result = await (study.executor ? interruptibly(run) : run());
  if (resumed > 0) tell(`Resumed ${resumed} rebalances from checkpoints.`);
  await deliver(result, flags);
  checkpoints?.clear();
}
