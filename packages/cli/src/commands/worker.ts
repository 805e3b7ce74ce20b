import { startWorker } from "@tailfolio/cluster";
import type { Command } from "commander";
import { once } from "node:events";
import { loadRegistry, pluginOption } from "../flags/plugins.js";
import { redisAddress, redisOption } from "../flags/redis.js";
import { count, number } from "../flags/values.js";
import { listenForSignals } from "../interruption.js";
import { tell } from "../output.js";

interface WorkerFlags {
  readonly redis: string;
  readonly workers?: number;
  readonly lock?: number;
  readonly plugin?: readonly string[];
}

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
      await once(listenForSignals().signal, "abort");
      tell("Finishing the blocks in hand. Press Ctrl-C again to stop at once.");
      await worker.close();
    });
}
