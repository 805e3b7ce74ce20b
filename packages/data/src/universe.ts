// Who may be held when: spells of membership, a table of dates by assets, or the list of each date.
import { matrix } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { isoDate } from "./calendar.js";
import { readCells } from "./companion.js";
import type { Source } from "./dataset.js";
import { type DatedValues, datedValuesIn } from "./dated-values.js";
import { type Grid, gridOfRows, rowTexts } from "./formats/grid.js";
import { rowsOf } from "./formats/json.js";
import type { ReadExtensions } from "./formats/open.js";
import { checkLimit } from "./limits.js";
import { type Note, Notes, type Remarks, info, quoted } from "./notes.js";
import type { ReadOptions } from "./options.js";
import type { TableData } from "./read.js";
import { looksLikeDate } from "./table/date-spellings.js";
import { readDates } from "./table/dates.js";
import { isMissing, parseNumber } from "./table/numbers.js";
import { type Records, readRecords } from "./table/records.js";
import { namesDates, normalName, tickerRank } from "./table/vocabulary.js";

/** 1 for a member, from each date on which the members change. */
export interface DatedUniverse extends DatedValues {
  /** Whether it lists spells, whose ends are stated. A table of dates may simply be out of date. */
  readonly hasSpells?: boolean;
}

const SEARCHED_ROWS = 30;
const FROM = /^(date|valid|member|mbr|effective)?(from|start|begin|added|entry|joined|in|since|von)(date|dt|on)?$/;
const TO =
  /^(date|valid|member|mbr|effective)?(to|end|ending|thru|through|until|removed|exit|left|out|bis)(date|dt|on)?$/;
const [YES, NO] = [/^(true|yes|y|x|wahr)$/i, /^(false|no|n|falsch)$/i];
/** Before any price. */
const ALWAYS = -354_285;

/**
 * Reads a universe: rows of name, from and to, both included and either empty; a table of dates by assets, with 1, a
 * weight or "true" for a member; or rows of a date and its members.
 * @param assets Tells the column of names.
 * @throws InputError if a date cannot be read, or a spell ends before it starts.
 * @example
 * ```ts
 * import { readUniverse } from "@tailfolio/data";
 *
 * const content = "name,from,to\nA,,2023-06-30\nB,2023-07-01,\n";
 * const { dates, values } = await readUniverse({ name: "members.csv", content }, ["A", "B"]);
 * console.log(dates, values.data);
 * ```
 */
export function readUniverse(
  source: Source,
  assets: readonly string[],
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<DatedUniverse & Remarks> {
  return readCells(source, options, extensions, (grid, own, note) => universeIn(grid, assets, own, note));
}

/** `readUniverse` for a table in memory. */
export function universeFromTable(table: TableData, assets: readonly string[]): DatedUniverse & Remarks {
  const notes = new Notes();
  return { ...universeIn(gridOfRows(rowsOf(table)), assets, { dating: "day" }, notes.general), ...notes.said() };
}

function universeIn(grid: Grid, assets: readonly string[], options: ReadOptions, note: Note): DatedUniverse {
  const top = Array.from({ length: Math.min(grid.rows, SEARCHED_ROWS) }, (_, row) => rowTexts(grid, row));
  const has = (names: readonly string[], pattern: RegExp): boolean =>
    names.some((name) => pattern.test(normalName(name)));
  const isSpells = (cells: readonly string[]): boolean =>
    (has(cells, FROM) && (has(cells, TO) || cells.some(tickerRank))) ||
    (cells.length === 3 &&
      assets.includes(cells[0]) &&
      cells.slice(1).every((cell) => cell === "" || looksLikeDate(cell)));
  if (top.some(isSpells)) {
    note("Each row was read as a spell of membership, with both of its dates included.", info("table-layout"));
    return { ...fromSpells(readRecords(grid, assets, options), grid, options, note), hasSpells: true };
  }
  const header = top.findIndex((names) => names.some(namesDates) && names.some(tickerRank));
  const table = datedValuesIn(header < 0 ? withFlagsAsNumbers(grid) : listedMembers(grid, header), options, note);
  const { data } = table.values;
  data.forEach((value, k) => (data[k] = Number(value > 0 || value < 0)));
  return table;
}

function fromSpells({ header, rows, nameColumn }: Records, grid: Grid, options: ReadOptions, note: Note): DatedValues {
  const others = header.flatMap((_, j) => (j === nameColumn ? [] : [j]));
  const [from, to] = [FROM, TO].map((pattern, k) =>
    header.some(Boolean) ? others.find((j) => pattern.test(normalName(header[j]))) : others[k],
  );
  if (to === undefined && others.some((j) => j !== from && rows.some(({ cells }) => looksLikeDate(cells[j]))))
    throw new InputError('It has a second column of dates, which may end the spells. Name it "to", or remove it.', {
      code: "table-not-understood",
    });
  const textOf = ({ cells }: Records["rows"][number], column: number | undefined): string => {
    const text = column === undefined ? "" : cells[column];
    return isMissing(text) || /9999|^(present|current|now|today)$/i.test(text) ? "" : text;
  };
  const texts = [...new Set(rows.flatMap((row) => [textOf(row, from), textOf(row, to)]))].filter(Boolean);
  const rowOf = (index: number): number => rows.find(({ cells }) => cells.includes(texts[index]))?.row ?? 0;
  const { days } = texts.length > 0 ? readDates(texts, rowOf, options, grid.dateSystem, note) : { days: [] };
  const dayOf = new Map(texts.map((text, index) => [text, days[index]]));
  const spells = rows.map((row) => {
    const [first, last] = [dayOf.get(textOf(row, from)) ?? ALWAYS, dayOf.get(textOf(row, to)) ?? Infinity];
    if (first <= last) return { name: row.name, first, end: last + 1 };
    throw new InputError(
      `In row ${row.row}, ${row.name} leaves on ${isoDate(last)}, before it enters. Correct the dates.`,
      {
        code: "bad-date",
        assets: [row.name],
      },
    );
  });
  const changes = [...new Set(spells.flatMap(({ first, end }) => [first, end]))]
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const positions = new Map(changes.map((day, t) => [day, t]));
  const columns = new Map([...new Set(spells.map(({ name }) => name))].map((name, j) => [name, j]));
  checkLimit("values", changes.length * columns.size);
  const values = matrix(changes.length, columns.size);
  for (const { name, first, end } of spells)
    for (let t = positions.get(first) as number; changes[t] < end; t++)
      values.data[t * columns.size + (columns.get(name) as number)] = 1;
  return { assets: [...columns.keys()], dates: changes.map(isoDate), values };
}

const flagOf = (text: string): string => (YES.test(text) ? "1" : NO.test(text) ? "0" : text);

/** Below the header, where X and Y are tickers. */
function withFlagsAsNumbers(grid: Grid): Grid {
  const isDated = (row: number): boolean => /^\d/.test(grid.text(row, 0)) || looksLikeDate(grid.text(row, 0));
  return {
    ...{ rows: grid.rows, delimiter: grid.delimiter, dateSystem: grid.dateSystem },
    width: (row) => grid.width(row),
    text: (row, column) => (isDated(row) ? flagOf(grid.text(row, column)) : grid.text(row, column)),
    plainNumber: (row, column, mark) => grid.plainNumber(row, column, mark),
    isTyped: (row, column) => grid.isTyped(row, column),
  };
}

/** Rows of a date and a ticker, or of a date and a list of them, perhaps with a flag or a weight. */
function listedMembers(grid: Grid, header: number): Grid {
  const names = rowTexts(grid, header);
  const date = names.findIndex(namesDates);
  const ticker = names.findIndex((name) => tickerRank(name) === Math.max(...names.map(tickerRank)));
  const flag = names.findIndex((name) =>
    /^((is|in)?(member|index|universe)(ship)?|included|flag|weight|value|0)$/.test(normalName(name)),
  );
  const rows: (string | number)[][] = [["date", "ticker", "score"]];
  for (let row = header + 1; row < grid.rows; row++) {
    const text = flag < 0 ? "1" : flagOf(grid.text(row, flag));
    const value = isMissing(text) ? 0 : parseNumber(text.replace(",", "."), ".");
    const members = grid
      .text(row, ticker)
      .split(/\s*[,;|]\s*/)
      .filter(Boolean);
    if (members.length === 0 || members[0] === names[ticker]) continue;
    if (Number.isNaN(value))
      throw new InputError(`Row ${row + 1} has ${quoted(text)} for ${names[flag]}. Give 1 for a member, or 0.`, {
        code: "bad-value",
      });
    for (const member of members) rows.push([grid.text(row, date), member, value]);
  }
  return { ...gridOfRows(rows), dateSystem: grid.dateSystem };
}
