import type { Table } from "../tables/table.js";

/** A line, several lines or a table. What is absent or empty is dropped. */
export type Part = string | readonly string[] | Table | false | undefined;

/** Names come from users' files, and a control character in one could rewrite the screen. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "\uFFFD");
}

/** Parts set apart by blank lines. */
export function paragraphs(...parts: readonly Part[]): string {
  return parts
    .map((part) => linesOf(part).map(printable).join("\n"))
    .filter(Boolean)
    .join("\n\n");
}

function linesOf(part: Part): readonly string[] {
  if (!part) return [];
  if (typeof part === "string") return [part];
  return "rows" in part ? aligned(part) : part;
}

function aligned({ title, header, rows, footer }: Table): string[] {
  if (rows.length === 0) return [];
  const widths = header.map((name, j) => rows.reduce((width, cells) => Math.max(width, cells[j].length), name.length));
  const lines = [header, widths.map((width) => "-".repeat(width)), ...rows].map((cells) =>
    cells
      .map((cell, j) => (j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j])))
      .join("  ")
      .trimEnd(),
  );
  return [title ?? [], lines, footer ?? []].flat();
}
