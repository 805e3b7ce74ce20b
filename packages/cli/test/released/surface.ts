// How the command line's surface is recorded and read again.

export const flagsIn = (help) => [...new Set(help.match(/(?<=^ {2}(?:-\w, )?)--[a-z-]+|(?<=^ {2})-\w(?=,)/gm))].sort();

/** Every path of keys with the type of its value. The items of a list share a path. */
export function keysIn(value, path = "") {
  if (value === null) return [];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  const inner = Object.entries(value).flatMap(([key, item]) =>
    keysIn(item, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
  return [...new Set(inner)].sort();
}

/** The names under each entry point's heading of an api.md. */
export function exportsIn(report) {
  const sections = report.split(/^## /m).filter((section) => /^(@tailfolio|tailfolio)/.test(section));
  return Object.fromEntries(sections.map((section) => [section.split("\n")[0], section.match(/(?<=^- ).+/gm) ?? []]));
}
