// The files of the work, in the place of a disk.
import { InputError, suggest } from "@tailfolio/core-plugin";
import { type LoadedReturns, readReturns } from "@tailfolio/data";
import { type Files, listed, parseDocument } from "@tailfolio/portfolio/request";
import type { DataFile } from "../work.js";

/** Keeps the values for the latest few keys. */
export function recent<Value>(most = 1): (key: string, make: () => Value) => Value {
  const kept = new Map<string, Value>();
  return (key, make) => {
    const value = kept.get(key) ?? make();
    kept.delete(key);
    kept.set(key, value);
    if (kept.size > most) kept.delete(kept.keys().next().value as string);
    return value;
  };
}

const tables = recent<Promise<LoadedReturns>>(3);

export function filesOf(dropped: readonly DataFile[]): Files {
  const byName = new Map(dropped.map((file) => [file.name, file]));
  const source = async (name: string): Promise<{ name: string; content: Uint8Array }> => {
    const file = byName.get(name);
    if (!file) throw new InputError(`No file called "${name}" has been added. ${suggest(name, [...byName.keys()])}`);
    return { name, content: new Uint8Array(await file.content.arrayBuffer()) };
  };
  return {
    exists: (name) => byName.has(name),
    source,
    document: async (name, what) => parseDocument(await import("yaml"), (await source(name)).content, name, what),
    returns(paths, options, extensions) {
      const names = [...paths, ...listed(options.exchangeRates)];
      const key = JSON.stringify([names.map((name) => [name, byName.get(name)?.id]), options]);
      return tables(key, async () => readReturns(await Promise.all(names.map(source)), options, extensions));
    },
  };
}
