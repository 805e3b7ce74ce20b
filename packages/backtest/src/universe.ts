import type { Matrix } from "@tailfolio/core-linalg";
import { InputError, type Returns, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import type { Absence } from "./result.js";
import type { Settings } from "./study/settings.js";

export type WindowRule = Pick<Settings, "window" | "expanding">;

export const windowStart = ({ window, expanding }: WindowRule, end: number): number => (expanding ? 0 : end - window);

/** Says which assets a window can use. It looks at no row outside the window. */
export class Universe {
  readonly #values: Matrix;
  /** For each asset, the rows in which it has no return, ascending. */
  readonly #gaps: number[][];

  constructor({ values }: Returns) {
    this.#values = values;
    this.#gaps = Array.from({ length: values.columns }, () => []);
    for (let k = 0; k < values.data.length; k++) {
      if (Number.isNaN(values.data[k])) this.#gaps[k % values.columns].push(Math.floor(k / values.columns));
    }
  }

  /** The assets with a full, varying history in rows `start` up to `end`. */
  columns(start: number, end: number): number[] {
    const usable = [];
    for (let j = 0; j < this.#gaps.length; j++) if (!this.obstacle(j, start, end)) usable.push(j);
    return usable;
  }

  obstacle(column: number, start: number, end: number): Absence["reason"] | undefined {
    const gaps = this.#gaps[column];
    let low = 0;
    for (let high = gaps.length; low < high;) {
      const middle = (low + high) >> 1;
      if (gaps[middle] < start) low = middle + 1;
      else high = middle;
    }
    if (low < gaps.length && gaps[low] < end) return "incomplete history";
    const { data, columns } = this.#values;
    for (let t = start + 1; t < end; t++)
      if (data[t * columns + column] !== data[start * columns + column]) return undefined;
    return "constant";
  }
}

export function refuseConstantAssets(returns: Returns, universe: Universe): void {
  const constant = returns.assets.find((_, j) => universe.obstacle(j, 0, returns.dates.length) === "constant");
  if (constant !== undefined)
    throw new InputError(`${constant} is constant throughout, so it has no variance to model. Leave it out.`);
}

export function listAbsences(
  { assets, dates }: Returns,
  universe: Universe,
  rule: WindowRule,
  schedule: readonly number[],
): Absence[] {
  return assets.flatMap((asset, column) => {
    const byReason = new Map<Absence["reason"], Absence>();
    for (const end of schedule) {
      const reason = universe.obstacle(column, windowStart(rule, end), end);
      if (!reason) continue;
      const { rebalances = 0, first = dates[end - 1] } = byReason.get(reason) ?? {};
      byReason.set(reason, { asset, reason, rebalances: rebalances + 1, first, last: dates[end - 1] });
    }
    return [...byReason.values()];
  });
}

/** The last `window` rows, or all of them, for the assets that have a full history there, and who was left out. */
export function latestWindow(
  returns: Returns,
  window: number = returns.dates.length,
): { returns: Returns; notes: string[] } {
  const { assets, dates } = returns;
  if (!Number.isInteger(window) || window < 0)
    throw new InputError(`The window must be a whole number of returns, not ${window}.`);
  if (window > dates.length)
    throw new InputError(
      `The window is ${window} returns, but the data has ${dates.length}. Use a shorter window, or more data.`,
    );
  const recent = sliceReturns(returns, dates.length - window);
  const universe = new Universe(recent);
  const complete = assets.map((_, j) => j).filter((j) => universe.obstacle(j, 0, window) !== "incomplete history");
  const absent = assets.filter((_, j) => !complete.includes(j));
  const span = `from ${recent.dates[0]} to ${dates.at(-1)}`;
  if (complete.length === 0)
    throw new InputError(`No asset has a full history ${span}. Choose a shorter window, or other dates.`);
  const notes =
    absent.length === 0
      ? []
      : [`Left out, for want of a full history ${span}: ${absent.join(", ")}. A shorter window may admit them.`];
  return { returns: selectAssets(recent, complete), notes };
}
