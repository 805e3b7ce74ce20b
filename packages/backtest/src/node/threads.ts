import { InputError } from "@tailfolio/core-plugin";
import { availableParallelism } from "node:os";
import { type Executor, type Session, type Work, inline } from "../blocks/executor.js";
import type { Block, Job } from "../blocks/job.js";
import { openPool } from "./thread-pool.js";
import type { WorkerData } from "./worker.js";

export interface ThreadOptions {
  /** Exactly this many; 1 is this thread. By default, one for each core, started once the study proves long enough. */
  readonly workers?: number;
  /** Never computes in this thread, even with one worker, for a caller that must answer its timers promptly. */
  readonly keepFree?: boolean;
  /** Called when threads start. */
  readonly onStart?: (workers: number) => void;
}

/** A study that has run this long, and has as long again to go, repays the start of threads. */
const PATIENCE_MS = 300;

/** Runs jobs on worker threads. */
export function threads({ workers, keepFree = false, onStart }: ThreadOptions = {}): Executor {
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1 && workers <= 256)) {
    throw new InputError(`The number of workers cannot be ${workers}. Give a whole number from 1 to 256.`, {
      code: "bad-option",
      options: ["workers"],
    });
  }
  return {
    open(work) {
      const data = workerDataOf(work);
      if (!data && (keepFree || (workers ?? 1) > 1)) {
        throw new InputError(
          "Worker threads load models by name, so each model must come from a plugin that has `module: import.meta.url`, with plain options. Add that, or use one worker.",
          { code: "unnamed-model", values: { workers: 1 } },
        );
      }
      const size = workers ?? availableParallelism();
      if (!data || (size === 1 && !keepFree)) return inline().open(work);
      const start = (count: number): Promise<Session> => {
        onStart?.(count);
        return openPool(data, count);
      };
      return workers === undefined && !keepFree
        ? new GrowingSession(work, (waiting) => start(Math.min(size, waiting)))
        : start(size);
    },
  };
}

function workerDataOf({ shipment, plugins }: Work): WorkerData | undefined {
  const located = plugins.flatMap(({ name, module }) => (module ? [{ name, module }] : []));
  return shipment && located.length === plugins.length ? { shipment, plugins: located } : undefined;
}

/** Starts in this thread, and hands the waiting jobs to a pool once that pays. */
class GrowingSession implements Session {
  readonly #waiting: { job: Job; onRebalance?: (done: number) => void; settle: (block: Promise<Block>) => void }[] = [];
  readonly #closing = new AbortController();
  readonly #timer = setInterval(() => this.#growIfWorthwhile(), PATIENCE_MS);
  readonly #opened = performance.now();
  #pool: Promise<Session> | undefined;
  #busy = false;
  #finished = 0;

  constructor(
    private readonly work: Work,
    private readonly startPool: (waiting: number) => Promise<Session>,
  ) {}

  run(job: Job, onRebalance?: (done: number) => void): Promise<Block> {
    if (this.#pool) return this.#pool.then((pool) => pool.run(job, onRebalance));
    return new Promise((settle) => {
      this.#waiting.push({ job, onRebalance, settle });
      if (!this.#busy) void this.#workHere();
    });
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#closing.abort();
    await (await this.#pool)?.close();
  }

  async #workHere(): Promise<void> {
    this.#busy = true;
    for (let next; !this.#closing.signal.aborted && (next = this.#waiting.shift()); this.#finished++) {
      const block = this.work.runHere(next.job, this.#closing.signal, next.onRebalance);
      next.settle(block);
      await block.catch(() => undefined);
    }
    this.#busy = false;
  }

  #growIfWorthwhile(): void {
    const perJob = (performance.now() - this.#opened) / Math.max(this.#finished, 1);
    if (perJob * this.#waiting.length < PATIENCE_MS) return;
    clearInterval(this.#timer);
    this.#pool = this.startPool(this.#waiting.length + 1);
    for (const { job, onRebalance, settle } of this.#waiting.splice(0)) settle(this.run(job, onRebalance));
  }
}
