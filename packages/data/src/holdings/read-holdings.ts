import { type Finding, InputError, finding, said } from "@tailfolio/core-plugin";
import { wholeCurrency } from "../currency/codes.js";
import type { BaseCurrency } from "../currency/convert.js";
import { type Source, baseName, withFileName } from "../dataset.js";
import type { ReadExtensions } from "../formats/open.js";
import { listOf } from "../notes.js";
import { type ReadOptions, checkOptionNames } from "../options.js";
import { type Book, type BookRow, isCash, isShare } from "./book.js";
import type { NamedColumns } from "./columns.js";
import { BOOK_KEYS, readBook } from "./read-book.js";
import { reconcile } from "./reconcile.js";
import { symbolMatcher } from "./symbols.js";

export interface HoldingsOptions extends Pick<ReadOptions, "sheet" | "decimal" | "delimiter" | "encoding"> {
  /** The assets that have prices. Symbols are spelled as they are here, and one among them is never taken for cash. */
  readonly assets?: readonly string[];
  /** As `LoadedReturns` gives it, to convert cash in other currencies. */
  readonly currency?: BaseCurrency;
  /** The columns that are not recognised by their headings. */
  readonly columns?: NamedColumns;
}

export interface BrokerHoldings {
  /** Negative for a short position. A symbol in several accounts is summed. */
  readonly shares: Record<string, number>;
  /** The sum of the cash lines; undefined if there are none. */
  readonly cash: number | undefined;
  readonly notes: string[];
  readonly findings?: Finding[];
}

/**
 * Reads a broker's table as shares by symbol and one amount of cash. `readBook` keeps all that the table says, so that
 * `risk` can check it against the prices, and see the risk of foreign cash.
 * @throws InputError if no table is found, or a row is not a share whose value follows from its quantity and price.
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
  checkOptionNames("reading holdings", options, [...BOOK_KEYS, "currency"]);
  const { currency: base, ...reading } = options;
  const book = await readBook(source, reading, extensions);
  try {
    refuseOthers(book, base);
    const match = symbolMatcher(options.assets ?? []);
    const [shares, repeated] = [new Map<string, number>(), new Set<string>()];
    for (const { name, aliases = [], quantity } of book.positions.filter(isShare)) {
      const symbol = [name, ...aliases].map((each) => match(each)).find(Boolean) ?? match.loosely(name) ?? name;
      if (shares.has(symbol)) repeated.add(symbol);
      shares.set(symbol, (shares.get(symbol) ?? 0) + quantity);
    }
    const sums = listOf([...repeated].map((symbol) => `${symbol} (${shares.get(symbol)} shares)`));
    const added = finding(`${baseName(source.name)}: Added up the rows of ${sums}.`, {
      code: "holdings-read",
      level: "info",
    });
    return {
      shares: Object.fromEntries([...shares].filter(([, quantity]) => quantity !== 0)),
      cash: totalCash(book, base),
      ...said([...(book.findings ?? []), ...(repeated.size > 0 ? [added] : [])]),
    };
  } catch (error) {
    throw withFileName(baseName(source.name), error);
  }
}

function worthIn(base: BaseCurrency | undefined, unit: string): number | undefined {
  const { currency, size } = wholeCurrency(unit);
  return base && Object.hasOwn(base.rates, currency) ? size * base.rates[currency] : undefined;
}

function refuseOthers({ positions }: Book, base: BaseCurrency | undefined): void {
  const rateOf = (from: string, to: string): number | undefined =>
    (worthIn(base, from) ?? NaN) / (worthIn(base, to) ?? NaN) || undefined;
  const faults = reconcile(positions, rateOf, base?.code).flatMap(({ fault }, k) => {
    const row = positions[k];
    const reason = isShare(row) || isCash(row) ? fault : `is no share, but of the type ${row.type}`;
    return reason === undefined ? [] : `${row.name} ${reason}`;
  });
  if (faults.length > 0)
    throw new InputError(`${faults.join("; ")}. Correct or remove such rows, or read the file as a book.`, {
      code: "unusable-holdings",
    });
}

function totalCash({ positions, cash = {} }: Book, base: BaseCurrency | undefined): number | undefined {
  const lines: Pick<BookRow, "quantity" | "currency">[] = [
    ...positions.filter(isCash),
    ...(typeof cash === "number"
      ? [{ quantity: cash }]
      : Object.entries(cash).map(([currency, quantity]) => ({ currency, quantity }))),
  ];
  if (lines.length === 0) return undefined;
  const currencies = [...new Set(lines.flatMap(({ currency = "$" }) => (currency === "$" ? [] : currency)))];
  const about = { code: "mixed-currencies", options: ["baseCurrency", "exchangeRates"] };
  if (!base && currencies.length > 1)
    throw new InputError(
      `The cash is in ${listOf(currencies)}. Give a base currency and exchange rates, so that it can be added up.`,
      about,
    );
  return lines.reduce((total, { quantity, currency = "$" }) => {
    const worth = !base || currency === "$" ? 1 : worthIn(base, currency);
    if (worth !== undefined) return total + quantity * worth;
    throw new InputError(
      `There is cash in ${currency}, but no recent rate to ${base?.code}. Add one to the exchange rates.`,
      about,
    );
  }, 0);
}
