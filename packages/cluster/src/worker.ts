import {
  InputError,
  type Plugin,
  createRegistry,
  findingOf,
  isTailfolioError,
  messageOf,
} from "@tailfolio/core-plugin";
import { threads } from "@tailfolio/backtest/node";
import { randomUUID } from "node:crypto";
import { availableParallelism, hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { REDIS, type RedisAddress, connect, ignore, parseAddress, within } from "./connection.js";
import {
  HEARTBEAT_MS,
  type Outcome,
  QUEUE,
  type Ticket,
  announceWorker,
  removeIdleQueue,
  sendReply,
  withdrawWorker,
} from "./protocol.js";
import { OpenStudies } from "./studies.js";

export interface WorkerOptions extends RedisAddress {
  /** All the code that it will run. A study that needs another plugin, or another version, is refused. */
  readonly plugins: readonly Plugin[];
  /** Blocks at once, each on a thread. Default: one for each core. */
  readonly threads?: number;
  /** If it falls silent for this long, its blocks go to other workers. Default 10. */
  readonly lockSeconds?: number;
  readonly log?: (message: string) => void;
  /** Told the time that each block took to compute. */
  readonly onBlock?: (seconds: number) => void;
}

export interface RunningWorker {
  /** Finishes the blocks in hand, and disconnects. */
  close(): Promise<void>;
}

/** A block that this many workers died on is probably what killed them. */
const MOST_STALLS = 3;
const FAREWELL_MS = 2000;

/** Takes blocks from the queue until it is closed. Resolves once it listens. */
export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  const { threads: size = availableParallelism(), lockSeconds = 10, log = ignore, onBlock } = options;
  const server = parseAddress(options);
  // This thread must stay free to renew the jobs' locks, however long one fit takes.
  const executor = threads({ workers: size, keepFree: true });
  if (!(lockSeconds >= 1 && lockSeconds <= 3600))
    throw new InputError(`The lock cannot last ${lockSeconds} seconds. Give a number from 1 to 3600.`, {
      code: "bad-option",
      options: ["lock"],
    });
  const { plugins } = createRegistry(options.plugins);
  const { Worker } = await import("bullmq");
  const redis = await connect(server);
  const studies = new OpenStudies(redis, plugins, executor, log);

  async function compute({ study, job }: Ticket, stalls: number): Promise<Outcome | undefined> {
    try {
      if (stalls >= MOST_STALLS)
        throw new InputError(`${stalls} workers died on one block. Check their memory and their logs.`, {
          code: "worker-stopped",
        });
      const session = await studies.get(study);
      const started = performance.now();
      const block = await session?.run(job);
      if (block) onBlock?.((performance.now() - started) / 1000);
      return block && { block };
    } catch (error) {
      if (stalls < MOST_STALLS && !studies.has(study)) return undefined;
      const message = `The worker on ${hostname()} cannot run the study. ${messageOf(error)}`;
      log(message);
      return { kind: isTailfolioError(error) ? error.kind : "plugin", finding: { ...findingOf(error), message } };
    }
  }

  const worker = new Worker<Ticket>(
    QUEUE.name,
    async ({ data, stalledCounter }) => {
      const outcome = await compute(data, stalledCounter);
      if (outcome) await sendReply(redis, data.study, { id: data.id, ...outcome });
    },
    {
      prefix: QUEUE.prefix,
      connection: redis,
      concurrency: size,
      lockDuration: Math.round(1000 * lockSeconds),
      stalledInterval: Math.round(500 * lockSeconds),
      maxStalledCount: 2 * MOST_STALLS,
      runRetryDelay: 2 * HEARTBEAT_MS,
    },
  );
  let lastProblem = "";
  const complain = (error: unknown): void => {
    const problem =
      redis.status === "ready"
        ? `Redis at ${server.name}: ${messageOf(error)}`
        : `Lost Redis at ${server.name}. Reconnecting.`;
    if (problem !== lastProblem) log((lastProblem = problem));
  };
  worker.on("error", complain).on("failed", (_, error) => complain(error));
  redis.on("ready", () => log((lastProblem = `Connected to ${server.name} again.`)));

  const id = randomUUID();
  const closing = new AbortController();
  async function beat(): Promise<void> {
    for (;;) {
      await sleep(HEARTBEAT_MS, undefined, { signal: closing.signal });
      await Promise.all([announceWorker(redis, id), studies.closeFinished()]).catch(complain);
    }
  }
  async function close(): Promise<void> {
    // Without Redis, the blocks in hand could not be handed in.
    await (redis.status === "ready" ? worker.close() : within(FAREWELL_MS, worker.close(true)).catch(ignore));
    closing.abort();
    await within(
      FAREWELL_MS,
      Promise.all([withdrawWorker(redis, id).then(() => removeIdleQueue(redis)), studies.closeAll()]),
    ).catch(ignore);
    redis.disconnect();
  }

  try {
    await Promise.all([worker.waitUntilReady(), announceWorker(redis, id)]);
  } catch (error) {
    await close();
    throw new InputError(`Redis at ${server.name} refuses the worker: ${messageOf(error)}`, REDIS);
  }
  beat().catch(ignore);
  log(`Listening at ${server.name} with ${size} thread${size > 1 ? "s" : ""}.`);
  return { close };
}
