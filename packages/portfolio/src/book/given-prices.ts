// The prices that the user gives in place of the data's.
import type { Note } from "@tailfolio/core-plugin";
import { type SymbolMatcher, amountText } from "@tailfolio/data";
import { type ByAsset, checkedByAsset } from "../options.js";
import { listOf } from "./prose.js";
import type { Quotes } from "./quotes.js";

/** A table by name with each name as the data spells it. One that is not in the data stays, to be refused. */
export function respelt(table: ByAsset, match: SymbolMatcher): ByAsset {
  if (typeof table !== "object" || table === null || "length" in table || table instanceof Map) return table;
  const names = Object.keys(table).map((name) => match.loosely(name) ?? name);
  return new Set(names).size < names.length
    ? table
    : Object.fromEntries(Object.values(table).map((value, k) => [names[k], value]));
}

/** A future may go by its underlying's name, so an asset's name is the asset's. */
export function givenPrices(
  prices: ByAsset | undefined,
  match: SymbolMatcher,
  assets: readonly string[],
  instruments: ReadonlySet<string>,
): Record<"ofAssets" | "ofInstruments", Map<string, number>> {
  const isQuote = (name: string): boolean => instruments.has(name) && match(name) === undefined;
  const all = [...checkedByAsset("prices", respelt(prices ?? {}, match), [...assets, ...instruments])];
  return {
    ofAssets: new Map(all.filter(([name]) => !isQuote(name))),
    ofInstruments: new Map(all.filter(([name]) => isQuote(name))),
  };
}

/** Given prices are in money. A quote copied from a screen is not, and shows it by being nearer to the unconverted price. */
export function notePriceCurrency(prices: ReadonlyMap<string, number>, quotes: Quotes, note: Note): void {
  const code = quotes.table.currency?.code;
  const foreign = [...prices].filter(([asset]) => code && (quotes.unit(asset) ?? code) !== code);
  if (foreign.length === 0) return;
  const doubts = foreign.flatMap(([asset, price]) => {
    const [unit, quote] = [quotes.unit(asset) as string, quotes.quote(asset)];
    const worth = quotes.worth(unit) ?? NaN;
    const isQuote = Math.abs(Math.log(price / quote)) < Math.abs(Math.log(price / (quote * worth)));
    return isQuote ? `${asset} (${amountText(price, unit)} would be ${amountText(price * worth, code)})` : [];
  });
  const about = { code: "price-currency", options: ["prices"] };
  if (doubts.length === 0)
    note(`The given prices were taken to be in ${code}, the base currency.`, { ...about, level: "info" });
  else
    note(
      `The given prices are taken to be in ${code}, the base currency, but some look like unconverted quotes: ${listOf(doubts)}.`,
      about,
    );
}
