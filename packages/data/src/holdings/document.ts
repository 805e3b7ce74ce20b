// A book that was written by hand or by a program, and not exported by a broker.
import { InputError, suggest } from "@tailfolio/core-plugin";
import { currencyOf } from "../currency/codes.js";
import type { Book, BookRow } from "./book.js";

type Fields = Readonly<Record<string, unknown>>;

export const BOOK_FORMAT = 1;
const KEYS = ["format", "name", "positions", "cash", "total", "findings"];

const isFields = (value: unknown): value is Fields =>
  typeof value === "object" &&
  value !== null &&
  !Array.isArray(value) &&
  !ArrayBuffer.isView(value) &&
  !(value instanceof Map);

export const isBook = (value: unknown): value is Book => isFields(value) && Array.isArray(value.positions);

const refuse = (message: string): never => {
  throw new InputError(message, { code: "bad-holdings" });
};

/**
 * A checked book, from an object with `positions` or from quantities by name.
 * @param name What to call it, if it has no name of its own.
 * @throws InputError for anything else, or for a position without a name or a quantity.
 */
export function asBook(given: unknown, name?: string): Book {
  if (!isFields(given))
    return refuse("Give the holdings by name, as in { A: 10 }, or as a book with a list of positions.");
  const called = name === undefined ? {} : { name };
  if (!isBook(given)) {
    const positions = Object.entries(given).map(([asset, quantity]) => checkedRow({ name: asset, quantity }, 0));
    return { ...called, positions };
  }
  const { format = BOOK_FORMAT, cash, total } = given as Book;
  if (format !== BOOK_FORMAT)
    refuse(
      `The book has format ${JSON.stringify(format)}, and this version reads format ${BOOK_FORMAT}. Upgrade Tailfolio.`,
    );
  const unknown = Object.keys(given).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) refuse(`A book has no key "${unknown}". ${suggest(unknown, KEYS)}`);
  for (const [code, amount] of isFields(cash) ? Object.entries(cash) : [["USD", cash ?? 0] as const])
    if (!Number.isFinite(amount) || !currencyOf(code))
      refuse(`The cash cannot be ${JSON.stringify(cash)}. Give an amount, or amounts by currency such as USD.`);
  const stated = typeof total === "number" ? { value: total } : total;
  if (stated !== undefined && !Number.isFinite(stated?.value)) refuse("The book's total must be an amount.");
  return { ...called, ...given, ...(stated && { total: stated }), positions: given.positions.map(checkedRow) };
}

function checkedRow(row: unknown, index: number): BookRow {
  if (!isFields(row) || !["string", "number"].includes(typeof row.name) || row.name === "")
    return refuse(`Position ${index + 1} has no name. Give each a name and a quantity.`);
  const { quantity, price, type, currency, labels = {}, aliases = [], stated = {} } = row;
  const name = String(row.name);
  const bad = (what: string, value: unknown, remedy: string): never =>
    refuse(`The holdings give ${name} the ${what} ${JSON.stringify(value)}. Give ${remedy}.`);
  if (!Number.isFinite(quantity)) bad("value", quantity ?? null, "a number as its quantity");
  if (price !== undefined && !Number.isFinite(price)) bad("price", price, "a number");
  if (type !== undefined && typeof type !== "string") bad("type", type, "a name such as option");
  const unit = currency === "$" || currency === undefined ? currency : currencyOf(String(currency));
  if (currency !== undefined && !unit) bad("currency", currency, "a code such as USD, or GBp for pence");
  if (!isFields(labels) || Object.values(labels).some((label) => typeof label === "object"))
    bad("labels", labels, "words by name, as in { sector: Energy }");
  if (!Array.isArray(aliases) || aliases.some((alias) => typeof alias !== "string"))
    bad("aliases", aliases, "a list of names");
  if (
    !isFields(stated) ||
    [stated.price, stated.value].some((figure) => figure !== undefined && !Number.isFinite(figure))
  )
    bad("stated figures", stated, "numbers as its price and value");
  return { ...row, name, ...(unit && { currency: unit }) } as BookRow;
}
