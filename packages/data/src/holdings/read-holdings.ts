import { InputError } from "@tailfolio/core-plugin";
import { currencyIn, currencyOf, wholeCurrency } from "../currency/codes.js";
import type { BaseCurrency } from "../currency/convert.js";
import { type Source, baseName, withFileName } from "../dataset.js";
import type { DecimalMark, Grid } from "../formats/grid.js";
import { rowTexts } from "../formats/grid.js";
import { type ReadExtensions, openGrid } from "../formats/open.js";
import { type Note, Notes, listOf, quoted } from "../notes.js";
import { type ReadOptions, checkOptionNames } from "../options.js";
import { isMissing, parseNumber } from "../table/numbers.js";
import { type Line, decimalMarkOf, findLines } from "./lines.js";
import { symbolMatcher } from "./symbols.js";

export interface HoldingsOptions extends Pick<ReadOptions, "sheet" | "decimal" | "delimiter" | "encoding"> {
  /** The assets that have prices. Symbols are spelled as they are here, and one among them is never taken for cash. */
  readonly assets?: readonly string[];
  /** As `LoadedReturns` gives it, to convert cash in other currencies. */
  readonly currency?: BaseCurrency;
}

export interface BrokerHoldings {
  /** Negative for a short position. A symbol in several accounts is summed. */
  readonly shares: Record<string, number>;
  /** The sum of the cash lines; undefined if there are none. */
  readonly cash: number | undefined;
  readonly notes: string[];
}

const TOTAL =
  /(^|\s)(sub-?|grand ?)?totals?(\s|:|$)|^(sum|summe|gesamt\w*|totaal|totale|net (liquidation|asset) value)\b/i;
const CASH =
  /(^|[^a-z])(cash|money market|sweep|pending activity|core position|margin (balance|loan)|bargeld|liquidit\S*|guthaben|verrechnungskonto|especes|efectivo)([^a-z]|$)|\*\*$/i;

/**
 * Reads a broker's table of positions as it is exported, with any titles, totals, cash lines and several accounts.
 * @throws InputError if no table is found, or a row may be a holding but has no readable quantity.
 * @example
 * ```ts
 * import { readHoldings } from "@tailfolio/data";
 *
 * const content = 'Symbol,Quantity,Market Value\nAAPL,"1,200",$225000.00\nJPM,(300),-$52000.00\nCash,,$9000.00\n';
 * const { shares, cash } = await readHoldings({ name: "positions.csv", content });
 * console.log(shares.AAPL, shares.JPM, cash); // 1200 -300 9000
 * ```
 */
export async function readHoldings(
  source: Source,
  options: HoldingsOptions = {},
  extensions: ReadExtensions = {},
): Promise<BrokerHoldings> {
  checkOptionNames("reading holdings", options, ["sheet", "decimal", "delimiter", "encoding", "assets", "currency"]);
  const file = baseName(source.name);
  const notes = new Notes();
  try {
    const note = notes.about(file);
    const grid = await openGrid(source.name, source.content, options, extensions, note);
    return { ...holdingsOf(grid, options, note), notes: notes.list() };
  } catch (error) {
    throw withFileName(file, error);
  }
}

type Entry =
  | { readonly symbol: string; readonly quantity: number }
  | { readonly label: string; readonly amount: number; readonly currency?: string };

function holdingsOf(grid: Grid, options: HoldingsOptions, note: Note): Omit<BrokerHoldings, "notes"> {
  const all = findLines(grid, note);
  const isKind = ({ row, columns }: Line, kind: RegExp): boolean =>
    columns.kinds.some((j) => kind.test(grid.text(row, j)));
  // Lots repeat the position that their summary gives.
  const lines = all.some((line) => isKind(line, /^summary$/i)) ? all.filter((line) => !isKind(line, /^lot$/i)) : all;
  const mark = decimalMarkOf(grid, lines, options.decimal, note);
  const match = symbolMatcher(options.assets ?? []);
  const entries = lines.flatMap((line) => entryOf(grid, line, mark, match) ?? []);

  const shares = new Map<string, number>();
  const repeated = new Set<string>();
  for (const entry of entries) {
    if (!("symbol" in entry)) continue;
    if (shares.has(entry.symbol)) repeated.add(entry.symbol);
    shares.set(entry.symbol, (shares.get(entry.symbol) ?? 0) + entry.quantity);
  }
  if (entries.length === 0) throw new InputError("The table holds no positions. Export it again.");
  if (repeated.size > 0)
    note(`Added up the rows of ${listOf([...repeated].map((symbol) => `${symbol} (${shares.get(symbol)} shares)`))}.`);
  return {
    shares: Object.fromEntries([...shares].filter(([, quantity]) => quantity !== 0)),
    cash: totalCash(
      entries.filter((entry) => "amount" in entry),
      options.currency,
      note,
    ),
  };
}

/** A position or a cash line; undefined for a title, a total or a footnote. */
function entryOf(
  grid: Grid,
  { row, columns }: Line,
  mark: DecimalMark,
  match: (symbol: string) => string | undefined,
): Entry | undefined {
  const text = (column: number | undefined): string => (column === undefined ? "" : grid.text(row, column));
  const number = (column: number | undefined): number => {
    const plain = column === undefined ? NaN : grid.plainNumber(row, column, mark);
    return Number.isNaN(plain) ? parseNumber(text(column).replace(/\s*(shares?|shs|stk\.?|st\.)$/i, ""), mark) : plain;
  };
  const names = columns.names.map(text).filter((name) => name !== "" && (!isMissing(name) || match(name)));
  const [quantity, value, price] = [columns.quantity, columns.value, columns.price].map(number);
  const asset = names.map(match).find(Boolean);
  const signed = /^(short|s|sell)$/i.test(text(columns.side)) ? -Math.abs(quantity) : quantity;
  if (asset !== undefined && !Number.isNaN(quantity)) return { symbol: asset, quantity: signed };

  // Descriptions such as "Total Stock Market" and "Cash Converters" count only where no symbol stands before them.
  const cells = rowTexts(grid, row);
  const hasSymbol = text(columns.names[0]) === names[0];
  const labels = hasSymbol ? names.slice(0, 1) : cells;
  const isPriced = !Number.isNaN(quantity) && price > 0 && price !== 1;
  if ((!isPriced || names.length === 0) && labels.some((label) => TOTAL.test(label))) return undefined;
  const isAtPar = Number.isNaN(quantity) || price === 1 || quantity === value;
  const code = hasSymbol && /^[A-Z]{3}$/.test(names[0]) ? currencyOf(names[0]) : undefined;
  const isCash =
    columns.kinds.some((j) => CASH.test(text(j)) && (isAtPar || code !== undefined)) ||
    (!isPriced && (code !== undefined || (isAtPar ? [...labels, ...names] : labels).some((label) => CASH.test(label))));
  if (isCash) {
    const inOwnCurrency = code !== undefined && !Number.isNaN(quantity);
    const amount = inOwnCurrency || Number.isNaN(value) ? quantity : value;
    const written = currencyIn(text(columns.value));
    const currency = inOwnCurrency
      ? code
      : (currencyOf(text(columns.currency)) ?? (text(columns.value).includes("$") ? undefined : written));
    const label = names[0] ?? cells.find((cell) => CASH.test(cell)) ?? "cash";
    if (!Number.isNaN(amount)) return { label, amount, currency };
    const found = cells.map((_, j) => number(j)).filter((cell) => !Number.isNaN(cell));
    if (found.length <= 1) return found.length === 0 ? undefined : { label, amount: found[0], currency };
    throw new InputError(
      `Row ${row + 1} is cash, but it is not clear which number is the amount. Put it under the quantity.`,
    );
  }
  if (names.length > 0 && !Number.isNaN(quantity)) return { symbol: names[0].normalize(), quantity: signed };
  // A sum may stand under the table with no label.
  if (names.length === 0 && Number.isNaN(price)) return undefined;
  if (asset === undefined && isMissing(text(columns.quantity)) && Number.isNaN(value) && Number.isNaN(price))
    return undefined;
  if (asset === undefined && /\s.*\s/.test(text(columns.quantity))) return undefined;
  throw new InputError(
    names.length === 0
      ? `Row ${row + 1} has a position but no symbol. Fill it in, or remove the row.`
      : `Row ${row + 1} has ${quoted(text(columns.quantity))} as the quantity of ${names[0]}. Correct it, or remove the row.`,
  );
}

function totalCash(
  lines: readonly Extract<Entry, { amount: number }>[],
  base: BaseCurrency | undefined,
  note: Note,
): number | undefined {
  if (lines.length === 0) return undefined;
  const currencies = [...new Set(lines.flatMap(({ currency }) => currency ?? []))];
  if (!base && currencies.length > 1)
    throw new InputError(
      `The cash is in ${listOf(currencies)}. Give --base-currency and --exchange-rates, so that it can be added up.`,
    );
  const worth = (unit: string | undefined): number => {
    if (!base || unit === undefined) return 1;
    const { currency, size } = wholeCurrency(unit);
    if (Object.hasOwn(base.rates, currency)) return size * base.rates[currency];
    throw new InputError(`There is cash in ${unit}, but no recent rate to ${base.code}. Add one to --exchange-rates.`);
  };
  note(
    `Read as cash: ${listOf(lines.map(({ label, amount, currency }) => `${quoted(label)} (${amount}${currency ? ` ${currency}` : ""})`))}.`,
  );
  return lines.reduce((total, { amount, currency }) => total + amount * worth(currency), 0);
}
