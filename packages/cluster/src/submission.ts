import type { Block, Job, Session } from "@tailfolio/backtest";
import { InputError, isTailfolioError, messageOf } from "@tailfolio/core-plugin";
import { errorOfKind } from "@tailfolio/core-plugin/engine";
import type { Queue } from "bullmq";
import { randomUUID } from "node:crypto";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { type Connection, REDIS, ignore, within } from "./connection.js";
import {
  HEARTBEAT_MS,
  type Reply,
  STUDY_MS,
  type Ticket,
  countWorkers,
  removeIdleQueue,
  repliesKey,
  studyKey,
} from "./protocol.js";

interface Setting {
  readonly redis: Connection;
  readonly queue: Queue<Ticket>;
  /** The packed study. */
  readonly fields: Record<string, Buffer>;
  readonly server: string;
  readonly waitSeconds: number;
  readonly log: (message: string) => void;
}

interface Waiter {
  readonly ticket: Ticket;
  resolve(block: Block): void;
  reject(error: unknown): void;
}

/** An empty queue for this many heartbeats, while blocks are still owed, means that their replies were lost. */
const IDLE_BEATS = 4;
const MOST_RESENDS = 3;
const REPLIES_AT_ONCE = 100;
const CLEANUP_MS = 2000;

/**
 * One study on the queue. A block depends on its job alone, so whatever may have been lost is simply sent again, and
 * the first reply counts.
 */
export class Submission implements Session {
  readonly #study = randomUUID();
  readonly #waiters = new Map<number, Waiter>();
  readonly #closing = new AbortController();
  /** Blocks on the list of replies, and so can serve nothing else. */
  readonly #listener: Connection;
  readonly #watchdog = setInterval(() => this.#checkPatience(), HEARTBEAT_MS);
  #unsent: Ticket[] = [];
  #sending: Promise<void>;
  #tickets = 0;
  #resends = 0;
  /** Counted in heartbeats and not by the clock, so that a laptop that wakes from sleep does not give up. */
  #beatsWithout = { redis: 0, workers: 0 };

  constructor(private readonly setting: Setting) {
    setting.queue.on("error", ignore);
    this.#listener = (setting.redis as { duplicate(): Connection }).duplicate();
    this.#listener.on("error", ignore);
    this.#sending = this.#upload();
    for (const task of [this.#sending, this.#listen(), this.#beat()]) task.catch((error) => this.#fail(error));
  }

  run(job: Job): Promise<Block> {
    return new Promise((resolve, reject) => {
      this.#closing.signal.throwIfAborted();
      const ticket = { study: this.#study, id: this.#tickets++, job };
      this.#waiters.set(ticket.id, { ticket, resolve, reject });
      this.#send(ticket);
    });
  }

  async close(): Promise<void> {
    const { redis, queue } = this.setting;
    this.#closing.abort();
    clearInterval(this.#watchdog);
    const cleanUp = async (): Promise<void> => {
      await this.#sending.catch(ignore);
      await redis.del(studyKey(this.#study), repliesKey(this.#study));
      await Promise.all([...this.#waiters.keys()].map((id) => queue.remove(this.#jobId(id))));
      await removeIdleQueue(redis);
    };
    // What is not removed now expires, or is dropped by the next worker. Each job is allowed a millisecond.
    const patience = CLEANUP_MS + (redis.status === "ready" ? this.#waiters.size : 0);
    await within(patience, cleanUp()).catch(ignore);
    this.#listener.disconnect();
    redis.disconnect();
    await within(CLEANUP_MS, queue.close()).catch(ignore);
  }

  /** The queue takes no second job of the same id, so sending again never doubles one that is still there. */
  #jobId(id: number): string {
    return `${this.#study}-${id}`;
  }

  async #upload(): Promise<void> {
    const key = studyKey(this.#study);
    const steps = await this.setting.redis.multi().hset(key, this.setting.fields).pexpire(key, STUDY_MS).exec();
    for (const [error] of steps ?? []) if (error) throw error;
  }

  /** The tickets of one turn of the event loop go in one request. */
  #send(ticket: Ticket): void {
    if (this.#unsent.push(ticket) > 1) return;
    this.#sending = this.#sending.then(async () => {
      await nextTurn();
      const jobs = this.#unsent.map((data) => ({ name: "block", data, opts: { jobId: this.#jobId(data.id) } }));
      this.#unsent = [];
      await this.setting.queue.addBulk(jobs);
    });
    this.#sending.catch((error) => this.#fail(error));
  }

  async #listen(): Promise<void> {
    const key = repliesKey(this.#study);
    while (!this.#closing.signal.aborted) {
      const first = await this.#listener.blpop(key, 5);
      if (!first) continue;
      this.#receive(first[1]);
      for (const text of (await this.#listener.lpop(key, REPLIES_AT_ONCE)) ?? []) this.#receive(text);
    }
  }

  #receive(text: string): void {
    const reply = JSON.parse(text) as Reply;
    if (!("block" in reply)) return this.#stop(errorOfKind(reply.kind, reply.finding.message, reply.finding));
    this.#resends = 0;
    this.#waiters.get(reply.id)?.resolve(reply.block);
    this.#waiters.delete(reply.id);
  }

  async #beat(): Promise<void> {
    const { redis, queue, server, waitSeconds, log } = this.setting;
    await this.#sending;
    for (let idle = 0, known = -1; ; await sleep(HEARTBEAT_MS, undefined, { signal: this.#closing.signal })) {
      const [isKept, workers, queued, unread] = await Promise.all([
        redis.pexpire(studyKey(this.#study), STUDY_MS),
        countWorkers(redis),
        queue.getJobCountByTypes("waiting", "active"),
        redis.llen(repliesKey(this.#study)),
      ]);
      this.#closing.signal.throwIfAborted();
      this.#beatsWithout = { redis: 0, workers: workers > 0 ? 0 : this.#beatsWithout.workers };
      if (workers !== known)
        log(
          workers > 0
            ? `Running on ${workers} worker${workers > 1 ? "s" : ""} at ${server}.`
            : `Waiting up to ${waitSeconds} s for a worker at ${server}.`,
        );
      known = workers;
      idle = queued + unread === 0 && this.#waiters.size > 0 ? idle + 1 : 0;
      if (isKept && idle < IDLE_BEATS) continue;
      idle = 0;
      if (++this.#resends > MOST_RESENDS) throw new Error("it keeps losing the study or its results");
      if (!isKept) await this.#upload();
      for (const { ticket } of this.#waiters.values()) this.#send(ticket);
    }
  }

  #checkPatience(): void {
    const { server, waitSeconds } = this.setting;
    const isOver = (what: "redis" | "workers"): boolean =>
      this.#beatsWithout[what]++ * HEARTBEAT_MS > 1000 * waitSeconds;
    const isAnswering = this.#beatsWithout.redis < 2;
    if (isOver("redis"))
      this.#stop(
        new InputError(
          `Redis at ${server} has not answered for ${waitSeconds} s. Check that it runs, or allow a slow link more time.`,
          { code: "redis", options: ["redisWait"] },
        ),
      );
    else if (isAnswering && isOver("workers"))
      this.#stop(
        new InputError(
          `No worker has listened at ${server} for ${waitSeconds} s. Start "tailfolio worker" for that server on at least one machine, and run the study again.`,
          { code: "no-worker" },
        ),
      );
  }

  #fail(error: unknown): void {
    const problem = `Redis at ${this.setting.server} cannot run the study: ${messageOf(error).replace(/\.$/, "")}. Check its version (6.2 or later), its memory and the user's rights.`;
    this.#stop(isTailfolioError(error) ? error : new InputError(problem, REDIS));
  }

  #stop(reason: unknown): void {
    if (this.#closing.signal.aborted) return;
    this.#closing.abort(reason);
    clearInterval(this.#watchdog);
    for (const waiter of this.#waiters.values()) waiter.reject(reason);
  }
}
