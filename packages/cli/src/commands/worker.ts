import { startWorker } from "@tailfolio/cluster";
import type { Command } from "commander";
import { loadRegistry, pluginOption } from "../flags/plugins.js";
import { redisAddress, redisOption } from "../flags/redis.js";
import { count, number } from "../flags/values.js";
import { tell } from "../output.js";

interface WorkerFlags {
  readonly redis: string;
  readonly workers?: number;
  readonly lock?: number;
  readonly plugin?: readonly string[];
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

export function configure(command: Command): void {
  command
    .addOption(redisOption("The Redis server to take blocks from").makeOptionMandatory())
    .option("--workers <n>", "Blocks at once, each on a thread (default: one a core)", count)
    .option("--lock <seconds>", "If this worker falls silent for so long, others take its blocks (default: 10)", number)
    .addOption(pluginOption())
    .action(async ({ redis, workers, lock, plugin }: WorkerFlags) => {
      const { plugins } = await loadRegistry(plugin);
      const worker = await startWorker({
        ...redisAddress(redis),
        plugins,
        threads: workers,
        lockSeconds: lock,
        log: tell,
      });
      await firstSignal();
      tell("Finishing the blocks in hand. Press Ctrl-C again to stop at once.");
      await worker.close();
    });
}

/** Leaves no listener behind, so that a second signal ends the process. */
function firstSignal(): Promise<void> {
  return new Promise((resolve) => {
    const heard = (): void => {
      for (const signal of SIGNALS) process.off(signal, heard);
      resolve();
    };
    for (const signal of SIGNALS) process.on(signal, heard);
  });
}
