// Shares and cash as positions.
import type { Note } from "@tailfolio/core-plugin";
import { amountText, wholeCurrency } from "@tailfolio/data";
import { BASE_CASH, type Position, isBaseCash, unitOf } from "./book.js";
import type { Factors } from "./factors.js";
import { CONVERSION, type Money, noRate } from "./money.js";
import type { Quoted, Quotes } from "./quotes.js";
import type { Valued } from "./statement-checks.js";

export interface Valuing {
  readonly money: Money;
  readonly quotes: Quotes;
  readonly factors: Factors;
  readonly note: Note;
}

export function labelsOf(own: Quoted["row"]["labels"], type: string, currency: string | undefined): Position["labels"] {
  const given = Object.entries(own ?? {}).map(([name, label]) => [name.toLowerCase(), String(label)]);
  return { type, ...(currency && { currency: wholeCurrency(currency).currency }), ...Object.fromEntries(given) };
}

export function shareOf(
  name: string,
  quantity: number,
  own: Quoted["row"]["labels"],
  { quotes, factors, money }: Valuing,
): Position {
  const [price, currency] = [factors.levels.get(name) ?? NaN, quotes.unit(name) ?? money.code];
  const labels = labelsOf(own, "share", currency);
  return { name, type: "share", quantity, instrument: unitOf(name), currency, labels, price, value: quantity * price };
}

export function cashOf(source: Quoted, { money, factors, quotes, note }: Valuing): Position {
  const { row, book, priceUnit } = source;
  const held = typeof row.heldIn === "string" && money.worth(row.heldIn, book) ? row.heldIn : priceUnit;
  const currency = held ? wholeCurrency(held).currency : held === "" ? undefined : money.code;
  const worth = money.worth(priceUnit, book);
  if (worth === undefined) throw noRate(priceUnit as string, quotes.table.currency?.code, [row.name]);
  const value = row.quantity * worth;
  const shared = { type: "cash", currency, labels: labelsOf(row.labels, "cash", currency), value };
  const factor = currency === undefined || currency === money.code ? undefined : factors.exchangeRate(currency);
  if (factor !== undefined) {
    const price = factors.levels.get(factor) as number;
    const quantity = held === priceUnit ? row.quantity * wholeCurrency(held as string).size : value / price;
    note(
      `Cash in ${currency} is a position, at ${amountText(price, money.code)} for 1 ${currency}. It earns no interest.`,
      {
        code: "currency-conversion",
        level: "info",
      },
    );
    return { ...shared, name: factor, quantity, instrument: unitOf(factor), price, value: quantity * price };
  }
  if (currency !== money.code || held === "")
    note(
      `The cash of ${amountText(row.quantity, priceUnit)} was converted at the statement's own rate, to ${amountText(value, money.code)}, so its currency risk is left out. Give a base currency and exchange rates.`,
      { code: "mixed-currencies", options: CONVERSION },
    );
  return { ...shared, name: "cash", quantity: value, instrument: BASE_CASH, price: 1 };
}

/** An amount that was given apart, which is the last row, wins over the cash in the same currency that the holdings list. */
export function withCashReplaced(valued: readonly Valued[], note: Note): Valued[] {
  const typed = valued.filter(({ source }) => source.isApart);
  const listed = valued.filter(({ source, position }) => !source.isApart && isBaseCash(position));
  const [was, now] = [listed, typed].map((some) => some.reduce((total, { position }) => total + position.value, 0));
  if (listed.length > 0 && Math.abs(was - now) >= 0.005)
    note(
      `The cash is ${amountText(was)} in the holdings, and is given apart as ${amountText(now)}. The last is used.`,
      { code: "given-twice", options: ["cash"] },
    );
  return valued.filter((each) => !listed.includes(each));
}
