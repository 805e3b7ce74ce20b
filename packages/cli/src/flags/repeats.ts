// A flag that is given twice loses nothing in silence: maps and lists merge, and a value that is replaced gets a note.
import type { Command } from "commander";

const notes = new WeakMap<Command, string[]>();

/** What the user should know of how the flags were read. Readers of flags add to it, so take it after them. */
export function flagNotes(command: Command): string[] {
  if (!notes.has(command)) notes.set(command, []);
  return notes.get(command) as string[];
}

const show = (value: unknown): string => (typeof value === "object" ? JSON.stringify(value) : String(value));

export function noteConflict(command: Command, what: string, earlier: unknown, later: unknown): void {
  const note = `${what} is given as ${show(earlier)} and as ${show(later)}. The last, ${show(later)}, is used.`;
  if (show(earlier) !== show(later) && !flagNotes(command).includes(note)) flagNotes(command).push(note);
}

/** Notes each flag of one value that is given again with another. Call it when the command has all its flags. */
export function watchRepeats(command: Command): void {
  for (const option of command.options) {
    let earlier: unknown;
    command.on(`option:${option.name()}`, () => {
      const value: unknown = command.getOptionValue(option.attributeName());
      if (earlier !== undefined && typeof value !== "object")
        noteConflict(command, `--${option.name()}`, earlier, value);
      earlier = value;
    });
  }
}

const isTable = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Tables merge at every depth, and lists are joined. Of two other values the later wins, and `onConflict` is told. */
export function mergeDeeply<Table extends object>(
  parts: readonly Table[],
  onConflict: (path: string, earlier: unknown, later: unknown) => void = () => undefined,
): Table {
  const merge = (earlier: unknown, later: unknown, path: readonly string[]): unknown => {
    if (earlier === undefined || later === undefined) return later === undefined ? earlier : later;
    if (Array.isArray(earlier) && Array.isArray(later))
      return [...earlier, ...later.filter((item) => !earlier.some((other) => show(other) === show(item)))];
    if (!isTable(earlier) || !isTable(later)) {
      onConflict(path.join("."), earlier, later);
      return later;
    }
    const merged = new Map<string, unknown>(Object.entries(earlier));
    for (const [key, value] of Object.entries(later)) merged.set(key, merge(merged.get(key), value, [...path, key]));
    return Object.fromEntries(merged);
  };
  return parts.reduce((merged, part) => merge(merged, part, []) as Table, {} as Table);
}

/** The tables of several uses of `flag` as one. */
export function mergeTables<Table extends object>(command: Command, flag: string, parts: readonly Table[]): Table {
  return mergeDeeply(parts, (path, earlier, later) => noteConflict(command, `In ${flag}, ${path}`, earlier, later));
}
