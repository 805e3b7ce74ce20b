import { InputError } from "@tailfolio/core-plugin";
import { frequencyOf, isoDate } from "../calendar.js";
import { type Note, info, listOf } from "../notes.js";
import { endsWithin, snapToPeriods, unfinishedPeriod, valuesAsOf } from "../series/as-of.js";
import type { Pair } from "./pairs.js";

/** A column of exchange rates, without its gaps. */
export interface RateSeries extends Pair {
  readonly name: string;
  readonly days: readonly number[];
  readonly values: readonly number[];
  /** Whether each is its period's average. */
  readonly averaged?: boolean;
}

/** The shortest chain of rates from `currency` to `base`, each with the power to which it enters. */
export function chainOfRates(
  rates: readonly RateSeries[],
  currency: string,
  base: string,
): [RateSeries, number][] | undefined {
  const chains = new Map<string, [RateSeries, number][]>([[currency, []]]);
  for (const [reached, chain] of chains) {
    for (const rate of rates) {
      const next = rate.unit === reached ? rate.quote : rate.quote === reached ? rate.unit : undefined;
      if (next && !chains.has(next)) chains.set(next, [...chain, [rate, rate.unit === reached ? 1 : -1]]);
    }
  }
  return chains.get(base);
}

/** The value in `base` of one `currency` on each of `days`, from the last rates known then; NaN where none is recent. */
export function valuesInBase(
  rates: readonly RateSeries[],
  currency: string,
  base: string,
  days: readonly number[],
  maxGap: number,
  note: Note,
): Float64Array {
  const chain = chainOfRates(rates, currency, base);
  if (!chain) {
    const known =
      rates.length > 0
        ? `The rates are for ${listOf(rates.map(({ unit, quote }) => unit + quote))}. Add`
        : "Give a file of exchange rates with";
    throw new InputError(
      `There is no exchange rate from ${currency} to ${base}. ${known} a column such as ${currency}${base}.`,
      { code: "missing-exchange-rate", options: ["exchangeRates"] },
    );
  }
  const product = new Float64Array(days.length).fill(1);
  for (const [rate, power] of chain) {
    const [own, wanted] = [frequencyOf(rate.days), frequencyOf(days)];
    if (
      rate.days.length > 3 &&
      days.length > 3 &&
      own.name !== wanted.name &&
      own.periodsPerYear < wanted.periodsPerYear
    )
      throw new InputError(
        `${rate.name} is ${own.name}, but the prices are ${wanted.name}. Give ${wanted.name} rates, or resample the prices.`,
        { code: "mixed-frequencies", options: ["frequency"] },
      );
    const values = valuesAsOf(snapToPeriods(rate.days, days), rate.values, days, maxGap);
    const [end, latest] = [days.length - 1, rate.days[rate.days.length - 1]];
    if (Number.isNaN(values[end]) && wanted.name !== "daily" && endsWithin(latest, days)) {
      values[end] = rate.values[rate.values.length - 1];
      note(`${rate.name} ${unfinishedPeriod(latest, days)}`, { code: "unfinished-period", options: ["to"] });
    }
    if (rate.averaged) {
      note(
        `${rate.name} holds each period's average, not its closing rate, so converted returns and amounts of money are only roughly right. Give daily rates.`,
        { code: "period-averages", options: ["exchangeRates"] },
      );
    }
    values.forEach((value, t) => (product[t] *= value ** power));
    const last = values.findLastIndex((value) => value > 0);
    if (last >= 0)
      note(
        `${rate.name} was read as ${rate.quote} per ${rate.unit}: on ${isoDate(days[last])}, 1 ${rate.unit} was ${values[last]} ${rate.quote}.`,
        info("currency-conversion", "rateQuotes"),
      );
  }
  return product;
}
