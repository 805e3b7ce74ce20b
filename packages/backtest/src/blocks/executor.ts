import { type Plugin, createRegistry } from "@tailfolio/core-plugin";
import { costModels } from "../costs/models.js";
import type { Market } from "../study/market.js";
import type { Block, Job } from "./job.js";
import { type PortablePlan, resolvePlan } from "./plan.js";
import { type BlockRunner, blockRunner } from "./run-block.js";

/** All that another thread or machine needs besides the plugins. It holds data and names, and no code. */
export interface Shipment {
  /** Holds typed arrays, with NaN where a return is missing. */
  readonly market: Market;
  /** Plain JSON. */
  readonly plan: PortablePlan;
}

/** A study, as an executor sees it. */
export interface Work {
  /** Absent if a model comes from no plugin, and so exists only in this thread. */
  readonly shipment?: Shipment;
  readonly plugins: readonly Plugin[];
  /** A SHA-256 digest of the data, the plan and the versions. */
  readonly fingerprint: string;
  /** Runs a job in this thread. */
  readonly runHere: BlockRunner;
}

/** Decides where jobs run. */
export interface Executor {
  open(work: Work): Session | Promise<Session>;
}

export interface Session {
  /** May be called for many jobs at once; the session queues them. It may tell how many rebalances are done. */
  run(job: Job, onRebalance?: (done: number) => void): Promise<Block>;
  /** Called once, also after a failure or an abort. It drops the jobs that are left. */
  close(): void | Promise<void>;
}

/** The receiving end of a shipment. Refuses, with an `InputError`, a model that none of `plugins` defines. */
export function receiveShipment({ market, plan }: Shipment, plugins: readonly Plugin[]): BlockRunner {
  const registry = createRegistry([...plugins.filter(({ name }) => name !== costModels.name), costModels]);
  return blockRunner(market, resolvePlan(plan, registry), registry);
}

/** Runs one job after another in this thread. */
export function inline(): Executor {
  return {
    open({ runHere }) {
      const closing = new AbortController();
      let last: Promise<Block> | undefined;
      return {
        run: (job, onRebalance) => (last = Promise.resolve(last).then(() => runHere(job, closing.signal, onRebalance))),
        close: () => closing.abort(),
      };
    },
  };
}
