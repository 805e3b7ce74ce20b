// Which currency each row's figures are in, and which the data's prices are in, from all that is said of them.
import { type Book, type BookRow, type LoadedReturns, isCash, reconcile, wholeCurrency } from "@tailfolio/data";
import type { Entry } from "./entries.js";

export interface Quoted extends Entry {
  /** Why the row cannot be used. */
  readonly fault?: string;
  /** Of its price, or of the cash. */
  readonly priceUnit?: string;
  /** Of its stated value. Empty for a statement's own currency, where that is another and is never named. */
  readonly valueUnit?: string;
  /** Units of the value for one of the price. */
  readonly rate?: number;
}

const DOLLARS = /^(USD|CAD|AUD|NZD|HKD|SGD|TWD|MXN)$/;
const HUNDREDTHS: Readonly<Record<string, string>> = { GBP: "GBp", ZAR: "ZAc", ILS: "ILA" };
const distance = (a: number, b: number): number => Math.abs(Math.log(a / b));
const named = (unit: string | undefined): string | undefined => (unit === "$" ? undefined : unit);

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The price that a row states, or that its value implies. */
export const statedPrice = ({ quantity, stated }: BookRow): number =>
  stated?.price ?? Math.abs((stated?.value ?? NaN) / quantity);

/** What the data knows of currencies. */
export class Quotes {
  readonly #columns: ReadonlyMap<string, number>;

  constructor(readonly table: LoadedReturns) {
    this.#columns = new Map(table.returns.assets.map((asset, j) => [asset, j]));
  }

  /** In the base currency. */
  worth(unit: string): number | undefined {
    const { currency, size } = wholeCurrency(unit);
    const rates = this.table.currency?.rates;
    return rates && Object.hasOwn(rates, currency) ? size * rates[currency] : undefined;
  }

  unit(asset: string | undefined): string | undefined {
    const { quotedIn } = this.table;
    return asset !== undefined && quotedIn && Object.hasOwn(quotedIn, asset) ? quotedIn[asset] : undefined;
  }

  /** The last price as the data's file has it, before any conversion. */
  quote(asset: string | undefined): number {
    const unit = this.unit(asset);
    const price = this.table.lastPrices?.[this.#columns.get(asset as string) as number] ?? NaN;
    return price / ((unit && this.worth(unit)) || 1);
  }
}

/** Checks each statement's rows against themselves, and fills in the currencies that follow from that. */
export function quoted(entries: readonly Entry[], quotes: Quotes): Quoted[] {
  const books = new Map<Book, Entry[]>();
  for (const entry of entries) (books.get(entry.book) ?? books.set(entry.book, []).get(entry.book))?.push(entry);
  const all = new Map([...books.values()].flatMap((own) => ofOneBook(own, quotes).map((each, k) => [own[k], each])));
  return entries.map((entry) => all.get(entry) as Quoted);
}

function ofOneBook(entries: readonly Entry[], quotes: Quotes): Quoted[] {
  const base = quotes.table.currency?.code;
  const isConverted = pricesAreInBase(entries, quotes);
  const rateOf = (from: string, to: string): number | undefined =>
    (quotes.worth(from) ?? NaN) / (quotes.worth(to) ?? NaN) || undefined;
  const rows = entries.map(({ row, asset, underlying }) => {
    // A price that the statement gives no currency is in the asset's, unless the value beside it says otherwise.
    const isOpen = !named(row.currency) && !isCash(row) && !Number.isNaN(statedPrice(row));
    const isOwn =
      row.stated?.price !== undefined &&
      row.stated.value !== undefined &&
      distance(Math.abs(row.stated.value / row.quantity), row.stated.price) < 0.002;
    const open =
      (isOwn ? named(row.stated?.currency) : undefined) ??
      (isConverted && asset ? base : quotes.unit(asset ?? underlying));
    return isOpen && open ? { ...row, currency: open } : row;
  });
  const checked = reconcile(rows, rateOf, base).map(({ rate, fault }, k): Quoted => {
    const { currency, stated } = rows[k];
    const [price, value] = [named(currency), named(stated?.currency)];
    const isHundredth = rate === 0.01;
    const whole = (price ?? value) && wholeCurrency((price ?? value) as string).currency;
    const priceUnit =
      isHundredth && whole
        ? HUNDREDTHS[whole]
        : stated?.price === undefined && value && !isCash(rows[k])
          ? (named(entries[k].row.currency) ?? value)
          : (price ?? (rate === 1 ? value : undefined));
    const valueUnit = value ?? (isHundredth ? whole : rate === undefined || rate === 1 ? priceUnit : (base ?? ""));
    return { ...entries[k], fault, rate, priceUnit, valueUnit };
  });

  // Cash without a currency is in the one that the statement gives its values in.
  const units = new Set(
    checked
      .filter(({ row, fault }) => !isCash(row) && !fault && !Number.isNaN(statedPrice(row)))
      .map(({ valueUnit }) => valueUnit),
  );
  const [only] = units.size === 1 ? units : [];
  const own = only && wholeCurrency(only).currency;
  const held = new Set(
    checked
      .flatMap(({ asset, priceUnit }) => priceUnit ?? quotes.unit(asset) ?? [])
      .filter((unit) => DOLLARS.test(unit)),
  );
  const dollar =
    own && DOLLARS.test(own)
      ? own
      : base === undefined || DOLLARS.test(base)
        ? base
        : held.size === 1
          ? [...held][0]
          : "USD";
  const isInAccount =
    own !== undefined && checked.some(({ rate }) => rate !== undefined && rate !== 1 && rate !== 0.01);
  return checked.map((each) => {
    const { row, priceUnit } = each;
    // Where the other values are in the account's currency, so is that of foreign cash.
    if (isCash(row) && priceUnit && isInAccount && row.stated?.value !== undefined && !named(row.stated.currency))
      return row.quantity === row.stated.value
        ? { ...each, row: { ...row, heldIn: priceUnit }, priceUnit: own, valueUnit: own }
        : { ...each, valueUnit: own };
    if (!isCash(each.row) || each.priceUnit) return each;
    const unit = each.row.currency === "$" ? dollar : own;
    return { ...each, priceUnit: unit, valueUnit: unit };
  });
}

/** Whether prices with no currency are much nearer to the data's converted prices than to its quotes. */
function pricesAreInBase(entries: readonly Entry[], quotes: Quotes): boolean {
  const gaps = entries.flatMap(({ row, asset }) => {
    const [unit, price, quote] = [quotes.unit(asset), statedPrice(row), quotes.quote(asset)];
    const worth = unit && quotes.worth(unit);
    return !named(row.currency) && worth && worth !== 1 && price > 0 && quote > 0
      ? [[distance(price, quote), distance(price, quote * worth)]]
      : [];
  });
  return gaps.length > 0 && 2 * median(gaps.map(([, converted]) => converted)) < median(gaps.map(([own]) => own));
}

/** The currency of each held asset that the data does not give one, from what its rows say. */
export function unitsFromRows(rows: readonly Quoted[], quotes: Quotes): Map<string, string> {
  const shares = new Set(rows.map(({ asset, priceUnit }) => priceUnit && asset));
  const base = quotes.table.currency?.code;
  const units = new Map<string, string>();
  for (const { row, asset, underlying, priceUnit } of rows) {
    const isOpen = underlying !== undefined && !quotes.unit(underlying) && !shares.has(underlying);
    if (isOpen && priceUnit) units.set(underlying, priceUnit);
    if (asset === undefined || !priceUnit || quotes.unit(asset) || units.has(asset)) continue;
    const { currency, size } = wholeCurrency(priceUnit);
    const price =
      row.price ??
      statedPrice(row) *
        (row.stated?.price === undefined && size < 1 && named(row.stated?.currency) === currency ? 100 : 1);
    const ratio = (size * price) / quotes.quote(asset);
    const worth = quotes.worth(currency);
    // The data may be in pence where the statement is in pounds, or the reverse, or have been converted already.
    if (!(ratio > 0)) units.set(asset, priceUnit);
    else if (base && worth && distance(ratio * worth, 1) < 0.01 && distance(ratio, 1) > 0.03) units.set(asset, base);
    else units.set(asset, ratio < 0.1 && Object.hasOwn(HUNDREDTHS, currency) ? HUNDREDTHS[currency] : currency);
  }
  return units;
}
