import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = process.env.TAILFOLIO_DATA ?? fileURLToPath(new URL("../../../shared/data", import.meta.url));

/** Market data may not be redistributed, so tests on it use `describe.skipIf(!hasRealData)`. CI requires it. */
export const hasRealData = existsSync(folder);
if (!hasRealData && process.env.TAILFOLIO_REQUIRE_DATA)
  throw new Error(`The real data is required, but ${folder} is absent.`);

export const realData = (path: string) => join(folder, path);
