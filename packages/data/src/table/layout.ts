import { InputError } from "@tailfolio/core-plugin";
import { type Note, info, listOf, quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { findClose } from "./bars.js";
import { looksLikeDate } from "./date-spellings.js";
import { columnNamed, noSuchColumn } from "./locate.js";
import { isMissing, looksLikeNumber } from "./numbers.js";
import type { Table } from "./table.js";
import {
  VALUE_FIELDS,
  fieldOf,
  includesDelisting,
  isCrspName,
  namesCurrency,
  namesDates,
  namesTotalReturns,
  normalName,
  tickerRank,
} from "./vocabulary.js";

/** A column of prices or returns, and the columns beside it that say more of its asset. */
export interface ValueColumn {
  readonly column: number;
  /** Without it, the column belongs to each row's ticker, or else is named after the file. */
  readonly asset?: string;
  /** The close as it was quoted, where `column` is an adjusted one. */
  readonly quote?: number;
  readonly dividends?: number;
  readonly delistings?: number;
  readonly currency?: number;
}

/** Which columns to read, and whose values they hold. */
export interface Layout {
  readonly values: readonly ValueColumn[];
  readonly tickerColumn?: number;
  /** All columns of numbers. */
  readonly numeric: readonly number[];
}

export type ColumnKind = "empty" | "numbers" | "dates" | "text";

/** What most of a column's first few values are. */
export function kindOf({ grid, body }: Table, column: number, missing: readonly string[] = []): ColumnKind {
  const counts = { numbers: 0, dates: 0, text: 0 };
  for (let t = 0, seen = 0; t < body.rows.length && seen < 9; t++) {
    const isPlain = !Number.isNaN(grid.plainNumber(body.rows[t], column, "."));
    const text = isPlain ? "0" : grid.text(body.rows[t], column);
    if (!isPlain && (text === "" || isMissing(text) || missing.includes(text))) continue;
    counts[isPlain || looksLikeNumber(text) ? "numbers" : looksLikeDate(text) ? "dates" : "text"]++;
    seen++;
  }
  if (counts.numbers > 0) return "numbers";
  return counts.dates + counts.text === 0 ? "empty" : counts.dates > counts.text ? "dates" : "text";
}

export function findLayout(table: Table, kinds: readonly ColumnKind[], options: ReadOptions, note: Note): Layout {
  const { names, assets } = table.header;
  const columns = names
    .map((_, column) => column)
    .filter((column) => column !== table.dateColumn && column !== table.timeColumn);
  const tickerColumn = assets ? undefined : findTickerColumn(table, columns, kinds, options);
  // In a dated table that is known to be wide, T and X are tickers.
  const isAsset = (j: number): boolean =>
    options.layout === "wide" && table.dateColumn !== undefined && /^[A-Z]$/.test(names[j]);
  const numeric = columns.filter(
    (j) => kinds[j] === "numbers" && j !== tickerColumn && (isAsset(j) || !countsRows(table, j)),
  );
  if (numeric.length === 0)
    throw new InputError(
      "The table has no column of numbers. Give one with prices or returns, or name the delimiter.",
      { code: "table-not-understood", options: ["delimiter"] },
    );
  const undated = table.dateColumn === undefined && options.dateColumn !== "none";
  const unread = columns.find((j) => undated && kinds[j] === "text" && (j === 0 || namesDates(names[j])));
  if (unread !== undefined) {
    throw new InputError(
      `Row ${table.body.rows[0] + 1} has ${quoted(table.grid.text(table.body.rows[0], unread))} in place of a date. Write dates as 2024-01-31, or say that there are none.`,
      { code: "bad-date", values: { dateColumn: "none" } },
    );
  }

  const isKnown = numeric.some((column) => VALUE_FIELDS.some((field) => fieldOf(names[column]) === field));
  const bars = assets || isKnown || options.layout === "wide" ? undefined : findClose(table, numeric);
  const close = bars?.adjusted ?? bars?.close;
  const choose = (among: readonly number[], beside: readonly number[] = columns): ValueColumn => {
    const column = options.column === undefined && close !== undefined ? close : chooseColumn(names, among, options);
    if (options.column === undefined && close !== undefined)
      note(
        `The rows are bars with an open, a high and a low. Read column ${names[close] ? quoted(names[close]) : close + 1} as the close.`,
        info("table-layout", "column", "layout"),
      );
    else if (options.column === undefined && among.length > 1)
      note(`Read the column ${quoted(names[column])}.`, info("table-layout", "column"));
    if (includesDelisting(names[column]) && beside.some((j) => fieldOf(names[j]) === "delisting"))
      note(`${names[column]} includes the delisting returns beside it, so they were not added.`, info("delisting"));
    return { ...withNeighbours(names, column, beside), ...(column === bars?.adjusted && { quote: bars.close }) };
  };
  if (assets) {
    const groups = new Map<string, number[]>();
    for (const column of numeric) groups.set(assets[column], [...(groups.get(assets[column]) ?? []), column]);
    const holdsValues = (group: number[]): boolean =>
      group.some((j) => !/volume|other|dividend|delisting/.test(fieldOf(names[j]) ?? ""));
    const kept = [...groups].filter(([, group]) => options.column !== undefined || holdsValues(group));
    const isKept = new Set(kept.map(([asset]) => asset));
    const empty = [...new Set(columns.map((j) => assets[j]))].filter((asset) => asset && !isKept.has(asset));
    if (empty.length > 0)
      note(`Left out ${listOf(empty)}, with no prices.`, { code: "table-layout", level: "info", assets: empty });
    if (kept.length === 0) choose(numeric);
    const texts = columns.filter((j) => kinds[j] !== "numbers" && namesCurrency(names[j]));
    const beside = (asset: string, group: number[]): number[] => [
      ...group,
      ...texts.filter((j) => assets[j] === asset),
    ];
    return { values: kept.map(([asset, group]) => ({ asset, ...choose(group, beside(asset, group)) })), numeric };
  }
  if (tickerColumn !== undefined) {
    if (options.assetColumn === undefined)
      note(
        `Assets are named by the column ${quoted(names[tickerColumn] || String(tickerColumn + 1))}.`,
        info("table-layout", "assetColumn"),
      );
    return { values: [choose(numeric)], tickerColumn, numeric };
  }
  if (
    options.layout
      ? options.layout === "single"
      : options.column !== undefined || close !== undefined || describesOneAsset(table, numeric)
  )
    return { values: [choose(numeric)], numeric };
  return { values: wideColumns(table, columns, numeric, kinds, note), numeric };
}

function withNeighbours(names: readonly string[], column: number, beside: readonly number[]): ValueColumn {
  const field = fieldOf(names[column]);
  const find = (wanted: string): number | undefined => beside.find((j) => j !== column && fieldOf(names[j]) === wanted);
  return {
    column,
    quote: field === "adjusted" ? (find("close") ?? find("price")) : undefined,
    dividends: field === "adjusted" || field === "return" ? undefined : find("dividend"),
    delistings: field === "return" && !includesDelisting(names[column]) ? find("delisting") : undefined,
    currency: beside.find((j) => namesCurrency(names[j])),
  };
}

function wideColumns(
  { header: { names } }: Table,
  columns: readonly number[],
  numeric: readonly number[],
  kinds: readonly ColumnKind[],
  note: Note,
): Layout["values"] {
  const kept = numeric.filter((column) => fieldOf(names[column]) !== "volume" || numeric.length === 1);
  const isKept = new Set(kept);
  const left = columns.filter((j) => !isKept.has(j) && (names[j] !== "" || kinds[j] === "text"));
  if (left.length > 0)
    note(
      `Left out ${listOf(left.map((j) => quoted(names[j] || `column ${j + 1}`)))}, with no prices or returns.`,
      info("table-layout"),
    );
  if (kept.length === 1 && names[kept[0]] === "") return [{ column: kept[0] }];
  const isNamed = kept.some((column) => names[column] !== "");
  if (!isNamed) note("The columns have no names, so the assets are numbered.", info("table-layout", "headerRow"));
  const seen = new Set<string>();
  return kept.map((column, j) => {
    if (isNamed && names[column] === "") {
      throw new InputError(
        `Column ${column + 1} has numbers but no name. Name it; or, if a decimal comma split a number, put the numbers in quotes.`,
        { code: "table-not-understood" },
      );
    }
    const asset = names[column] || `ASSET${j + 1}`;
    if (seen.has(asset))
      throw new InputError(`Two columns are named ${quoted(asset)}. Rename or remove one.`, {
        code: "table-not-understood",
      });
    seen.add(asset);
    return { column, asset };
  });
}

/** Whether the columns are fields of one asset. LOW, OPEN and NAV are also tickers, so one such name is not enough. */
function describesOneAsset({ header: { names } }: Table, numeric: readonly number[]): boolean {
  const fields = numeric.map((column) => fieldOf(names[column]));
  if (fields.includes("adjusted") || fields.includes("close") || fields.includes("dividend")) return true;
  if (fields.includes("return") && names.some(isCrspName)) return true;
  return 2 * fields.filter(Boolean).length > fields.length;
}

function chooseColumn(names: readonly string[], among: readonly number[], options: ReadOptions): number {
  if (options.column !== undefined) {
    const offered = names.map((name, column) => (among.includes(column) ? name : ""));
    const column = columnNamed(offered, options.column);
    if (!among.includes(column)) throw noSuchColumn(offered, options.column, "column");
    return column;
  }
  const wantsReturns = options.input !== undefined && options.input !== "prices";
  // A raw price knows nothing of splits, dividends or delisting. A total return beside it does.
  if (options.input !== "prices" && !among.some((column) => fieldOf(names[column]) === "adjusted")) {
    const returns = among.filter((column) => fieldOf(names[column]) === "return");
    const total =
      returns.find((column) => namesTotalReturns(names[column])) ?? (names.some(isCrspName) ? returns[0] : undefined);
    if (total !== undefined) return total;
  }
  for (const field of wantsReturns ? ["return", ...VALUE_FIELDS] : VALUE_FIELDS) {
    const column = among.find((candidate) => fieldOf(names[candidate]) === field);
    if (column !== undefined) return column;
  }
  const unknown = among.filter((column) => !fieldOf(names[column]));
  if (among.length === 1 || unknown.length === 1) return unknown[0] ?? among[0];
  const offered = listOf([...new Set(among.map((column) => quoted(names[column] || String(column + 1))))]);
  throw new InputError(
    `None of ${offered} is known as a closing price. Choose one, or say that each column is an asset.`,
    { code: "table-not-understood", options: ["column", "layout"], values: { layout: "wide" } },
  );
}

function findTickerColumn(
  { header: { names }, body, dateColumn }: Table,
  columns: readonly number[],
  kinds: readonly ColumnKind[],
  options: ReadOptions,
): number | undefined {
  if (options.assetColumn !== undefined) {
    const column = columnNamed(names, options.assetColumn);
    if (column < 0) throw noSuchColumn(names, options.assetColumn, "assetColumn");
    return column;
  }
  if (options.layout !== undefined && options.layout !== "long") return undefined;
  const isLong =
    options.layout === "long" || (dateColumn !== undefined && body.rows.length > 1.2 * body.dateTexts.length);
  const hasField = columns.some((column) => VALUE_FIELDS.some((field) => fieldOf(names[column]) === field));
  const ranked = (rank: number): number | undefined =>
    columns.find((j) => tickerRank(names[j]) === rank && (kinds[j] === "text" || (isLong && kinds[j] === "numbers")));
  if (!isLong) return hasField ? ranked(2) : undefined;
  // CRSP's tickers change and are given again, while its permanent numbers stay.
  const permanent = columns.find((j) => normalName(names[j]) === "permno");
  const column =
    permanent ?? ranked(2) ?? ranked(1) ?? columns.find((j) => kinds[j] === "text" && !namesCurrency(names[j]));
  if (column === undefined && options.layout === "long")
    throw new InputError("No column of tickers was found. Name it.", {
      code: "table-not-understood",
      options: ["assetColumn"],
    });
  return column;
}

/** The row numbers that pandas and R write in front of a table. */
function countsRows({ grid, header, body }: Table, column: number): boolean {
  if (!/^(|#|no\.?|n|t|x|id|obs|row|index|unnamed: 0|time|day|date|period)$/i.test(header.names[column])) return false;
  const first = grid.plainNumber(body.rows[0], column, ".");
  const counts = body.rows.every((row, t) => grid.plainNumber(row, column, ".") === first + t);
  const isUnnamedIndex = column === 0 && header.names[0] === "" && header.names.some(Boolean);
  if (isUnnamedIndex) return body.rows.every((row) => Number.isInteger(grid.plainNumber(row, column, ".")));
  return counts && Number.isInteger(first) && header.names.length > 1;
}
