// From the holdings as they were given to one list of rows, each with its asset.
import { InputError, type Note } from "@tailfolio/core-plugin";
import {
  type Book,
  type BookRow,
  type SymbolMatcher,
  asBook,
  currencyOf,
  isBook,
  isCash,
  isShare,
  termsInName,
} from "@tailfolio/data";
import type { Holdings } from "./book.js";
import { assetUnder } from "./market.js";

export interface Entry {
  readonly row: BookRow;
  /** The account or statement that it comes from. */
  readonly book: Book;
  /** Of a share: the asset that has its prices, if any does. */
  readonly asset?: string;
  /** Of another instrument: the asset that it is on, if the data has it. */
  readonly underlying?: string;
  /** The cash that was given beside the holdings. */
  readonly isApart?: boolean;
}

const SHARE_KEYS = ["name", "quantity", "type", "currency", "price", "labels", "aliases", "stated"];
const CURRENCY_KEY = /^(USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|HKD|SGD|CNY|SEK|NOK|DKK|PLN|INR)$/;

export function entriesOf(holdings: Holdings, cash: number | undefined, match: SymbolMatcher, note: Note): Entry[] {
  const parts: readonly unknown[] = Array.isArray(holdings) ? holdings : [holdings];
  if (parts.some((part) => typeof part === "string"))
    throw new InputError(
      "The holdings are text. Read a file with loadBook of @tailfolio/data/node, and pass the result.",
    );
  const isOneOfSeveral = parts.filter(isBook).length > 1;
  let entries: Entry[] = [];
  for (const [k, part] of parts.entries()) {
    const book = asBook(part);
    for (const each of book.findings ?? []) note(each.message, each);
    const account = isOneOfSeveral && isBook(part) ? (book.name ?? `account ${k + 1}`) : undefined;
    const own = [...book.positions, ...cashRows(book)]
      .map((row) => entryOf(row, book, match))
      .map((entry) => ({ ...entry, row: withAccount(entry.row, account) }));
    entries = [...(isBook(part) ? entries : notReplaced(entries, own, note)), ...own];
  }
  if (cash === undefined) return entries;
  const typed: BookRow = { name: "cash", type: "cash", quantity: cash };
  return [...entries, { row: typed, book: { positions: [typed] }, isApart: true }];
}

function cashRows({ cash = {} }: Book): BookRow[] {
  if (typeof cash === "number") return [{ name: "cash", type: "cash", quantity: cash }];
  return Object.entries(cash).map(([code, quantity]) => ({
    name: code,
    type: "cash",
    quantity,
    currency: currencyOf(code),
  }));
}

function withAccount(row: BookRow, account: string | undefined): BookRow {
  return account === undefined ? row : { ...row, labels: { account, ...row.labels } };
}

function entryOf(row: BookRow, book: Book, match: SymbolMatcher): Entry {
  if (isCash(row)) return { row, book };
  if (!isShare(row)) {
    const wanted = String(row.underlying ?? row.name);
    const isFuture = row.type === "future" || row.onFuture === true;
    // A book that was written by hand means the asset that it names, even if a future has that root.
    return {
      row,
      book,
      underlying: (row.stated || row.labels ? undefined : match(wanted)) ?? assetUnder(wanted, isFuture, match),
    };
  }
  const { name, aliases = [] } = row;
  const exact = [name, ...aliases].map((each) => match(each)).find((asset) => asset !== undefined);
  if (exact === undefined && /^cash$/i.test(name)) return { row: { ...row, type: "cash" }, book };
  if (exact === undefined && CURRENCY_KEY.test(name)) return { row: { ...row, type: "cash", currency: name }, book };
  const terms = exact === undefined && row.type === undefined ? termsInName(row) : {};
  if (terms.type !== undefined) return entryOf({ ...terms, ...row }, book, match);
  const stray = Object.keys(row).find((key) => !SHARE_KEYS.includes(key));
  if (stray !== undefined)
    return { row: { ...row, stated: { fault: `has the key ${stray}, which a share has not, and no type` } }, book };
  return { row, book, asset: exact ?? match.loosely(name) };
}

function notReplaced(earlier: readonly Entry[], later: readonly Entry[], note: Note): readonly Entry[] {
  const keyOf = ({ row, asset }: Entry): string | undefined => (isCash(row) ? undefined : (asset ?? row.name));
  const quantities = new Map(later.map((entry) => [keyOf(entry), entry.row.quantity]));
  const replaced = new Map<string, number>();
  const kept = earlier.filter((entry) => {
    const key = keyOf(entry);
    if (key === undefined || !quantities.has(key)) return true;
    replaced.set(key, (replaced.get(key) ?? 0) + entry.row.quantity);
    return false;
  });
  for (const [name, was] of replaced) {
    const now = quantities.get(name);
    if (was !== now)
      note(`In the holdings, ${name} is given as ${was} and as ${now}. The last, ${now}, is used.`, {
        code: "given-twice",
        assets: [name],
      });
  }
  return kept;
}
