// Our valuation beside the statement's own.
import type { Note } from "@tailfolio/core-plugin";
import { type Book, amountText, isCash, isShare, wholeCurrency } from "@tailfolio/data";
import { type Position, isUnit } from "./book.js";
import type { Money } from "./money.js";
import { listOf } from "./prose.js";
import { type Quoted, statedPrice } from "./quotes.js";

export interface Valued {
  readonly source: Quoted;
  readonly position: Position;
}

/** A statement is seldom of the data's last date, so gaps within these are what prices do in a few days. */
const [FAR_PRICE, FAR_TOTAL] = [0.1, 0.03];
/** Accrued interest and dividends are in a total and in no row. */
const FAR_UNEXPLAINED = 0.002;

export function noteFarPrices(
  valued: readonly Valued[],
  money: Money,
  asOf: string,
  isGiven: (name: string) => boolean,
  note: Note,
): void {
  const far = new Map<string, string>();
  for (const { source, position } of valued) {
    const { row, book, priceUnit, valueUnit } = source;
    // A future is quoted near its underlying, so a gap shows that it was matched with the wrong one.
    if (
      position.type === "future" &&
      Math.abs(Math.log((row.stated?.price ?? row.price ?? NaN) / position.price)) > FAR_PRICE
    )
      far.set(
        position.name,
        `${position.name} at ${amountText(position.price)} and not ${amountText(row.stated?.price ?? row.price ?? NaN)}`,
      );
    if (!isShare(row) || isGiven(position.name)) continue;
    const unit = row.stated?.price === undefined ? valueUnit : priceUnit;
    const ours = position.price / (money.worth(unit, book) ?? NaN);
    // Where nothing names a currency, pounds against pence are no gap.
    const isPence = row.stated?.price === undefined && unit === undefined && /\.L$/.test(position.name);
    const stated = statedPrice(row) * (isPence && ours > 10 * statedPrice(row) ? 100 : 1);
    if (Math.abs(Math.log(stated / ours)) > FAR_PRICE)
      far.set(position.name, `${position.name} at ${amountText(ours, unit)} and not ${amountText(stated)}`);
  }
  if (far.size === 0) return;
  note(
    `The data's prices on ${asOf} are far from the statement's, so we value ${listOf([...far.values()])}. Check that they are the same shares, currency and date, or give the prices.`,
    { code: "far-price", options: ["prices"], assets: [...far.keys()] },
  );
}

/** @param changed The rows of the book that are not valued as they stand, since they were skipped or replaced. */
export function noteTotal(
  book: Book,
  valued: readonly Valued[],
  changed: readonly Quoted[],
  money: Money,
  note: Note,
): void {
  const { total } = book;
  if (!total) return;
  const units = new Set(valued.filter(({ source }) => !isCash(source.row)).map(({ source }) => source.valueUnit));
  const [only] = units.size === 1 ? units : [];
  const unit = total.currency === "$" || !total.currency ? only && wholeCurrency(only).currency : total.currency;
  const worth = money.worth(unit, book) ?? NaN;
  const statedValue = ({ row, valueUnit }: Quoted): number =>
    (row.stated?.value ?? row.quantity * (isCash(row) ? 1 : statedPrice(row))) * (money.worth(valueUnit, book) ?? NaN);
  // Brokers count a future at its notional, its gain or nothing, so its stated value stands in for ours.
  const ourValue = ({ source, position }: Valued): number =>
    // Most leave a bond's accrued interest out of its row. Any other instrument is valued at its stated price.
    !isUnit(position) && source.row.stated?.value !== undefined ? statedValue(source) : position.value;
  const ours = [...valued.map(ourValue), ...changed.map(statedValue)].reduce((a, b) => a + b, 0) / worth;
  const [gap, unexplained] = [ours - total.value, total.unexplained ?? 0];
  const size = Math.max(
    Math.abs(total.value),
    valued.reduce((sum, { position }) => sum + Math.abs(position.value), 0) / worth / 2,
  );
  const isMissing = Math.abs(unexplained) > FAR_UNEXPLAINED * size;
  if (!isMissing && !(Math.abs(gap) >= Math.max(1, 1e-5 * size))) return;
  const compared = Number.isNaN(gap)
    ? "."
    : `, and ours is ${amountText(ours)}${changed.length > 0 ? " with the rows that were left out" : ""}: ${amountText(Math.abs(gap))} ${gap > 0 ? "more" : "less"}.`;
  const cause = isMissing
    ? `Its own rows add up to ${amountText(Math.abs(unexplained))} ${unexplained > 0 ? "less, so a position or some cash may be missing" : "more, so a loan may be missing, or a row be there twice"}.`
    : "We use the data's last prices.";
  note(
    `The total${book.name ? ` of ${book.name}` : ""} is stated as ${amountText(total.value, unit)}${compared} ${cause}`,
    {
      code: "statement-total",
      level: isMissing || Math.abs(gap) > FAR_TOTAL * size ? "warning" : "info",
      options: [isMissing ? "cash" : "prices"],
    },
  );
}
