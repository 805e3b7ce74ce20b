// From the rows that are neither shares nor cash to positions, through the definitions that the plugins offer.
import {
  type Definition,
  InputError,
  type Instrument,
  type InstrumentTerms,
  type Note,
  PluginError,
  type Registry,
  blaming,
  findingOf,
  isTailfolioError,
  suggest,
} from "@tailfolio/core-plugin";
import { wholeCurrency } from "@tailfolio/data";
import type { Position, ValuedBook } from "./book.js";
import type { Factors } from "./factors.js";
import { inMoneyTerms } from "./in-money.js";
import type { Markets } from "./market.js";
import { CONVERSION, type Money } from "./money.js";
import { listOf } from "./prose.js";
import type { Quoted, Quotes } from "./quotes.js";

export interface Opening {
  readonly registry?: Registry;
  readonly markets: Markets;
  readonly money: Money;
  readonly quotes: Quotes;
  readonly factors: Factors;
  /** Quotes that replace the holdings' own, by the position's name. */
  readonly prices: ReadonlyMap<string, number>;
  /** The same holdings on a later date, whose quotes are the only ones known. */
  readonly then?: ValuedBook;
  readonly note: Note;
}

/** One unit of an instrument, in money. */
export type Opened = Pick<Position, "type" | "instrument" | "currency" | "price" | "value">;
export interface Fault {
  readonly fault: string;
  readonly options?: readonly string[];
}

const OWN_KEYS = ["name", "quantity", "type", "currency", "labels", "aliases", "stated"];
const BUILT_IN = ["future", "forward", "option", "bond"];

export function openInstrument(source: Quoted, opening: Opening): Opened | Fault {
  const { registry, markets, money, quotes, factors, note } = opening;
  const { row, priceUnit } = source;
  const type = (row.type as string).toLowerCase();
  const definitions = registry?.definitions("instruments") ?? [];
  const definition = definitions.find(({ name }) => name === type);
  if (!definition) {
    const [hint] =
      /Did you mean[^?]*\?/.exec(
        suggest(
          type,
          definitions.map(({ name }) => name),
        ),
      ) ?? [];
    const remedy = BUILT_IN.includes(type)
      ? " without @tailfolio/instruments among the plugins"
      : hint && !row.stated
        ? ` (${hint.replace("D", "d")})`
        : "";
    return { fault: `is of the type ${type}, which we cannot value${remedy}` };
  }
  const terms = termsOf(source, definition, opening);
  const missing = Object.keys(definition.options).filter(
    (key) => terms[key] === undefined && !definition.options[key].safeParse(undefined).success,
  );
  if (missing.length > 0)
    return { fault: `is ${/^[aeiou]/.test(type) ? "an" : "a"} ${type}, and needs its ${listOf(missing)}` };

  // Without a currency of its own, it is in that of the first asset that it asks for.
  let unit = priceUnit;
  const worth = (asset?: string): number => money.worth((unit ??= quotes.unit(asset) ?? money.code)) ?? NaN;
  const market = markets.of(worth, note);
  try {
    if (Number.isNaN(market.asOf) || !/^\d{4}-/.test(quotes.table.returns.dates[0]))
      throw new InputError("needs data with dates");
    if (unit !== undefined && Number.isNaN(worth()))
      throw new InputError(`is in ${unit}, for which there is no exchange rate`, { options: CONVERSION });
    const made = (registry as Registry).create("instruments", { name: type, options: terms });
    const own = blaming(made, () => made.open(market));
    const stray = own?.factors?.find((name) => !factors.levels.has(name));
    if (!Array.isArray(own?.factors) || own.factors.length === 0 || stray !== undefined)
      throw new PluginError(
        `The instrument ${type} must list factors that the market gave it${stray ? `, and ${stray} is none` : ""}.`,
      );
    const { currency, size } = unit === undefined ? { currency: money.code, size: 1 } : wholeCurrency(unit);
    const rate = currency === money.code ? undefined : factors.exchangeRate(currency as string);
    if (currency !== money.code && (rate === undefined || own.factors.includes(rate)))
      throw new InputError(
        rate
          ? `is on ${currency}, so its currency must be ${money.code}`
          : `is in ${currency}, for which there is no exchange rate`,
        { options: CONVERSION },
      );
    const isPrice = own.factors.map((name) => factors.isPrice(name));
    const levels = Float64Array.from(
      own.factors,
      (name, j) => (factors.levels.get(name) as number) / (isPrice[j] ? worth() : 1),
    );
    const value = blaming(made, () => own.value(levels, market.asOf));
    if (!Number.isFinite(value)) throw new PluginError(`The instrument ${type} gives ${row.name} a value of ${value}.`);
    const exchange = rate === undefined ? undefined : { name: rate, level: factors.levels.get(rate) as number };
    const instrument = inMoneyTerms(guarded(own, made), isPrice, size, exchange, value);
    return {
      type,
      instrument,
      currency: unit,
      price: own.price ?? value / (own.multiplier ?? 1),
      value: value * worth(),
    };
  } catch (error) {
    if (!isTailfolioError(error) || error.kind !== "input") throw error;
    const { message, options } = findingOf(error);
    return { fault: /^[A-Z]/.test(message) ? `has bad terms (${message.replace(/\.$/, "")})` : message, options };
  }
}

/** So that what a plugin throws later names it. */
function guarded(own: Instrument, made: InstrumentTerms): Instrument {
  const { factors, isLinear, multiplier, expiry } = own;
  return {
    ...{ factors, isLinear, multiplier, expiry },
    value: (levels, date) => blaming(made, () => own.value(levels, date)),
    describe: () => blaming(made, () => own.describe?.() ?? {}),
    gains: own.gains && ((scenarios, date, out) => blaming(made, () => own.gains?.(scenarios, date, out))),
  };
}

/** A statement's row may say more than the instrument takes. A book that was written for it may not. */
function termsOf(
  { row, underlying }: Quoted,
  { options }: Definition<InstrumentTerms>,
  { prices, then, markets }: Opening,
): Record<string, unknown> {
  const takes = (key: string): boolean => Object.hasOwn(options, key);
  const given = Object.entries(row).filter(
    ([key, value]) => !OWN_KEYS.includes(key) && value != null && (takes(key) || !(row.stated || key === "price")),
  );
  const terms: Record<string, unknown> = Object.fromEntries(given);
  if (takes("underlying") && underlying !== undefined) terms.underlying = underlying;
  const price = prices.get(row.name) ?? row.price ?? row.stated?.price;
  if (!takes("price") || price === undefined) return terms;
  const later = then?.positions.find(({ name, type }) => name === row.name && type === row.type);
  const { impliedVolatility, spread } = later?.instrument.describe?.() ?? {};
  if (impliedVolatility !== undefined && takes("volatility")) {
    const index = markets.indexOf(String(terms.underlying));
    return {
      ...terms,
      price: undefined,
      volatility: impliedVolatility * (index ? index.level / (then?.levels.get(index.name) ?? index.level) : 1),
    };
  }
  if (spread !== undefined && takes("spread")) return { ...terms, price: undefined, spread };
  return prices.has(row.name) ? { ...terms, price, volatility: undefined, spread: undefined } : { ...terms, price };
}
