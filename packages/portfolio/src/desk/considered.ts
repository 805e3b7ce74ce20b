// What the routine asks about beside the book: a trade, hedges, a mix to restore, and currencies to shock.
import { InputError, suggest } from "@tailfolio/core-plugin";
import { type Book, type BookRow, type LoadedReturns, isBook, symbolMatcher } from "@tailfolio/data";
import { BASE_CASH, type Holdings, type Position, type ValuedBook, isBaseCash, unitOf } from "../book/book.js";
import { type ByAsset, checkedByAsset } from "../options.js";
import { listed } from "../request/option.js";
import type { Positions } from "../risk/positions.js";

/** Values some holdings as the request's own were. */
export type Valuer = (holdings: Holdings) => ValuedBook;

const CONSIDERED = "considered";

export const cashPosition = (value: number): Position => ({
  ...{ name: "cash", type: "cash", instrument: BASE_CASH, labels: { type: "cash" } },
  ...{ quantity: value, price: 1, value },
});

/** Weights as a book, in which every asset costs 1. Without them the `assets` are held equally. */
export function bookOfWeights(
  { weights, value = 1 }: Positions,
  table: LoadedReturns,
  assets: readonly string[],
): ValuedBook {
  const share = (name: string, quantity: number): Position => ({
    ...{ name, type: "share", instrument: unitOf(name), labels: { type: "share" } },
    ...{ quantity, price: 1, value: quantity },
  });
  const held = [...(weights ?? assets.map((asset) => [asset, 1 / assets.length] as const))].filter(
    ([, weight]) => weight !== 0,
  );
  const cash = 1 - held.reduce((total, [, weight]) => total + weight, 0);
  return {
    positions: [
      ...held.map(([asset, weight]) => share(asset, weight * value)),
      ...(Math.abs(cash) < 1e-9 ? [] : [cashPosition(cash * value)]),
    ],
    ...{ value, capital: value, asOf: NaN, converted: table, table, findings: [], share },
    levels: new Map(table.returns.assets.map((asset) => [asset, 1])),
    kindOf: () => "price",
    extend: (history) => history,
  };
}

/** The book on a market that also has the factors of these rows, and the rows as positions. */
export function widened(
  book: ValuedBook,
  holdings: Holdings,
  rows: readonly BookRow[],
  value: Valuer,
): { book: ValuedBook; added: Position[] } {
  if (rows.length === 0) return { book, added: [] };
  const marked: Book = {
    positions: rows.map((row) => ({ ...row, labels: { ...row.labels, [CONSIDERED]: CONSIDERED } })),
  };
  const joint = value([...listed(holdings), marked]);
  const { positions, capital, findings } = book;
  const isNew = ({ code }: (typeof findings)[number]): boolean => !findings.some((each) => each.code === code);
  return {
    book: {
      ...{ ...joint, positions, value: book.value, capital },
      findings: [...findings, ...joint.findings.filter((each) => each.level === "warning" && isNew(each))],
    },
    added: joint.positions.filter(({ labels }) => labels[CONSIDERED] === CONSIDERED),
  };
}

/** The rows of a trade that must be valued anew, and the quantities that it gives by name. */
export function partsOfTrade(trade: Holdings | undefined): { rows: BookRow[]; named: ByAsset[] } {
  const parts = listed(trade);
  return {
    rows: parts.flatMap((part) => (isBook(part) ? part.positions : [])),
    named: parts.filter((part) => !isBook(part)) as ByAsset[],
  };
}

/** Finds the book's own position of a name, or else the asset, and gives some quantity of it. */
export function positionFinder(book: ValuedBook, option: string): (name: string, quantity: number) => Position {
  const own = new Map(book.positions.filter((each) => !isBaseCash(each)).map((each) => [each.name, each]));
  const names = [...new Set([...own.keys(), ...book.converted.returns.assets])];
  const match = symbolMatcher(names);
  return (given, quantity) => {
    const name = match.loosely(given);
    if (name === undefined)
      throw new InputError(`${given} is neither held nor in the data. ${suggest(given, names)}`, {
        code: "unknown-asset",
        options: [option],
      });
    checkedByAsset(option, { [name]: quantity }, names);
    const held = own.get(name);
    if (held) {
      const levels = Float64Array.from(held.instrument.factors, (factor) => book.levels.get(factor) as number);
      return { ...held, quantity, value: quantity * held.instrument.value(levels, book.asOf) };
    }
    if (!((book.levels.get(name) ?? 0) > 0))
      throw new InputError(`${name} has no price to be traded at. Give one.`, {
        code: "no-price",
        options: ["prices"],
        assets: [name],
      });
    return book.share(name, quantity);
  };
}

/**
 * A shock with each exchange rate as the currency's own move in the base currency. `EURUSD=0.25` for a euro investor
 * is `USD=-0.2`.
 */
export function inCurrencies(
  shock: ByAsset,
  { returns, currency }: LoadedReturns,
): { shock: ByAsset; currencies: string[] } {
  const currencies: string[] = [];
  if (typeof shock !== "object" || shock === null || !currency) return { shock, currencies };
  const moves = Object.entries(shock).map(([name, move]) => {
    const [, first, second = currency.code] = /^([A-Z]{3})\/?([A-Z]{3})?$/.exec(name) ?? [];
    const code = second === currency.code ? first : first === currency.code ? second : undefined;
    if (
      returns.assets.includes(name) ||
      code === undefined ||
      code === currency.code ||
      !Object.hasOwn(currency.rates, code)
    )
      return [name, move];
    currencies.push(code);
    return [code, code === first ? move : 1 / (1 + move) - 1];
  });
  return { shock: Object.fromEntries(moves), currencies };
}
