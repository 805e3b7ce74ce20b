import { InputError, messageOf } from "@tailfolio/core-plugin";
import type { Cluster, Redis, RedisOptions } from "ioredis";
import { isIP } from "node:net";

/** A single server, or one in cluster mode. */
export type Connection = Redis | Cluster;

export interface RedisAddress {
  /** `redis://user:password@host:port/database`, or `rediss://` for TLS. Only the host is required. */
  readonly url: string;
  /** For a URL that has none. */
  readonly password?: string;
}

export interface Server {
  /** The URL without its user and password, for messages. */
  readonly name: string;
  readonly options: RedisOptions;
}

/** What a failure of the server is about. */
export const REDIS = { code: "redis", options: ["redis"] } as const;

const CONNECT_MS = 5000;
const RECONNECT_MS = 500;
/** How long a command waits for another node of a cluster to take over. */
const FAILOVER_MS = 60_000;

/** A URL that cannot be read is not repeated in the message, since nobody can tell which part is its password. */
export function parseAddress({ url, password }: RedisAddress): Server {
  try {
    const parsed = new URL(url);
    const { protocol, host, hostname, port, pathname, search, hash } = parsed;
    if (!/^rediss?:$/.test(protocol) || !hostname || !/^\/?\d*$/.test(pathname) || search || hash)
      throw new TypeError();
    const address = hostname.replace(/^\[|\]$/g, "");
    const options = {
      host: address,
      port: Number(port || 6379),
      db: Number(pathname.slice(1)),
      username: decodeURIComponent(parsed.username) || undefined,
      password: decodeURIComponent(parsed.password) || password,
      // Hosted servers share an address, and tell their clients apart by this name. TLS allows no IP address as one.
      tls: protocol === "rediss:" ? { servername: isIP(address) ? undefined : address } : undefined,
    };
    return { name: `${protocol}//${host}${pathname}`, options };
  } catch {
    throw new InputError(
      "The Redis URL cannot be read. Write it as redis://host:6379 or redis://user:password@host:6379/0, with any / ? # or % in the password percent-encoded.",
      REDIS,
    );
  }
}

/** Fails at once if the server cannot be reached now. A connection that is lost later is restored for ever. */
export async function connect({ name, options }: Server): Promise<Connection> {
  const { Cluster, Redis } = await import("ioredis");
  const single = new Redis({
    ...options,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    disconnectTimeout: 0,
  });
  let redis: Connection = single;
  try {
    await open(single);
    if (!(await within(CONNECT_MS, single.info("cluster").catch(ignore)))?.includes("cluster_enabled:1")) return single;
    single.disconnect();
    const { host = "", port, username, password, tls } = options;
    redis = new Cluster([{ host, port }], {
      redisOptions: { username, password, tls, disconnectTimeout: 0 },
      lazyConnect: true,
      clusterRetryStrategy: () => RECONNECT_MS,
      retryDelayOnFailover: RECONNECT_MS,
      retryDelayOnClusterDown: RECONNECT_MS,
      maxRedirections: FAILOVER_MS / RECONNECT_MS,
      // A node that is alone does not know its own address.
      natMap: (node) => (node.startsWith(":") ? { host, port: Number(node.slice(1)) } : null),
    });
    await open(redis);
    return redis;
  } catch (error) {
    redis.disconnect();
    // No cause is attached: ioredis puts the failed command, with the password, in its errors.
    const reason = messageOf(error) || (error as NodeJS.ErrnoException).code;
    const remedy = /WRONGPASS|NOAUTH|NOPERM/.test(String(reason))
      ? "Check the user and the password."
      : "Check the URL, and that redis-server runs there.";
    throw new InputError(`Cannot reach Redis at ${name} (${reason}). ${remedy}`, REDIS);
  }
}

function open(redis: Connection): Promise<unknown> {
  const failed = new Promise<never>((_, reject) => redis.on("error", reject));
  return within(CONNECT_MS, Promise.race([failed, redis.connect().then(() => redis.ping())]));
}

/** Commands wait for as long as a connection is down, so whatever must not hang has a limit. */
export async function within<Result>(milliseconds: number, work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${milliseconds / 1000} s`)), milliseconds);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

export const ignore = (): void => {};
