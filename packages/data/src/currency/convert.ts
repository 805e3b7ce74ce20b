import { copyMatrix } from "@tailfolio/core-linalg";
import { InputError, type Returns, type Vector, suggest } from "@tailfolio/core-plugin";
import { isoDate } from "../calendar.js";
import { type Note, listOf, quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { DEFAULT_MAX_GAP } from "../series/gaps.js";
import type { Panel } from "../series/panel.js";
import { currencyOf, wholeCurrency } from "./codes.js";
import { noteMixedCurrencies } from "./mixed.js";
import { type RateSeries, chainOfRates, valuesInBase } from "./rates.js";

/** The currency that everything was converted to. */
export interface BaseCurrency {
  readonly code: string;
  /** What one unit of each currency in the exchange rates was worth in it on the last date. */
  readonly rates: Readonly<Record<string, number>>;
  /** The same at the start of the first period and at the end of each, which `dates` name. NaN where there is no rate. */
  readonly history?: { readonly dates: readonly string[]; readonly rates: Readonly<Record<string, Vector>> };
}

export interface Converted {
  readonly returns: Returns;
  readonly currency?: BaseCurrency;
  /** What turns each asset's last price into the base currency. */
  readonly priceFactors?: Vector;
  /** The currency that each asset is quoted in, where the user or the file says. */
  readonly quotedIn?: Readonly<Record<string, string>>;
}

export function knownCurrency(text: string, option: string): string {
  const code = currencyOf(text);
  if (code) return code;
  throw new InputError(`There is no currency ${quoted(text)}. Give a code such as USD, or GBp for pence.`, {
    code: "bad-option",
    options: [option],
  });
}

/** The currencies that the user gave, by name. */
export function givenCurrencies({ currencies = [] }: ReadOptions): [name: string, currency: string][] {
  const entries = Array.isArray(currencies)
    ? currencies.map((entry: string) => [
        entry.slice(0, Math.max(0, entry.lastIndexOf("="))),
        entry.slice(entry.lastIndexOf("=") + 1),
      ])
    : Object.entries(currencies as Readonly<Record<string, string>>);
  return entries.map(([name, text]) => {
    if (name === "")
      throw new InputError(`The currency ${quoted(text)} is given for no asset. Write ASSET=CODE, as in SAP=EUR.`, {
        code: "bad-option",
        options: ["currencies"],
      });
    return [name, knownCurrency(text, "currencies")];
  });
}

/** A name that starts with a star, such as `*.L`, stands for every asset that ends so. */
const matches = (name: string, asset: string): boolean =>
  name.startsWith("*")
    ? asset.toLowerCase().endsWith(name.slice(1).toLowerCase())
    : name.toLowerCase() === asset.toLowerCase();

export function checkCurrencyNames(options: ReadOptions, assets: readonly string[]): void {
  for (const [name] of givenCurrencies(options))
    if (!assets.some((asset) => matches(name, asset)))
      throw new InputError(`A currency is given for "${name}", but there is no such asset. ${suggest(name, assets)}`, {
        code: "unknown-asset",
        options: ["currencies"],
      });
}

/** The user's word stands before the file's, and a full name before a pattern. */
function currenciesOf(assets: readonly string[], facts: Panel["facts"], options: ReadOptions): Map<string, string> {
  const given = givenCurrencies(options).reverse();
  const exact = new Map(given.map(([name, code]) => [name.toLowerCase(), code] as const).reverse());
  const patterns = given.filter(([name]) => name.startsWith("*")).sort(([a], [b]) => b.length - a.length);
  return new Map(
    assets.flatMap((asset) => {
      const code =
        exact.get(asset.toLowerCase()) ??
        patterns.find(([name]) => matches(name, asset))?.[1] ??
        facts.get(asset)?.currency;
      return code ? [[asset, code] as const] : [];
    }),
  );
}

/**
 * The returns of an investor who counts in the base currency and does not hedge.
 * @param days The start of the first period, then the end of each.
 */
export function inBaseCurrency(
  returns: Returns,
  days: readonly number[] | undefined,
  facts: Panel["facts"],
  rates: readonly RateSeries[],
  options: ReadOptions,
  note: Note,
): Converted {
  const currencies = currenciesOf(returns.assets, facts, options);
  const known = currencies.size > 0 ? { quotedIn: Object.fromEntries(currencies) } : {};
  if (options.baseCurrency === undefined) {
    if (options.exchangeRates)
      throw new InputError("Exchange rates need a base currency, the one that you count in.", {
        code: "bad-option",
        options: ["baseCurrency"],
      });
    noteMixedCurrencies(currencies, note);
    return { returns, ...known };
  }
  const base = knownCurrency(options.baseCurrency, "baseCurrency");
  if (wholeCurrency(base).size < 1)
    throw new InputError(
      `The base currency cannot be ${base}, which is a hundredth. Give ${wholeCurrency(base).currency}.`,
      { code: "bad-option", options: ["baseCurrency"] },
    );
  const unknown = returns.assets.filter((asset) => !currencies.has(asset));
  if (unknown.length > 0)
    note(
      `No currency is known for ${listOf(unknown)}, so ${unknown.length > 1 ? "they were" : "it was"} taken to be in ${base} already.`,
      { code: "unknown-currency", options: ["currencies"], assets: unknown },
    );

  const maxGap = Math.max(options.maxGap ?? 0, DEFAULT_MAX_GAP);
  const values = copyMatrix(returns.values);
  const worths = new Map<string, Float64Array>();
  const converted: string[] = [];
  const priceFactors = Float64Array.from(returns.assets, (asset, j) => {
    const unit = currencies.get(asset) ?? base;
    const { currency, size } = wholeCurrency(unit);
    if (unit !== base) converted.push(`${asset} (${unit})`);
    if (currency === base) return size;
    if (!days)
      throw new InputError("Returns without dates cannot be converted to another currency. Add a column of dates.", {
        code: "no-dates",
      });
    const worth = worths.get(currency) ?? valuesInBase(rates, currency, base, days, maxGap, note);
    worths.set(currency, worth);
    for (let t = 0, k = j; t < values.rows; t++, k += values.columns) {
      if (Number.isNaN(values.data[k])) continue;
      const growth = worth[t + 1] / worth[t];
      if (Number.isNaN(growth)) {
        throw new InputError(
          `There is no rate from ${currency} to ${base} on or shortly before ${isoDate(days[worth[t] > 0 ? t + 1 : t])}, which ${asset} needs. Give a fuller file, or narrow the dates.`,
          { code: "missing-exchange-rate", options: ["from", "to"], assets: [asset] },
        );
      }
      values.data[k] = returns.kind === "log" ? values.data[k] + Math.log(growth) : (1 + values.data[k]) * growth - 1;
    }
    return size * (worth.findLast((value) => value > 0) ?? NaN);
  });
  if (converted.length > 0)
    note(`Converted to ${base}, without hedging: ${listOf(converted)}.`, {
      code: "currency-conversion",
      level: "info",
      options: ["currencies"],
      assets: returns.assets.filter((asset) => (currencies.get(asset) ?? base) !== base),
    });
  return {
    returns: { ...returns, values },
    priceFactors,
    ...known,
    currency: {
      code: base,
      rates: lastRates(rates, base, days?.slice(-1) ?? [], maxGap),
      ...(days && { history: { dates: returns.dates, rates: pastRates(rates, base, days, maxGap) } }),
    },
  };
}

/** Of every currency, since holdings may name one that no asset has. Rates less frequent than the prices are left out. */
function pastRates(
  rates: readonly RateSeries[],
  base: string,
  days: readonly number[],
  maxGap: number,
): Record<string, Vector> {
  const codes = new Set(rates.flatMap(({ unit, quote }) => [unit, quote]).filter((code) => code !== base));
  return Object.fromEntries(
    [...codes].flatMap((code) => {
      try {
        return [[code, valuesInBase(rates, code, base, days, maxGap, () => undefined)]];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    }),
  );
}

function lastRates(
  rates: readonly RateSeries[],
  base: string,
  lastDay: readonly number[],
  maxGap: number,
): Record<string, number> {
  const codes = [...new Set([base, ...rates.flatMap(({ unit, quote }) => [unit, quote])])];
  const worth = (code: string): number =>
    code === base
      ? 1
      : chainOfRates(rates, code, base)
        ? valuesInBase(rates, code, base, lastDay, maxGap, () => undefined)[0]
        : NaN;
  return Object.fromEntries(codes.map((code) => [code, worth(code)] as const).filter(([, value]) => value > 0));
}
