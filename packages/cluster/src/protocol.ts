// What a submitter and its workers keep in Redis. All of it is data: names and numbers, and never a path or code.
import { type Block, type Job, type Shipment, runtime } from "@tailfolio/backtest";
import type { FailureKind, Finding, Plugin, Returns } from "@tailfolio/core-plugin";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Connection } from "./connection.js";

/** The braces are a hash tag. It keeps all keys on one node of a cluster, as a script that touches several needs. */
const PREFIX = "tailfolio:{queue}";
export const QUEUE = { name: "blocks", prefix: PREFIX } as const;
export const studyKey = (study: string): string => `${PREFIX}:study:${study}`;
export const repliesKey = (study: string): string => `${PREFIX}:replies:${study}`;
const WORKERS_KEY = `${PREFIX}:workers`;

/** Both sides show that they are alive this often. */
export const HEARTBEAT_MS = 500;
/** A study expires this long after its submitter's last heartbeat, and workers then drop its jobs. */
export const STUDY_MS = 20_000;
const PRESENCE_MS = 5000;

/** The data of a job in the queue. */
export interface Ticket {
  readonly study: string;
  readonly id: number;
  readonly job: Job;
}

export type Outcome = { readonly block: Block } | { readonly kind: FailureKind; readonly finding: Finding };
export type Reply = Outcome & { readonly id: number };

/** The runner, the runtime, and then each plugin in order, with its version. */
export type Versions = readonly (readonly [name: string, version: string])[];

export function versionsOf(plugins: readonly Plugin[]): Versions {
  const runner = createRequire(import.meta.url)("@tailfolio/backtest/package.json") as {
    name: string;
    version: string;
  };
  return [
    [runner.name, runner.version],
    ["the runtime", runtime()],
    ...plugins.map((plugin) => [plugin.name, versionOf(plugin)] as const),
  ];
}

/** A local file that has no version is known by its contents. */
function versionOf({ version, module }: Plugin): string {
  if (version !== undefined || !module?.startsWith("file:")) return version ?? "unknown";
  const code = readFileSync(new URL(module), "utf8").replaceAll("\r\n", "\n");
  return `sha256:${createHash("sha256").update(code).digest("hex").slice(0, 12)}`;
}

/** A table without its numbers. */
type Outline = Omit<Returns, "values" | "side">;

const outlineOf = ({ assets, dates, kind, periodsPerYear }: Returns): Outline => ({
  assets,
  dates,
  kind,
  periodsPerYear,
});

/** A study as the fields of a hash. The numbers go as bytes, which keeps every bit, and NaN. */
export function packStudy({ market, plan }: Shipment, versions: Versions): Record<string, Buffer> {
  const { returns } = market;
  const tables = Object.entries(returns.side ?? {});
  const side = tables.map(([name, table]) => [name, outlineOf(table)]);
  const bytesOf = (data: Float64Array): Buffer => Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  return {
    versions: Buffer.from(JSON.stringify(versions)),
    description: Buffer.from(JSON.stringify({ plan, table: outlineOf(returns), side })),
    returns: bytesOf(returns.values.data),
    riskFree: bytesOf(market.riskFree),
    ...Object.fromEntries(tables.map(([, table], k) => [`side${k}`, bytesOf(table.values.data)])),
  };
}

/** Read before the rest, whose form may differ between versions. */
export const unpackVersions = (fields: Record<string, Buffer>): Versions =>
  JSON.parse(fields.versions.toString()) as Versions;

export function unpackShipment(fields: Record<string, Buffer>): Shipment {
  const { plan, table, side } = JSON.parse(fields.description.toString()) as {
    plan: Shipment["plan"];
    table: Outline;
    side: [name: string, Outline][];
  };
  // A copy, since a Buffer need not start at a multiple of eight bytes.
  const numbersOf = (bytes: Buffer): Float64Array => new Float64Array(new Uint8Array(bytes).buffer);
  const filled = (outline: Outline, bytes: Buffer): Returns => ({
    ...outline,
    values: { rows: outline.dates.length, columns: outline.assets.length, data: numbersOf(bytes) },
  });
  const tables = side.map(([name, outline], k) => [name, filled(outline, fields[`side${k}`])]);
  const returns = { ...filled(table, fields.returns), ...(side.length > 0 && { side: Object.fromEntries(tables) }) };
  return { plan, market: { returns, riskFree: numbersOf(fields.riskFree) } };
}

/** By the clock of the node that has the keys, since the machines' clocks may differ. */
async function now(redis: Connection): Promise<number> {
  const [seconds, microseconds] = (await redis.eval('return redis.call("time")', 1, WORKERS_KEY)) as string[];
  return 1000 * Number(seconds) + Number(microseconds) / 1000;
}

export async function announceWorker(redis: Connection, worker: string): Promise<void> {
  const time = await now(redis);
  await redis.zadd(WORKERS_KEY, time + PRESENCE_MS, worker);
  await redis.zremrangebyscore(WORKERS_KEY, "-inf", time);
}

export const withdrawWorker = (redis: Connection, worker: string): Promise<unknown> => redis.zrem(WORKERS_KEY, worker);

export const countWorkers = async (redis: Connection): Promise<number> =>
  redis.zcount(WORKERS_KEY, await now(redis), "+inf");

/** Hands in a reply, unless the study is over: nobody would read or remove it then. */
export async function sendReply(redis: Connection, study: string, reply: Reply): Promise<void> {
  const script = `if redis.call("exists", KEYS[1]) == 1 then
    redis.call("rpush", KEYS[2], ARGV[1])
    redis.call("pexpire", KEYS[2], ARGV[2])
  end`;
  await redis.eval(script, 2, studyKey(study), repliesKey(study), JSON.stringify(reply), STUDY_MS);
}

/** Removes the queue's own keys if it has no job and no worker. The next to use it makes them again. */
export async function removeIdleQueue(redis: Connection): Promise<void> {
  const keysOf = (names: string): string[] => names.split(" ").map((name) => `${QUEUE.prefix}:${QUEUE.name}:${name}`);
  const keys = [...keysOf("wait active"), WORKERS_KEY, ...keysOf("meta id events marker stalled-check stalled")];
  const script = `if redis.call("exists", KEYS[1], KEYS[2]) == 0 and redis.call("zcount", KEYS[3], ARGV[1], "+inf") == 0 then
    redis.call("del", unpack(KEYS, 3))
  end`;
  await redis.eval(script, keys.length, ...keys, await now(redis));
}
