import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/**
 * The path of a program that some tests need, from a variable such as CHROMIUM or REDIS_SERVER, or else from the PATH.
 * Without it those tests are skipped, except in CI.
 */
export function findProgram(name) {
  const variable = name.toUpperCase().replace("-", "_");
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  const path = process.env[variable] ?? onPath.find((candidate) => existsSync(candidate));
  if (!path && process.env.TAILFOLIO_REQUIRE_DATA)
    throw new Error(`${name} is required. Put it on the PATH, or name it in ${variable}.`);
  return path;
}
