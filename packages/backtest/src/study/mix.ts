// Weights that the user gives, which need no model.
import { InputError, type Note, type Returns, suggest } from "@tailfolio/core-plugin";

/** Fractions of wealth by asset. What they leave of 1 is cash. */
export type Mix = Readonly<Record<string, number>>;

/** A fixed mix, or a mix for each of some dates (YYYY-MM-DD), bought at that date's close. */
export type Weights = Mix | Readonly<Record<string, Mix>>;

/** A trade before row `row`, to weights over all the assets. */
export interface Target {
  readonly row: number;
  readonly weights: readonly number[];
}

const isTable = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isDated = (weights: Weights): weights is Readonly<Record<string, Mix>> =>
  Object.values(weights).some(isTable);

export const mixesOf = (weights: Weights): Mix[] => (isDated(weights) ? Object.values(weights) : [weights]);

/** `owner` names the weights in messages. */
export function checkWeights(weights: Weights, { assets, dates }: Returns, owner: string): void {
  if (!isTable(weights) || Object.keys(weights).length === 0)
    throw new InputError(`${owner} must give a weight for each asset held, as in { SPY: 0.6, TLT: 0.4 }.`);
  if (isDated(weights)) {
    const odd = Object.keys(weights).find((date) => !/^\d{4}-\d\d-\d\d$/.test(date) || !isTable(weights[date]));
    if (odd !== undefined)
      throw new InputError(`${owner} has "${odd}" among its dates. Write each as YYYY-MM-DD, with a mix.`);
    if (!dates[0].includes("-")) throw new InputError(`${owner} has dates, but the data has none. Give a fixed mix.`);
    const [first] = Object.keys(weights).sort();
    if (first >= dates[dates.length - 1])
      throw new InputError(`${owner} starts on ${first}, but the data ends on ${dates.at(-1)}. Give later prices.`);
  }
  const known = new Set(assets);
  const entries = mixesOf(weights).flatMap((mix) => Object.entries(mix));
  for (const [asset, weight] of entries) {
    if (!Number.isFinite(weight))
      throw new InputError(`${owner} gives ${asset} the weight ${JSON.stringify(weight)}. Give a decimal: 0.6 is 60%.`);
    if (!known.has(asset))
      throw new InputError(`${owner} names ${asset}, which is not in the data. ${suggest(asset, assets)}`);
  }
  if (entries.every(([, weight]) => weight === 0))
    throw new InputError(`${owner} holds nothing. Give some asset a weight.`);
}

/** "SPY 60%, TLT 40%", where that is short. */
export function nameWeights(weights: Weights): string {
  if (isDated(weights)) return "Dated weights";
  const held = Object.entries(weights).filter(([, weight]) => weight !== 0);
  if (held.length > 4) return `Mix of ${held.length} assets`;
  return held.map(([asset, weight]) => `${asset} ${Number((100 * weight).toPrecision(4))}%`).join(", ");
}

/** The row that each date's mix is first held in. Of several dates before one row, the last stands. */
export function datedRows(
  weights: Readonly<Record<string, Mix>>,
  dates: readonly string[],
  first = 0,
): Map<number, Mix> {
  const rows = new Map<number, Mix>();
  let row = first;
  for (const date of Object.keys(weights).sort()) {
    while (row < dates.length && dates[row] <= date) row++;
    if (row < dates.length) rows.set(row, weights[date]);
  }
  return rows;
}

/** The first row in which the weights can be held: that of their first date, or where all their assets have returns. */
export function earliestRow(weights: Weights, { assets, dates, values }: Returns): number {
  if (isDated(weights)) return [...datedRows(weights, dates).keys()][0];
  const columns = Object.keys(weights).flatMap((asset) => (weights[asset] === 0 ? [] : assets.indexOf(asset)));
  const row = dates.findIndex((_, t) => columns.every((j) => !Number.isNaN(values.data[t * assets.length + j])));
  if (row >= 0) return row;
  throw new InputError(
    `The assets of ${nameWeights(weights)} have no date in common. Leave one out, or give more data.`,
  );
}

/** A fixed mix is restored at every row of the schedule, and a dated one only on its own dates. */
export function targetsOf(weights: Weights, returns: Returns, schedule: readonly number[], note: Note): Target[] {
  const { assets, dates, values } = returns;
  const mixes = isDated(weights)
    ? [...datedRows(weights, dates, schedule[0])]
    : schedule.map((row) => [row, weights] as const);
  if (mixes[0][0] > schedule[0])
    note(`It holds cash until its first weights, on ${dates[mixes[0][0] - 1]}.`, { code: "held-as-cash" });
  const unpriced = new Map<string, string[]>();
  const targets = mixes.map(([row, mix]) => ({
    row,
    weights: assets.map((asset, j) => {
      const weight = Object.hasOwn(mix, asset) ? mix[asset] : 0;
      if (weight === 0 || !Number.isNaN(values.data[row * assets.length + j])) return weight;
      unpriced.set(asset, [unpriced.get(asset)?.[0] ?? dates[row], dates[row]]);
      return 0;
    }),
  }));
  for (const [asset, [first, last]] of unpriced)
    note(
      `${asset} had no price to trade at ${first === last ? `on ${first}` : `from ${first} to ${last}`}, so its weight was held as cash.`,
      { code: "held-as-cash", assets: [asset] },
    );
  return targets;
}
