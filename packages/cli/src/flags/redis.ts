import { Option } from "commander";

export const REDIS_HELP = "as in redis://host:6379. TAILFOLIO_REDIS_PASSWORD may hold the password";

export const redisOption = (purpose: string): Option => new Option("--redis <url>", `${purpose}, ${REDIS_HELP}`);

/** A password in the environment stays out of the list of processes and the shell's history. */
export const redisAddress = (url: string): { url: string; password?: string } => ({
  url,
  password: process.env.TAILFOLIO_REDIS_PASSWORD || undefined,
});
