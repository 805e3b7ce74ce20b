// The entry point of a worker thread. It is sent the study once, and then only jobs.
import { type FailureKind, type Finding, findingOf, isTailfolioError } from "@tailfolio/core-plugin";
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

/** A thrown error would reach the other thread as its message alone. */
export type Outcome = { readonly block: Block } | { readonly kind: FailureKind; readonly finding: Finding };

export async function run({ job, done }: Task): Promise<Outcome> {
  try {
    const runBlock = await (runner ??= prepare(workerData as WorkerData));
    return { block: await runBlock(job, undefined, (count) => Atomics.store(done, 0, count)) };
  } catch (error) {
    if (isTailfolioError(error)) return { kind: error.kind, finding: findingOf(error) };
    throw error;
  }
}
