// Runs a study with threads or a cluster, progress and checkpoints.
import type { Executor, StudyResult } from "@tailfolio/backtest";
import { checkpointFolder, threads } from "@tailfolio/backtest/node";
import { InputError } from "@tailfolio/core-plugin";
import { type BacktestOptions, type Data, backtest } from "@tailfolio/portfolio";
import { join } from "node:path";
import { redisAddress } from "../flags/redis.js";
import { interruptibly } from "../interruption.js";
import { tell } from "../output.js";
import { ProgressBar } from "../progress-bar.js";
import type { HostOptions } from "./options.js";

export async function runStudy(
  data: Data,
  options: BacktestOptions,
  host: HostOptions,
  deliver: (result: StudyResult) => Promise<void>,
): Promise<void> {
  const bar = new ProgressBar();
  const log = (message: string): void => {
    bar.clear();
    tell(message);
  };
  const onStart = (workers: number): void => log(`Running on ${workers} worker threads.`);
  const remote = await clusterOf(host);
  const checkpoints = host.out === undefined ? undefined : checkpointFolder(join(host.out, "checkpoints"), log);
  let resumed = 0;
  const run = (signal?: AbortSignal): Promise<StudyResult> =>
    backtest(data, {
      ...options,
      signal,
      executor: remote ?? threads({ workers: host.workers, onStart }),
      checkpoints,
      onProgress(progress) {
        resumed = progress.resumed;
        bar.update(progress);
      },
    }).finally(() => bar.clear());
  // Threads die with the process. Only a study that runs elsewhere has anything to clean up.
  const result = await (remote ? interruptibly(run) : run());
  if (resumed > 0) tell(`Resumed ${resumed} rebalances from checkpoints.`);
  await deliver(result);
  checkpoints?.clear();
}

async function clusterOf({ redis, redisWait, workers }: HostOptions): Promise<Executor | undefined> {
  if (redis === undefined) {
    if (redisWait === undefined) return undefined;
    throw new InputError("--redis-wait has no effect without --redis. Give both, or neither.");
  }
  if (workers !== undefined) throw new InputError("--redis cannot be used with --workers: each worker sets its own.");
  const { cluster } = await import("@tailfolio/cluster");
  return cluster({ ...redisAddress(redis), waitSeconds: redisWait, log: tell });
}
