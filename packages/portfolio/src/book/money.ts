// One currency for all amounts, and the data's returns in it.
import { copyMatrix } from "@tailfolio/core-linalg";
import { InputError, type Note, finding, findingsIn, said } from "@tailfolio/core-plugin";
import { type Book, type LoadedReturns, isCash, wholeCurrency } from "@tailfolio/data";
import { listOf } from "./prose.js";
import { type Quoted, type Quotes, median } from "./quotes.js";
import { rateHistory } from "./rate-history.js";

export const CONVERSION = ["baseCurrency", "exchangeRates"];

export interface Money {
  /** The base currency, or else the one that the holdings are in, if they say. */
  readonly code?: string;
  /** In money. Without a rate, it is what the statement's own rows imply. No unit is money itself. */
  worth(unit: string | undefined, book?: Book): number | undefined;
}

export function moneyOf(rows: readonly Quoted[], units: ReadonlyMap<string, string>, quotes: Quotes): Money {
  const code = quotes.table.currency?.code ?? commonCurrency(rows, units, quotes);
  const known = (unit: string | undefined): number | undefined =>
    unit === undefined ? 1 : wholeCurrency(unit).currency === code ? wholeCurrency(unit).size : quotes.worth(unit);
  const implied = new Map<Book | undefined, Map<string, number[]>>();
  for (const { row, book, rate, priceUnit, valueUnit } of rows) {
    const rates = implied.get(book) ?? new Map<string, number[]>();
    implied.set(book, rates);
    const imply = (unit: string | undefined, worth: number): void => {
      if (unit !== undefined && worth > 0 && worth < Infinity)
        (rates.get(unit) ?? rates.set(unit, []).get(unit))?.push(worth);
    };
    const { value = NaN, converted } = row.stated ?? {};
    imply(valueUnit, (known(priceUnit) ?? NaN) / (rate ?? NaN));
    imply(converted?.currency, ((known(valueUnit) ?? NaN) * value) / (converted?.value ?? NaN));
    if (isCash(row) && converted?.currency)
      imply(priceUnit, ((known(converted.currency) ?? NaN) * converted.value) / row.quantity);
    if (isCash(row) && valueUnit !== priceUnit) imply(priceUnit, ((known(valueUnit) ?? NaN) * value) / row.quantity);
  }
  return { code, worth: (unit, book) => known(unit) ?? median(implied.get(book)?.get(unit as string) ?? []) };
}

/** Without a base currency, money is in the prices' currency, so those must have only one. */
function commonCurrency(
  rows: readonly Quoted[],
  units: ReadonlyMap<string, string>,
  quotes: Quotes,
): string | undefined {
  if (!rows.some(({ priceUnit }) => priceUnit)) return undefined;
  const holders = new Map<string, string[]>();
  const priced = rows.filter(({ row }) => !isCash(row));
  for (const { row, underlying, asset = underlying, priceUnit } of priced) {
    const unit = quotes.unit(asset) ?? units.get(asset as string) ?? priceUnit;
    const code = unit && wholeCurrency(unit).currency;
    if (code) (holders.get(code) ?? holders.set(code, []).get(code))?.push(row.name);
  }
  if (holders.size > 1) {
    throw new InputError(
      `The holdings are in ${listOf([...holders].map(([code, names]) => `${code} (${listOf(names, 3)})`))}. Give a base currency and exchange rates, so that they can be added up.`,
      { code: "mixed-currencies", options: CONVERSION },
    );
  }
  if (holders.size === 1) return [...holders.keys()][0];
  // Where the prices' currency is unknown, cash in one currency is taken to be in it, unless the values show that it is not.
  const others = new Set(priced.flatMap(({ rate, valueUnit }) => (rate !== undefined && rate !== 1 ? valueUnit : [])));
  const cash = new Set(
    rows.flatMap(({ row, priceUnit }) => (isCash(row) && priceUnit && !others.has(priceUnit) ? priceUnit : [])),
  );
  return cash.size === 1 ? wholeCurrency([...cash][0]).currency : undefined;
}

export const noRate = (code: string, base: string | undefined, names: readonly string[]): InputError =>
  new InputError(
    `${listOf(names)} ${names.length > 1 ? "are" : "is"} in ${code}, and there is no recent exchange rate from that to ${base ?? "the prices' currency"}. Give ${base ? "one" : "a base currency and exchange rates"}.`,
    { code: "missing-exchange-rate", options: CONVERSION },
  );

/** The table with the assets of `units` in money too: those that only the holdings give a currency, and pence. */
export function inMoney(
  table: LoadedReturns,
  units: ReadonlyMap<string, string>,
  code: string | undefined,
  note: Note,
): LoadedReturns {
  if (units.size === 0) return table;
  const { returns } = table;
  const foreign = [...units].filter(([, unit]) => unit !== code);
  const values = foreign.some(([, unit]) => wholeCurrency(unit).currency !== code)
    ? copyMatrix(returns.values)
    : returns.values;
  const lastPrices = table.lastPrices?.slice();
  const columns = new Map(returns.assets.map((asset, j) => [asset, j]));
  for (const [asset, unit] of foreign) {
    const [j, { currency, size }] = [columns.get(asset) as number, wholeCurrency(unit)];
    const history = currency === code ? undefined : rateHistory(table, currency);
    if (currency !== code && !history)
      throw noRate(
        currency,
        code,
        foreign.flatMap(([name, own]) => (own === unit ? name : [])),
      );
    if (lastPrices) lastPrices[j] *= size * (history?.last ?? 1);
    history?.growth.forEach((growth, t) => {
      const k = t * values.columns + j;
      if (Number.isNaN(growth) && !Number.isNaN(values.data[k])) {
        throw new InputError(
          `There is no rate from ${currency} to ${code} on or shortly before ${returns.dates[t]}, which ${asset} needs. Give a fuller file, or narrow the dates.`,
          { code: "missing-exchange-rate", options: ["exchangeRates", "from"] },
        );
      }
      values.data[k] = returns.kind === "log" ? values.data[k] + Math.log(growth) : (1 + values.data[k]) * growth - 1;
    });
  }
  if (foreign.length > 0)
    note(
      `Converted to ${code}, as the holdings state their currencies: ${listOf(foreign.map(([asset, unit]) => `${asset} (${unit})`))}.`,
      {
        code: "currency-conversion",
        level: "info",
        options: ["currencies"],
      },
    );
  const quotedIn = { ...table.quotedIn, ...Object.fromEntries(units) };
  const findings = findingsIn(table).flatMap((each) => {
    if (each.code !== "unknown-currency") return each;
    const unknown = returns.assets.filter((asset) => !Object.hasOwn(quotedIn, asset));
    const message = `No currency is known for ${listOf(unknown)}, so ${unknown.length > 1 ? "they were" : "it was"} taken to be in ${code} already.`;
    return unknown.length === 0 ? [] : finding(message, { ...each, assets: unknown });
  });
  return { ...table, ...said(findings), returns: { ...returns, values }, lastPrices, quotedIn };
}
