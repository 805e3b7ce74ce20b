import { InputError, messageOf } from "@tailfolio/core-plugin";
import type { Redis, RedisOptions } from "ioredis";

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

const CONNECT_MS = 5000;
const RECONNECT_MS = 500;

/** A URL that cannot be read is not repeated in the message, since nobody can tell which part is its password. */
export function parseAddress({ url, password }: RedisAddress): Server {
  try {
    const parsed = new URL(url);
    const { protocol, host, hostname, port, pathname, search, hash } = parsed;
    if (!/^rediss?:$/.test(protocol) || !hostname || !/^\/?\d*$/.test(pathname) || search || hash)
      throw new TypeError();
    const options = {
      host: hostname.replace(/^\[|\]$/g, ""),
      port: Number(port || 6379),
      db: Number(pathname.slice(1)),
      username: decodeURIComponent(parsed.username) || undefined,
      password: decodeURIComponent(parsed.password) || password,
      tls: protocol === "rediss:" ? {} : undefined,
    };
    return { name: `${protocol}//${host}${pathname}`, options };
  } catch {
    throw new InputError(
      "The Redis URL cannot be read. Write it as redis://host:6379 or redis://user:password@host:6379/0, with any / ? # or % in the password percent-encoded.",
    );
  }
}

/** Fails at once if the server cannot be reached now. A connection that is lost later is restored for ever. */
export async function connect({ name, options }: Server): Promise<Redis> {
  const { Redis } = await import("ioredis");
  const redis = new Redis({
    ...options,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    disconnectTimeout: 0,
  });
  const failed = new Promise<never>((_, reject) => redis.on("error", reject));
  try {
    await within(CONNECT_MS, Promise.race([failed, redis.connect().then(() => redis.ping())]));
    return redis;
  } catch (error) {
    redis.disconnect();
    // No cause is attached: ioredis puts the failed command, with the password, in its errors.
    const reason = messageOf(error) || (error as NodeJS.ErrnoException).code;
    const remedy = /WRONGPASS|NOAUTH|NOPERM/.test(String(reason))
      ? "Check the user and the password."
      : "Check the URL, and that redis-server runs there.";
    throw new InputError(`Cannot reach Redis at ${name} (${reason}). ${remedy}`);
  }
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
