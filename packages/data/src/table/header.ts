import { InputError } from "@tailfolio/core-plugin";
import { type Grid, isBlankRow, rowTexts } from "../formats/grid.js";
import { type Note, counted, info } from "../notes.js";
import type { TableStart } from "./locate.js";
import { fieldOf, namesDates, splitName, tickerRank } from "./vocabulary.js";

export interface Header {
  /** One for each column; "" where there is none. */
  readonly names: readonly string[];
  /** Where columns are named twice, by asset and by field (such as Close): each column's asset. `names` are the fields. */
  readonly assets?: readonly string[];
  /** All text above the values, which may say what they are. */
  readonly caption: string;
}

const MOST_HEADER_ROWS = 4;

/** Reads the rows from `first` to the start of the values: titles, then one or more rows of names. */
export function readHeader(
  grid: Grid,
  first: number,
  start: TableStart,
  given: number | undefined,
  note: Note,
): Header {
  const above = Array.from({ length: start.row - first }, (_, k) => first + k).filter((row) => !isBlankRow(grid, row));
  const caption = above.map((row) => rowTexts(grid, row).join(" ")).join("\n");
  if (given !== undefined && given > 0 && isBlankRow(grid, given - 1))
    throw new InputError(`Row ${given} is empty. Give the row with the column names.`, {
      code: "bad-option",
      options: ["headerRow"],
    });
  const rows = given === undefined ? headerRows(grid, above, start) : given > 0 ? [given - 1] : [];
  const width = Math.max(grid.width(start.row), ...rows.map((row) => grid.width(row)));
  const titles = above.filter((row) => row < (rows[0] ?? start.row)).length;
  if (titles > 0 && given === undefined)
    note(`Skipped ${counted(titles, "row")} of titles.`, info("table-layout", "headerRow"));
  if (rows.length === 0) return { names: Array<string>(width).fill(""), caption };

  const levels = rows.map((row) => {
    // A name may be wrapped over several lines of its cell.
    const texts = rowTexts(grid, row).map((text) => text.replace(/\s*[\r\n]\s*/g, " "));
    // R writes no header cell above its row names.
    const shifted = grid.delimiter && start.dateColumn === 0 && texts.length === width - 1;
    if (shifted && texts[0] !== "" && !namesDates(texts[0])) texts.unshift("");
    return Array.from({ length: width }, (_, column) => texts[column] ?? "");
  });
  const valuesOf = (level: string[]): string[] =>
    level.filter((text, column) => text !== "" && column !== start.dateColumn);
  const isLabelled = (level: string[]): boolean => {
    const label = level[start.dateColumn ?? 0];
    return namesDates(label) || tickerRank(label) === 2;
  };
  const score = (level: string[]): number => new Set(valuesOf(level)).size + (isLabelled(level) ? 0.5 : 0);
  const best = (among: string[][]): string[] => among.reduce((a, b) => (score(b) >= score(a) ? b : a));

  const named = levels.filter((level) => valuesOf(level).length > 0);
  const fields = named.findLast((level) => 2 * valuesOf(level).filter(fieldOf).length > valuesOf(level).length);
  const others = named.filter((level) => level !== fields);
  if (fields && others.length > 0) {
    const [names, assets] = [fields, best(others)].map((level) => fillMerged(level, start.dateColumn));
    const pairs = valuesOf(names.map((name, column) => name && `${name}\n${assets[column]}`));
    const isStacked =
      new Set(valuesOf(names)).size < pairs.length || tickerRank(best(others)[start.dateColumn ?? 0]) === 2;
    if (isStacked && new Set(pairs).size === pairs.length) return { names, assets, caption };
  }
  const names = fields ?? best(named.length > 0 ? named : levels);
  if (named.length > 1)
    note(`Took the column names from row ${rows[levels.indexOf(names)] + 1}.`, info("table-layout", "headerRow"));
  return { names, ...splitNames(names, start.dateColumn), caption };
}

/** The unbroken run of rows just above the values that have a cell over some column of values. */
function headerRows(grid: Grid, above: readonly number[], start: TableStart): number[] {
  const rows: number[] = [];
  const isOneColumn = grid.width(start.row) === 1;
  for (const row of above.slice(-MOST_HEADER_ROWS).reverse()) {
    const texts = rowTexts(grid, row);
    const isWide = isOneColumn
      ? rows.length === 0
      : texts.slice(1).some(Boolean) || (grid.width(start.row) === 2 && rows.length === 0 && texts.length === 1);
    const isDateLabel = rows.length === 0 && namesDates(texts[start.dateColumn ?? 0] ?? "");
    if (!(isWide || isDateLabel) || (rows.length > 0 && row !== rows[0] - 1)) break;
    if (rows.length > 0 && texts.length < grid.width(rows[0]) && grid.delimiter) break;
    rows.unshift(row);
  }
  return rows;
}

/** A merged cell has its text in its first column only. */
function fillMerged(level: readonly string[], dateColumn: number | undefined): string[] {
  let last = "";
  return level.map((text, column) => (column === dateColumn ? text : (last = text || last)));
}

/** Names like AAPL.Open and AAPL.Close, if all are such and they differ in the field. */
function splitNames(names: readonly string[], dateColumn: number | undefined): Partial<Header> {
  const parts: { asset: string; field: string }[] = [];
  for (const [column, name] of names.entries()) {
    const part = column === dateColumn || name === "" ? { asset: "", field: name } : !fieldOf(name) && splitName(name);
    if (!part) return {};
    parts.push(part);
  }
  const fields = new Set(parts.filter(({ asset }) => asset !== "").map(({ field }) => field));
  return fields.size > 1 ? { names: parts.map(({ field }) => field), assets: parts.map(({ asset }) => asset) } : {};
}
