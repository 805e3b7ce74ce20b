// The files that a request names, on this machine.
import type { LoadedReturns } from "@tailfolio/data";
import { loadReturns, loadSource } from "@tailfolio/data/node";
import { type Files, listed } from "@tailfolio/portfolio/request";
import { statSync } from "node:fs";
import { readDocument } from "../document.js";

export function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    // Any text may be asked about, also one that is too long for a path.
    return false;
  }
}

export const DISK: Files = { exists: isFile, source: loadSource, document: readDocument, returns: loadReturns };

const MOST_KEPT = 4;

/** For a process that answers many requests: the last few tables are not read again until a file changes. */
export function rememberingDisk(): Files {
  const kept = new Map<string, LoadedReturns>();
  const stampOf = (path: string): unknown => {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() ? `${path} ${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : Math.random();
  };
  return {
    ...DISK,
    async returns(paths, options, extensions) {
      const stamps = [...paths, ...listed(options.exchangeRates)].map(stampOf);
      const key = JSON.stringify([stamps, options, extensions.readers?.map((each) => "name" in each && each.name)]);
      const table = kept.get(key) ?? (await loadReturns(paths, options, extensions));
      kept.delete(key);
      kept.set(key, table);
      if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value as string);
      return table;
    },
  };
}
