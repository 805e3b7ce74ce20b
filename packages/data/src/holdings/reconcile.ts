// The check that catches what we do not understand: a row's value must follow from its quantity and its price.
import { wholeCurrency } from "../currency/codes.js";
import { type BookRow, amountText, isCash } from "./book.js";

/** What one unit of a currency is worth in another, where that is known. */
export type RateOf = (from: string, to: string) => number | undefined;

export interface Reconciled {
  /** The value's currency per unit of the price's, as the row itself shows it. */
  readonly rate?: number;
  /** Why the row cannot be used, as a phrase that follows its name. */
  readonly fault?: string;
}

/** A statement may value at the mid price and show the last. Its exchange rate may be some weeks from ours. */
const [PRICE_SLACK, RATE_SLACK] = [0.03, 0.12];
/** What futures, options and bonds show. No exchange rate is so round. */
const MULTIPLIERS = [2, 5, 10, 20, 25, 50, 100, 250, 500, 1000, 0.5, 0.1, 0.01, 0.001];

const isWithin = (ratio: number, slack: number): boolean => Math.abs(Math.log(ratio)) <= slack;
const named = (currency: string | undefined): string | undefined => (currency === "$" ? undefined : currency);

/** A bond's price is per 100 of its face. */
const sizeOf = ({ type, multiplier }: BookRow): number =>
  type === "bond" ? 0.01 : typeof multiplier === "number" ? multiplier : type === "option" ? 100 : 1;

/**
 * Checks the rows of one statement. A value in another currency than the price is checked through the exchange rate or,
 * without one, for the same ratio in every row.
 * @param account The currency that a value may be in where the statement names none.
 */
export function reconcile(rows: readonly BookRow[], rateOf: RateOf, account?: string): Reconciled[] {
  const groups = new Map<string, { k: number; ratio: number }[]>();
  const results = rows.map((row, k): Reconciled => {
    const { price, value, fault } = row.stated ?? {};
    if (fault !== undefined) return { fault };
    // A future's stated value is its notional at one broker, and its gain or zero at another.
    if (isCash(row) || row.type === "future" || row.type === "forward" || price === undefined || value === undefined)
      return {};
    const product = row.quantity * price * sizeOf(row);
    if (row.quantity > 0 && value < 0 && price > 0) return { fault: faultOf(row) };
    const [from, to] = [named(row.currency), named(row.stated?.currency)];
    const rounding =
      0.51 + Math.abs(row.quantity * sizeOf(row)) * (Number.isInteger(Math.round(price * 1e6) / 1e4) ? 0.005 : 5e-5);
    // A bond's value may include its accrued interest, and an option's quotes are wide.
    const slack = row.type === "bond" || row.type === "option" ? RATE_SLACK : PRICE_SLACK;
    const gives = (rate: number, within: number): boolean =>
      Math.abs(Math.abs(value) - Math.abs(product) * rate) <= rounding * rate ||
      isWithin(Math.abs(value / product) / rate, within);
    const isForeign =
      from !== undefined && to !== undefined && wholeCurrency(from).currency !== wholeCurrency(to).currency;
    const ratio = Math.abs(value / product);
    if (!isForeign) {
      // Pence often stand under a column that says GBP, or nothing.
      const hasPence =
        row.type === undefined && [from, to].some((unit) => unit && /^(GB[Pp]|ZA[Rc]|IL[SA])$/.test(unit));
      const exact = (hasPence ? [1, 0.01] : [1]).find((rate) => gives(rate, slack));
      if (exact !== undefined) return { rate: exact };
    }
    const target = to ?? account;
    const rate = from && target && from !== target ? rateOf(from, target) : undefined;
    if (rate !== undefined && gives(rate, RATE_SLACK)) return { rate: product === 0 ? rate : ratio };
    if (to !== undefined && from !== undefined && (rate !== undefined || !isForeign)) return { fault: faultOf(row) };
    const key = `${from} ${to}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push({ k, ratio });
    return { fault: faultOf(row) };
  });

  for (const group of groups.values()) {
    const { currency, stated } = rows[group[0].k];
    const [from, to] = [named(currency), named(stated?.currency)];
    // Rows of one currency cannot be valued at two rates, and the others here have a rate of 1.
    const isTaken = rows.some(
      (row, k) =>
        results[k].rate !== undefined &&
        from !== undefined &&
        row.currency === from &&
        named(row.stated?.currency) === to,
    );
    const sorted = group.toSorted((a, b) => a.ratio - b.ratio);
    const clusters: (typeof group)[] = [];
    for (const each of sorted) {
      const last = clusters.at(-1);
      if (last && isWithin(each.ratio / last[0].ratio, PRICE_SLACK / 2)) last.push(each);
      else clusters.push([each]);
    }
    for (const cluster of isTaken ? [] : clusters) {
      const isRound = MULTIPLIERS.some((size) =>
        isWithin(cluster[0].ratio / size, size === 0.01 && !(from && to) ? 0.05 : 0.002),
      );
      const isAgreed =
        from === undefined
          ? cluster.length > 1 ||
            (to !== undefined && group.length === 1 && rows.filter((row) => !isCash(row)).length === 1)
          : 2 * cluster.length > group.length;
      const isHinted = cluster.length > 1 || to !== undefined || rows.some((row) => row.currency !== from);
      if (isRound || !isAgreed || !isHinted || !(cluster[0].ratio > 0 && cluster[0].ratio < Infinity)) continue;
      for (const { k, ratio } of cluster) results[k] = { rate: ratio };
    }
  }
  return results;
}

function faultOf(row: BookRow): string {
  const { quantity, currency, stated: { price = NaN, value = NaN, currency: own } = {} } = row;
  const size = sizeOf(row) === 1 ? "" : ` × ${sizeOf(row)}`;
  const product = amountText(quantity * price * sizeOf(row), currency);
  return `has a stated value of ${amountText(value, own)}, but ${amountText(quantity)} × ${amountText(price)}${size} is ${product}`;
}
