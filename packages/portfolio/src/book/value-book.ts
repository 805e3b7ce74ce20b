// From the holdings as they were given to positions with values.
import { type Finding, InputError, type Note, type Registry, dayOf, noteTo } from "@tailfolio/core-plugin";
import { type Book, type LoadedReturns, amountText, isCash, isShare, symbolMatcher } from "@tailfolio/data";
import type { ByAsset } from "../options.js";
import { type Holdings, type Position, type ValuedBook, isBaseCash, sumBy } from "./book.js";
import { exposureOf } from "./describe-book.js";
import { entriesOf } from "./entries.js";
import { Factors } from "./factors.js";
import { givenPrices, notePriceCurrency } from "./given-prices.js";
import { instrumentsAmong, noteUnmodelled } from "./instruments.js";
import { type MarketRequest, Markets } from "./market.js";
import { inMoney, moneyOf } from "./money.js";
import { listOf } from "./prose.js";
import { type Quoted, Quotes, quoted, statedPrice, unitsFromRows } from "./quotes.js";
import { type Valuing, cashOf, shareOf, withCashReplaced } from "./simple-positions.js";
import { type Valued, noteFarPrices, noteTotal } from "./statement-checks.js";
import { noteSkipped, refuseFaulty, skippedAmong, withFaults } from "./usable.js";

export interface BookRequest extends MarketRequest {
  readonly holdings?: Holdings;
  readonly cash?: number;
  readonly prices?: ByAsset;
  readonly skip?: string | readonly string[];
  /** The book on a later date than the data's last. What the holdings quote is of that date, so it is not used. */
  readonly then?: ValuedBook;
}

/** A book that is worth less than this share of its exposure has no return worth the name. */
const LEAST_WORTH = 0.001;

/**
 * Matches the holdings with the data, checks them against what their statements say, and values them.
 * @param registry Has the instruments.
 * @throws InputError that names every row that cannot be valued and is not skipped.
 */
export function valueBook(request: BookRequest, data: LoadedReturns, registry?: Registry): ValuedBook {
  const findings: Finding[] = [];
  const note = noteTo(findings);
  const { assets, dates } = data.returns;
  const { then } = request;
  const match = symbolMatcher(assets);
  const read = new Quotes(data);
  const entries = entriesOf(request.holdings ?? {}, request.cash, match, note);
  const isInstrument = ({ row }: Pick<Quoted, "row">): boolean => !isShare(row) && !isCash(row);
  const given = givenPrices(
    then ? {} : request.prices,
    match,
    assets,
    new Set(entries.filter(isInstrument).map(({ row }) => row.name)),
  );
  const all = withFaults(quoted(entries, read), read, (asset) => then !== undefined || given.ofAssets.has(asset));
  const skipped = skippedAmong(all, [request.skip ?? []].flat(), note);
  // An instrument that a book lists and does not hold is there to be sized.
  const kept = all.filter(
    (each) =>
      !skipped.has(each) &&
      (each.row.quantity !== 0 || each.row.stated?.fault || (isInstrument(each) && !each.row.stated)),
  );
  if (!kept.some(isInstrument)) refuseFaulty(kept, assets);
  noteSkipped([...skipped], read, note);

  const sound = kept.filter(({ fault }) => fault === undefined);
  const units = unitsFromRows(sound, read);
  const money = moneyOf(sound, units, read);
  // A base currency has turned pence into pounds already.
  for (const { asset, underlying = asset } of data.currency || !money.code ? [] : sound)
    if (underlying !== undefined && read.unit(underlying)) units.set(underlying, read.unit(underlying) as string);
  const table = inMoney(data, units, money.code, note);
  const factors = new Factors(table);
  const valuing = { money, quotes: new Quotes(table), factors, note };
  notePriceCurrency(given.ofAssets, valuing.quotes, note);
  setPrices(
    sound.map((each) => (then ? { ...each, row: { ...each.row, price: undefined } } : each)),
    given.ofAssets,
    table,
    valuing,
  );
  const markets = new Markets(request, table, factors, match, note);
  const instruments = instrumentsAmong(kept, { ...valuing, registry, markets, prices: given.ofInstruments, then });
  const opened = kept.map((source) => {
    const { row, asset } = source;
    return {
      source,
      position:
        instruments.get(source) ??
        (isCash(row) ? cashOf(source, valuing) : shareOf(asset as string, row.quantity, row.labels, valuing)),
    };
  });
  const valued = request.cash === undefined ? opened : withCashReplaced(opened, note);
  const positions = valued.map(({ position }) => position);
  const used = new Set(positions.flatMap(({ instrument }) => instrument.factors));
  noteUnmodelled(request, markets, used, note);
  noteNames(valued, match, note);
  if (!then) noteFarPrices(valued, money, dates[dates.length - 1], (name) => given.ofAssets.has(name), note);
  for (const book of new Set(then ? [] : kept.map((each) => each.book))) {
    const isOwn = (each: { readonly book: Book }): boolean => each.book === book;
    if (book.total && all.filter(isOwn).length >= book.positions.length)
      noteTotal(
        book,
        opened.filter(({ source }) => isOwn(source)),
        [...skipped].filter(isOwn),
        money,
        note,
      );
  }

  const today = {
    levels: factors.levels,
    kindOf: (name: string) => factors.kindOf(name),
    asOf: dayOf(dates[dates.length - 1]),
  };
  const value = positions.reduce((total, position) => total + position.value, 0);
  const gross = positions.reduce(
    (total, position) =>
      total + (isBaseCash(position) ? 0 : Math.max(Math.abs(exposureOf(today, position)), Math.abs(position.value))),
    0,
  );
  const capital = value > LEAST_WORTH * gross || gross === 0 ? value : gross;
  if (capital !== value)
    note(
      `The holdings and cash are worth ${amountText(value)}, so weights and returns are shares of their gross exposure, ${amountText(gross)}. The figures in money hold as they are. If cash is missing, such as the proceeds of short sales, give it.`,
      { code: "no-value", options: ["cash"] },
    );
  return {
    ...today,
    positions,
    value,
    capital,
    currency: money.code,
    converted: table,
    table: factors.addedTo(table, used),
    extend: (history) =>
      factors.addedTo(
        inMoney(history, units, money.code, () => undefined),
        used,
      ),
    share: (asset, quantity) => shareOf(asset, quantity, undefined, valuing),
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
