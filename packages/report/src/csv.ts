import { deskTables, recordRows } from "./desk-csv.js";
import { inChunks } from "./json/write.js";
import { fitTables, optimizeTables, riskTables } from "./one-window-csv.js";
import type { AnyResult } from "./results.js";
import { type LongTable, studyTables } from "./study-csv.js";

type Cell = string | number | null | undefined;
type Rows = readonly (readonly Cell[])[];

/** A result's tables by file name, in full precision and decimal returns. Each gives its text in chunks. */
export function csvFiles(result: AnyResult): [name: string, chunks: () => Iterable<string>][] {
  return tablesOf(result).map(([name, table]) => [`${name}.csv`, () => inChunks(linesOf(table))]);
}

/** Those that have a row. */
export function tablesOf(result: AnyResult): (readonly [name: string, table: LongTable])[] {
  return Object.entries(allTables(result)).flatMap(([name, table]) => {
    const long = table && ("rows" in table ? table : table.length > 1 && asLong(table));
    return long ? [[name, long] as const] : [];
  });
}

function allTables(result: AnyResult): Record<string, Rows | LongTable | undefined> {
  switch (result.command) {
    case "backtest":
      return studyTables(result);
    case "fit":
      return fitTables(result);
    case "risk":
      return { ...riskTables(result), ...deskTables(result) };
    case "test-var":
      return { record: recordRows(result.record) };
    case "optimize":
      return optimizeTables(result);
  }
}

const asLong = (rows: Rows): LongTable => ({
  names: rows.flat().filter((cell) => typeof cell === "string"),
  rows: () => rows,
});

function* linesOf({ names, rows }: LongTable): Generator<string> {
  // Without a byte-order mark, Excel reads other letters in the local code page.
  if (names.some((name) => /[^\0-\x7f]/.test(name))) yield "\uFEFF";
  for (const cells of rows()) yield `${cells.map(csvCell).join(",")}\n`;
}

function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return Number.isFinite(cell) ? String(cell) : "";
  // A spreadsheet would run text that starts like a formula, even in quotes.
  const text = /^\s*[=+\-@＝＋－＠]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
