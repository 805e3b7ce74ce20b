// The entry point of a worker thread. It is sent the study once, and then only jobs.
import { workerData } from "piscina";
import { type Shipment, receiveShipment } from "../blocks/executor.js";
import type { Block, Job } from "../blocks/job.js";
import type { BlockRunner } from "../blocks/run-block.js";
import { loadPlugins } from "./load-plugins.js";

export interface WorkerData {
  readonly shipment: Shipment;
  readonly plugins: readonly { readonly name: string; readonly module: string }[];
}

export interface Task {
  readonly job: Job;
  /** In shared memory: how many of its rebalances are done. */
  readonly done: Int32Array;
}

async function prepare({ shipment, plugins }: WorkerData): Promise<BlockRunner> {
  const loaded = await Promise.all(
    plugins.map(async ({ name, module }) => (await loadPlugins(module)).filter((plugin) => plugin.name === name)),
  );
  return receiveShipment(shipment, loaded.flat());
}

let runner: ReturnType<typeof prepare> | undefined;

export async function run({ job, done }: Task): Promise<Block> {
  return (await (runner ??= prepare(workerData as WorkerData)))(job, undefined, (count) =>
    Atomics.store(done, 0, count),
  );
}
