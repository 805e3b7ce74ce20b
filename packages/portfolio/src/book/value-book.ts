// From the holdings as they were given to positions with values.
import { type Finding, InputError, type Note, noteTo } from "@tailfolio/core-plugin";
import { type LoadedReturns, amountText, isCash, isShare, symbolMatcher, wholeCurrency } from "@tailfolio/data";
import type { ByAsset } from "../options.js";
import { BASE_CASH, type Holdings, type Position, type ValuedBook, isBaseCash, sumBy, unitOf } from "./book.js";
import { entriesOf } from "./entries.js";
import { Factors } from "./factors.js";
import { givenPrices, notePriceCurrency } from "./given-prices.js";
import { CONVERSION, type Money, inMoney, moneyOf, noRate } from "./money.js";
import { listOf } from "./prose.js";
import { type Quoted, Quotes, quoted, statedPrice, unitsFromRows } from "./quotes.js";
import { type Valued, noteFarPrices, noteTotal } from "./statement-checks.js";
import { noteSkipped, refuseFaulty, skippedAmong, withFaults } from "./usable.js";

export interface BookRequest {
  readonly holdings?: Holdings;
  readonly cash?: number;
  readonly prices?: ByAsset;
  readonly skip?: string | readonly string[];
}

interface Valuing {
  readonly money: Money;
  readonly quotes: Quotes;
  readonly factors: Factors;
  readonly note: Note;
}

/**
 * Matches the holdings with the data, checks them against what their statements say, and values them.
 * @throws InputError that names every row that cannot be valued and is not skipped.
 */
export function valueBook(request: BookRequest, data: LoadedReturns): ValuedBook {
  const findings: Finding[] = [];
  const note = noteTo(findings);
  const { assets, dates } = data.returns;
  const match = symbolMatcher(assets);
  const prices = givenPrices(request.prices, match, assets);
  const read = new Quotes(data);
  const entries = entriesOf(request.holdings ?? {}, request.cash, match, note);
  const all = withFaults(quoted(entries, read), read, (asset) => prices.has(asset)).map((each) =>
    isShare(each.row) || isCash(each.row)
      ? each
      : { ...each, fault: `is of the type ${each.row.type}, which we cannot value` },
  );
  const skipped = skippedAmong(all, [request.skip ?? []].flat(), note);
  const kept = all.filter((each) => !skipped.has(each) && (each.row.quantity !== 0 || each.row.stated?.fault));
  refuseFaulty(kept, assets);
  noteSkipped([...skipped], read, note);

  const units = unitsFromRows(kept, read);
  const money = moneyOf(kept, units, read);
  // A base currency has turned pence into pounds already.
  for (const { asset } of data.currency || !money.code ? [] : kept)
    if (asset !== undefined && read.unit(asset)) units.set(asset, read.unit(asset) as string);
  const table = inMoney(data, units, money.code, note);
  const valuing = { money, quotes: new Quotes(table), factors: new Factors(table), note };
  notePriceCurrency(prices, valuing.quotes, note);
  setPrices(kept, prices, table, valuing);
  const opened = kept.map((source) => ({
    source,
    position: isCash(source.row) ? cashOf(source, valuing) : shareOf(source, valuing),
  }));
  const valued = request.cash === undefined ? opened : withCashReplaced(opened, note);

  noteNames(valued, match, note);
  noteFarPrices(valued, money, dates[dates.length - 1], (name) => prices.has(name), note);
  for (const book of new Set(kept.map((each) => each.book))) {
    const own = opened.filter(({ source }) => source.book === book);
    const isWhole = all.filter((each) => each.book === book).length >= book.positions.length;
    if (isWhole)
      noteTotal(
        book,
        own,
        [...skipped].filter((each) => each.book === book),
        money,
        note,
      );
  }
  const positions = valued.map(({ position }) => position);
  const used = new Set(positions.flatMap(({ instrument }) => instrument.factors));
  return {
    positions,
    value: positions.reduce((total, { value }) => total + value, 0),
    currency: money.code,
    asOf: Date.parse(dates[dates.length - 1].slice(0, 10)) / 86_400_000,
    levels: valuing.factors.levels,
    converted: table,
    table: valuing.factors.addedTo(table, used),
    extend: (history) =>
      valuing.factors.addedTo(
        inMoney(history, units, money.code, () => undefined),
        used,
      ),
    findings,
  };
}

/** The user's price, or else the book's own, the data's last, or the statement's where the data has only returns. */
function setPrices(
  rows: readonly Quoted[],
  given: ReadonlyMap<string, number>,
  table: LoadedReturns,
  { money, factors }: Valuing,
): void {
  const { levels } = factors;
  table.lastPrices?.forEach((price, j) => levels.set(table.returns.assets[j], price));
  for (const { row, book, asset, priceUnit, valueUnit } of rows) {
    if (asset === undefined) continue;
    const unit =
      row.price === undefined && row.stated?.price === undefined
        ? valueUnit
        : (priceUnit ?? (table.currency && table.quotedIn?.[asset]));
    const price = (row.price ?? (levels.has(asset) ? NaN : statedPrice(row))) * (money.worth(unit, book) ?? NaN);
    if (!Number.isNaN(price)) levels.set(asset, price);
  }
  for (const [asset, price] of given) levels.set(asset, price);
  const unpriced = [
    ...new Set(rows.flatMap(({ asset }) => (asset === undefined || (levels.get(asset) ?? 0) > 0 ? [] : asset))),
  ];
  if (unpriced.length === 0) return;
  throw new InputError(
    levels.size === 0
      ? "The data holds returns, so there are no prices to value or trade shares at. Give them."
      : `${listOf(unpriced)} ${unpriced.length > 1 ? "have" : "has"} no positive price to be valued at. Give one.`,
    { code: "no-price", options: ["prices"], assets: unpriced },
  );
}

function labelsOf({ row }: Quoted, type: string, currency: string | undefined): Position["labels"] {
  const own = Object.entries(row.labels ?? {}).map(([name, label]) => [name.toLowerCase(), String(label)]);
  return { type, ...(currency && { currency: wholeCurrency(currency).currency }), ...Object.fromEntries(own) };
}

function shareOf(source: Quoted, { quotes, factors, money }: Valuing): Position {
  const [name, { quantity }] = [source.asset as string, source.row];
  const [price, currency] = [factors.levels.get(name) as number, quotes.unit(name) ?? money.code];
  const labels = labelsOf(source, "share", currency);
  return { name, type: "share", quantity, instrument: unitOf(name), currency, labels, price, value: quantity * price };
}

function cashOf(source: Quoted, { money, factors, quotes, note }: Valuing): Position {
  const { row, book, priceUnit } = source;
  const held = typeof row.heldIn === "string" && money.worth(row.heldIn, book) ? row.heldIn : priceUnit;
  const currency = held ? wholeCurrency(held).currency : held === "" ? undefined : money.code;
  const worth = money.worth(priceUnit, book);
  if (worth === undefined) throw noRate(priceUnit as string, quotes.table.currency?.code, [row.name]);
  const value = row.quantity * worth;
  const shared = { type: "cash", currency, labels: labelsOf(source, "cash", currency), value };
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
function withCashReplaced(valued: readonly Valued[], note: Note): Valued[] {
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

function noteNames(valued: readonly Valued[], match: (symbol: string) => string | undefined, note: Note): void {
  const about = { code: "holdings-read", level: "info" } as const;
  const shares = valued.filter(({ source }) => isShare(source.row));
  const found = shares.filter(({ source: { row } }) => ![row.name, ...(row.aliases ?? [])].some((name) => match(name)));
  if (found.length > 0)
    note(
      `Found by ticker: ${listOf([...new Set(found.map(({ source, position }) => `${source.row.name} as ${position.name}`))])}.`,
      about,
    );
  const positions = shares.map(({ position }) => position);
  const [counts, sums] = [() => 1, ({ quantity }: Position) => quantity].map((amount) =>
    sumBy(positions, ({ name }) => name, amount),
  );
  const repeated = [...sums].filter(([name]) => (counts.get(name) as number) > 1);
  if (repeated.length > 0)
    note(
      `Added up the rows of ${listOf(repeated.map(([name, sum]) => `${name} (${amountText(sum)} shares)`))}.`,
      about,
    );
}
