import { InputError } from "@tailfolio/core-plugin";
import { quoted } from "../notes.js";
import { currencyOf } from "./codes.js";

/** A rate that says how many of `quote` one `unit` buys, as EURUSD says of dollars and a euro. */
export interface Pair {
  readonly unit: string;
  readonly quote: string;
}

/** The Federal Reserve's letters in names such as DEXUSEU, which is dollars per euro. */
const FEDERAL_RESERVE: Readonly<Record<string, string>> = Object.fromEntries(
  "US:USD EU:EUR UK:GBP JP:JPY SZ:CHF CA:CAD AL:AUD NZ:NZD CH:CNY HK:HKD SI:SGD KO:KRW IN:INR BZ:BRL MX:MXN SF:ZAR SD:SEK NO:NOK DN:DKK TA:TWD TH:THB MA:MYR SL:LKR"
    .split(" ")
    .map((entry) => entry.split(":")),
);
/** One of the first has always been worth several of the second. */
const STRONG = /^(USD|EUR|GBP|CHF|CAD|AUD)$/;
const WEAK = /^(JPY|KRW|INR|HKD|SEK|NOK|DKK|HUF|CZK|TWD|THB|IDR|PHP|CLP|COP|VND|ISK)$/;

/** Whether the name is the key of the ECB's monthly, quarterly or yearly averages. Those of closes end in E. */
export const namesAverageRates = (name: string): boolean => /EXR\.[MQHA]\.\w+\.\w+\.\w+\.A\b/.test(name);

/** How many units a rate is for, as in "100 JPY/NOK". */
export const unitsIn = (name: string): number => Number(/^(10+) ?[A-Z]{3}\b/.exec(name)?.[1] ?? 1);

/** The two currencies that a column's name gives, in the market's order; or the only one. */
function currenciesIn(name: string): string[] {
  const text = name.toUpperCase();
  // The ECB's and the Bundesbank's keys name the currency that is counted first: EXR.D.USD.EUR is dollars per euro.
  const key = /(?<![A-Z])(?:EXR|BBEX3)[._][DBWMQHA][._]([A-Z]{3})[._]([A-Z]{3})(?![A-Z])/.exec(text);
  if (key) return [key[2], key[1]];
  const federal = /^[DA]?EX([A-Z]{2})([A-Z]{2})$/.exec(text);
  if (federal && FEDERAL_RESERVE[federal[1]] && FEDERAL_RESERVE[federal[2]])
    return [FEDERAL_RESERVE[federal[2]], FEDERAL_RESERVE[federal[1]]];
  const codes = (text.match(/[A-Z]+/g) ?? []).flatMap((word) => {
    const parts = (word.length === 6 ? [word.slice(0, 3), word.slice(3)] : [word]).map(currencyOf);
    return parts.every((part) => part !== undefined) ? parts : [];
  });
  // Yahoo leaves out the dollar in front.
  if (codes.length === 1 && text.endsWith("=X")) return ["USD", codes[0]];
  return /(?<![A-Z])PER(?![A-Z])/.test(text) ? codes.reverse() : codes;
}

/**
 * What a column of exchange rates quotes; undefined if its name has no currency.
 * @param direction `per-EUR` if a column holds its currency per euro, `in-EUR` if it holds its currency's value in euros.
 */
export function pairOf(name: string, example: number, direction: string | undefined): Pair | undefined {
  const codes = currenciesIn(name);
  if (codes.length === 0 || codes.length > 2) return undefined;
  const [way, anchor] = direction ? [direction.split("-")[0].toLowerCase(), direction.slice(-3).toUpperCase()] : [];
  const others = codes.filter((code) => code !== anchor);
  let pair = { unit: codes[0], quote: codes[1] };
  if (anchor && others.length === 0) return undefined;
  if (anchor && others.length === 1)
    pair = way === "per" ? { unit: anchor, quote: others[0] } : { unit: others[0], quote: anchor };
  else if (codes.length === 1) {
    const other = codes[0] === "EUR" ? "USD" : "EUR";
    throw new InputError(
      `The column ${quoted(name)} does not say against what, or which way round, it is quoted. Name it as a pair, such as EURUSD for dollars per euro. Or say how the rates are quoted: for example, per-${other} if 1 ${other} is ${example} ${codes[0]}, or in-${other} if 1 ${codes[0]} is ${example} ${other}.`,
      { code: "ambiguous-data", values: { rateQuotes: `per-${other}` } },
    );
  }
  const [dearer, cheaper] = example > 1 ? [pair.unit, pair.quote] : [pair.quote, pair.unit];
  if (WEAK.test(dearer) && STRONG.test(cheaper)) {
    throw new InputError(
      `The column ${quoted(name)} would make 1 ${pair.unit} worth ${example} ${pair.quote}, so it is quoted the other way round. Name it ${pair.quote}${pair.unit}, or say how the rates are quoted.`,
      { code: "ambiguous-data", values: { rateQuotes: `${cheaper === pair.quote ? "per" : "in"}-${cheaper}` } },
    );
  }
  return pair;
}
