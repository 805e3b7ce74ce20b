// From the cells of a broker's statement to a book.
import { InputError, type Note } from "@tailfolio/core-plugin";
import { type Grid, rowTexts } from "../formats/grid.js";
import { listOf, quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Book, type BookRow, amountText, isCash } from "./book.js";
import { Cells, decimalMarkOf } from "./cells.js";
import type { NamedColumns } from "./columns.js";
import { linesOf } from "./lines.js";
import { type Figure, summaryOf } from "./summary.js";
import { symbolMatcher } from "./symbols.js";
import { type PositionTable, type Table, findTables, hasPositions } from "./tables.js";
import { type Placed, type Sum, totalOf } from "./totals.js";
import { namesWorth } from "./words.js";

export interface StatementOptions extends Pick<ReadOptions, "decimal"> {
  /** The assets that have prices. A symbol among them is never taken for cash or for a total. */
  readonly assets?: readonly string[];
  /** The columns that are not recognised by their headings, as in `{ symbol: "Papier", quantity: 3 }`. */
  readonly columns?: NamedColumns;
}

export function readStatement(grid: Grid, options: StatementOptions, note: Note): Pick<Book, "positions" | "total"> {
  const tables = findTables(grid, options.columns ?? {}, note);
  const held = tables.filter(hasPositions);
  const cells = new Cells(grid, decimalMarkOf(grid, held, options.decimal, note));
  const match = symbolMatcher(options.assets ?? []);
  const [rows, sums]: [Placed[], Sum[]] = [[], []];
  let stretch = 0;
  held.forEach((own, table) => {
    for (const line of linesOf(cells, own, match, held.length > 1, note)) {
      if (line.is !== "total") rows.push({ held: line.held, table, stretch });
      else sums.push({ amounts: amountsOfSum(cells, own, line.row), table, stretch: stretch++ });
    }
    stretch++;
  });
  for (const [table, others] of summariesIn(tables)) {
    const { cash, totals } = summaryOf(cells, others);
    const account = rows.find((row) => row.table === table)?.held.labels?.account;
    for (const figure of notYetAmong(rows, cash)) rows.push({ held: cashRow(figure, account), table, stretch: -1 });
    sums.push(...totals.map(({ value, currency }) => ({ amounts: [{ value, currency }], table })));
  }
  if (rows.length === 0) throw new InputError("The table holds no positions. Export it again.");

  const cash = rows.map((row) => row.held).filter((row) => isCash(row) && !row.stated?.fault);
  const shown = cash.map(({ name, quantity, currency }) => `${quoted(name)} (${amountText(quantity, currency)})`);
  if (cash.length > 0) note(`Read as cash: ${listOf(shown, 12)}.`, { code: "holdings-read", level: "info" });
  const total = totalOf(
    rows,
    sums.filter(({ amounts }) => amounts.length > 0),
  );
  return { positions: rows.map((row) => row.held), ...(total && { total }) };
}

/** The other tables, by the table of positions that follows them. A statement of sections has one summary. */
function summariesIn(tables: readonly Table[]): Map<number, Table[]> {
  const last = tables.some(({ isSection }) => isSection) ? 0 : tables.filter(hasPositions).length - 1;
  const summaries = new Map<number, Table[]>();
  let passed = 0;
  for (const table of tables) {
    const key = Math.min(passed, last);
    if (hasPositions(table)) passed++;
    else summaries.set(key, [...(summaries.get(key) ?? []), table]);
  }
  return summaries;
}

/** A summary may repeat the cash that the table lists, row by row or as their sum. */
function notYetAmong(rows: readonly Placed[], figures: readonly Figure[]): readonly Figure[] {
  const listed = rows.filter(({ held, stretch }) => isCash(held) && stretch >= 0).map(({ held }) => held);
  const sumOf = (amounts: readonly number[]): number => amounts.reduce((total, amount) => total + amount, 0);
  const ways = [
    (row: BookRow) => row.quantity,
    (row: BookRow) => row.stated?.converted?.value ?? row.stated?.value ?? row.quantity,
  ];
  const known = ways.flatMap((way) => [...listed.map(way), sumOf(listed.map(way))]);
  const isListed = (value: number): boolean => known.some((amount) => Math.abs(amount - value) < 0.51);
  return listed.length > 0 && isListed(sumOf(figures.map(({ value }) => value)))
    ? []
    : figures.filter(({ value }) => !isListed(value));
}

function cashRow({ label, value, currency }: Figure, account: string | undefined): BookRow {
  return {
    name: label,
    type: "cash",
    quantity: value,
    ...(currency && { currency }),
    ...(account && { labels: { account } }),
  };
}

/** Under the columns of values, or alone beside a label. A sum of quantities or of costs is no total. */
function amountsOfSum(cells: Cells, { columns, headings }: PositionTable, row: number): Sum["amounts"] {
  const amounts = columns.value.flatMap((j) => cells.money(row, j, headings) ?? []);
  const texts = rowTexts(cells.grid, row);
  if (texts.some((text) => /cost|gain|loss|p&l|invested|return|change|income/i.test(text))) return [];
  const numbered = cells.numbered(row);
  const isAlone = numbered.length === 1 && texts.some((text) => namesWorth(text) && /\s/.test(text));
  return amounts.length === 0 && isAlone ? numbered.flatMap((j) => cells.money(row, j, []) ?? []) : amounts;
}
