// An option that is given twice loses nothing in silence: tables and lists merge, and a value that is replaced gets a note.
import type { Note } from "@tailfolio/core-plugin";
import { isTable } from "./option.js";

const show = (value: unknown): string => (typeof value === "object" ? JSON.stringify(value) : String(value));

/** Tables merge at every depth, and lists are joined. Of two other values the later wins, with a note about `option`. */
export function merged<Value>(values: readonly Value[], option: string, note?: Note): Value {
  const merge = (earlier: unknown, later: unknown, path: readonly string[]): unknown => {
    if (earlier === undefined || later === undefined) return later === undefined ? earlier : later;
    // To switch on what a table has set up changes nothing.
    if (later === true && isTable(earlier)) return earlier;
    if (Array.isArray(earlier) && Array.isArray(later)) {
      const seen = new Set(earlier.map(show));
      return [...earlier, ...later.filter((item) => !seen.has(show(item)))];
    }
    if (isTable(earlier) && isTable(later)) {
      const all = new Map<string, unknown>(Object.entries(earlier));
      for (const [key, value] of Object.entries(later)) all.set(key, merge(all.get(key), value, [...path, key]));
      return Object.fromEntries(all);
    }
    const [first, last, what] = [show(earlier), show(later), path.join(".") || option];
    const about = { code: "given-twice", options: [option] };
    if (first !== last) note?.(`${what} is given as ${first} and as ${last}. The last, ${last}, is used.`, about);
    return later;
  };
  return values.reduce((all, value) => merge(all, value, []), undefined as unknown) as Value;
}
