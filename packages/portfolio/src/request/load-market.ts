// The files that instruments are valued on.
import { readLevels } from "@tailfolio/data";
import type { Loader, Loading } from "./files.js";
import { merged } from "./merge.js";
import type { Table } from "./option.js";

const levelsIn = async (use: unknown, { files, readOptions, extensions }: Loading): Promise<unknown> =>
  typeof use === "string" ? readLevels(await files.source(use), readOptions, extensions) : use;

/** Several files are several years or tenors of one curve. */
export const loadCurve: Loader = async (uses: readonly (Table | string)[], loading, key) => ({
  [key]: await Promise.all([...new Set(uses)].map((use) => levelsIn(use, loading))),
});

/** Each use is a table of paths by underlying. */
export const loadVolatilities: Loader = async (uses: readonly Table[], loading, key) => {
  const paths = Object.entries(merged(uses, key, loading.note));
  return {
    [key]: Object.fromEntries(
      await Promise.all(paths.map(async ([name, use]) => [name, await levelsIn(use, loading)])),
    ),
  };
};
