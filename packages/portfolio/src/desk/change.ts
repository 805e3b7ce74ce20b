// Why the risk is not what it was on an earlier date.
import { dot } from "@tailfolio/core-linalg";
import { InputError, type Note } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import { type Holdings, type Position, type ValuedBook, isBaseCash, sumBy } from "../book/book.js";
import type { RiskResult } from "../risk/assess.js";
import { rowsBetween } from "../window/dates.js";
import { growthAfter, tableOf } from "../window/table.js";
import { cashPosition } from "./considered.js";
import type { Gains, Losses } from "./gains.js";

/** The same holdings on the earlier date and today. */
export interface Earlier {
  readonly since: string;
  readonly periods: number;
  readonly then: ValuedBook;
  readonly today: ValuedBook;
}

/** Values holdings on a table. Their quotes are those of `then`, if that is given. */
export type DatedValuer = (
  holdings: Holdings,
  table: LoadedReturns,
  then?: ValuedBook,
  skip?: readonly string[],
) => ValuedBook;

/** The data up to the last date on or before `since`. */
export function tableUntil(since: string, table: LoadedReturns): LoadedReturns {
  const { dates } = table.returns;
  const end =
    since === "previous"
      ? dates.length - 1
      : /^\d+(-\d\d-\d\d)?$/.test(since)
        ? rowsBetween(dates, undefined, since)[1]
        : 0;
  if (end >= 2 && end < dates.length) return tableOf(table, { to: dates[end - 1] });
  throw new InputError(
    `The earlier date cannot be ${since}. Give one from ${dates[1]} to ${dates.at(-2)}, or "previous".`,
    { options: ["since"] },
  );
}

/**
 * Today's holdings on the earlier date. Its prices come from the returns since, so that a split or a dividend in
 * between is neither a gain nor a loss.
 */
export function earlierOfSame(
  book: ValuedBook,
  holdings: Holdings | undefined,
  since: string,
  table: LoadedReturns,
  value: DatedValuer,
): Earlier {
  const cut = tableUntil(since, { ...table, quoteRatios: undefined });
  const span = spanOf(cut, table);
  if (holdings !== undefined) return { ...span, then: value(holdings, cut, book), today: book };
  // Weights are restored each day, so their drift is undone by trades.
  const { returns } = table;
  const positions = book.positions.map((each) =>
    isBaseCash(each)
      ? each
      : book.share(
          each.name,
          each.value * growthAfter(returns, returns.assets.indexOf(each.name), cut.returns.dates.length),
        ),
  );
  return { ...span, then: { ...book, table: cut }, today: { ...book, positions, value: valueOf(positions) } };
}

/** Other holdings on the earlier date, as they were quoted then, and what has become of them. */
export function earlierOfOthers(
  book: ValuedBook,
  holdings: Holdings,
  since: string,
  table: LoadedReturns,
  value: DatedValuer,
  note: Note,
): Earlier {
  const cut = tableUntil(since, table);
  const then = value(holdings, cut);
  for (const each of then.findings)
    if (each.level === "warning") note(`In the earlier holdings: ${each.message}`, each);
  const expired = then.positions.filter(({ instrument }) => (instrument.expiry ?? Infinity) <= book.asOf);
  const quotes = { ...book, positions: [...book.positions, ...then.positions] };
  const held = value(holdings, table, quotes, [...new Set(expired.map(({ name }) => name))]);
  const levelOf = (factor: string): number =>
    book.levels.get(factor) ?? held.levels.get(factor) ?? (then.levels.get(factor) as number);
  const payoffs = expired.map(({ instrument, quantity }) =>
    cashPosition(quantity * instrument.value(Float64Array.from(instrument.factors, levelOf), book.asOf)),
  );
  // A share that has split or paid a dividend since has become more than one.
  const ratios = (name: string): number => {
    const { quoteRatios, returns } = table;
    const at = (row: number): number =>
      quoteRatios?.data[(row - 1) * returns.assets.length + returns.assets.indexOf(name)] ?? 1;
    return at(cut.returns.dates.length) / at(returns.dates.length) || 1;
  };
  const priced = held.positions.map((each) => {
    if (each.type !== "share") return each;
    const [quantity, price] = [
      each.quantity * ratios(each.name),
      book.positions.some(({ name }) => name === each.name) ? levelOf(each.name) : each.price,
    ];
    return { ...each, quantity, price, value: quantity * price };
  });
  const positions = [...priced, ...payoffs];
  return { ...spanOf(cut, table), then, today: { ...held, positions, value: valueOf(positions) } };
}

const valueOf = (positions: readonly Position[]): number => positions.reduce((total, { value }) => total + value, 0);

const spanOf = ({ returns: { dates } }: LoadedReturns, whole: LoadedReturns): Pick<Earlier, "since" | "periods"> => ({
  since: dates[dates.length - 1],
  periods: whole.returns.dates.length - dates.length,
});

/** The holdings then under the forecast then, at today's prices, and under today's forecast; and today's book. */
export type Stages = readonly [Stage, Stage, Stage, Stage];
interface Stage {
  readonly gains: Gains;
  readonly positions: readonly Position[];
}

export function describeChange({ since, periods, then, today }: Earlier, stages: Stages): RiskResult["change"] {
  const losses = stages.map(({ gains, positions }) => gains.lossesOf(positions));
  const stepsOf = (key: keyof Losses): NonNullable<RiskResult["change"]>["valueAtRisk"] => {
    const [before, priced, forecast, after] = losses.map((each) => each[key]);
    return { before, prices: priced - before, forecast: forecast - priced, trades: after - forecast, after };
  };
  const [before, after] = [0, 3].map((k) => {
    const { gains, positions } = stages[k];
    const slopes = gains.slopesOf(positions);
    const held = positions.filter((each) => !isBaseCash(each));
    return sumBy(
      held,
      ({ name }) => name,
      (each) => (slopes ? losses[k].expectedShortfall * dot(slopes, gains.weightsOf([each])) : 0),
    );
  });
  const positions = [...new Set([...after.keys(), ...before.keys()])]
    .map((name) => ({ name, before: before.get(name) ?? 0, after: after.get(name) ?? 0 }))
    .sort((a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before));
  // A future is worth nothing on any day, since its gain is paid out.
  const paid = then.positions
    .filter((each) => each.value === 0 && each.instrument.isLinear)
    .map(({ instrument, quantity }) => {
      const levels = Float64Array.from(instrument.factors, (name) => today.levels.get(name) as number);
      return quantity * instrument.value(levels, today.asOf);
    });
  const gain = paid.reduce((total, each) => total + each, today.value - then.value);
  return {
    since,
    periods,
    valueAtRisk: stepsOf("valueAtRisk"),
    expectedShortfall: stepsOf("expectedShortfall"),
    gain,
    positions,
  };
}
