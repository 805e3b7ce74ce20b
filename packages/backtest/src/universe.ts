import type { Matrix } from "@tailfolio/core-linalg";
import {
  type Finding,
  InputError,
  type Note,
  type Returns,
  noteTo,
  said,
  selectAssets,
  sliceReturns,
} from "@tailfolio/core-plugin";
import { withPastFilledIn } from "./fill-in.js";
import type { Absence } from "./result/index.js";
import { datedInput, membership } from "./signals/dated-inputs.js";

export interface WindowRule {
  readonly window: number;
  readonly expanding: boolean;
}

export const windowStart = ({ window, expanding }: WindowRule, end: number): number => (expanding ? 0 : end - window);

/** The rows from `start` on, and the assets, that a model is given. */
export interface Frame {
  readonly start: number;
  readonly columns: readonly number[];
}

/** How many rows a window gives up to keep an asset that starts late: a twentieth, or up to five of a short one. */
const spareRows = (rows: number): number => Math.max(Math.floor(rows / 20), Math.min(5, Math.floor(rows / 10)));

/** With fewer returns of its own, an optimiser would take an entrant's luck for low risk. */
const FEWEST_OF_AN_ENTRANT = 10;

/** Says which assets a window can use. It looks at no row outside the window. */
export class Universe {
  readonly #values: Matrix;
  readonly #totalLoss: number;
  /** For each asset, the rows in which it has no return or lost everything, ascending. */
  readonly #gaps: number[][];
  readonly #losses: (number | undefined)[] = [];

  /** Whether an asset may be held after a decision before row `end`. */
  readonly isMember: (column: number, end: number) => boolean;
  /** Under a dated universe, a member with a short past is filled in, and does not wait for a window. */
  readonly #admitsEntrants: boolean;

  constructor(returns: Returns) {
    const { values, kind } = returns;
    this.isMember = membership(returns);
    this.#admitsEntrants = datedInput(returns, "universe") !== undefined;
    this.#values = values;
    const totalLoss = (this.#totalLoss = kind === "log" ? -Infinity : -1);
    const gaps: number[][] = (this.#gaps = Array.from({ length: values.columns }, () => []));
    const { data, columns } = values;
    for (let k = 0; k < data.length; k++) if (!(data[k] > totalLoss)) gaps[k % columns].push(Math.floor(k / columns));
  }

  /** The members, as of the decision before row `asOf`, with a full, varying history in rows `start` up to `end`. */
  columns(start: number, end: number, asOf = end): number[] {
    const usable = [];
    for (let j = 0; j < this.#gaps.length; j++)
      if (this.isMember(j, asOf) && !this.obstacle(j, start, end)) usable.push(j);
    return usable;
  }

  /** Rows `start` up to `end`, less the first few if that keeps an asset in. */
  frame(start: number, end: number, asOf = end): Frame {
    const first = this.firstRow(start, end, asOf);
    return { start: first, columns: this.columns(first, end, asOf) };
  }

  firstRow(start: number, end: number, asOf = end): number {
    const latest = start + spareRows(end - start);
    let first = start;
    for (let j = 0; j < this.#gaps.length; j++) {
      const after = this.lastGap(j, end) + 1;
      if (after > first && after <= latest && this.isMember(j, asOf)) first = after;
    }
    return first;
  }

  obstacle(column: number, start: number, end: number): Absence["reason"] | undefined {
    const { data, columns } = this.#values;
    const first = Math.max(start, this.lastGap(column, end) + 1);
    if (first > start && this.lossRow(column, end) >= start) return "total loss";
    if (first > start && !(this.#admitsEntrants && end - first >= FEWEST_OF_AN_ENTRANT)) return "incomplete history";
    for (let t = first + 1; t < end; t++)
      if (data[t * columns + column] !== data[first * columns + column]) return undefined;
    return "constant";
  }

  hasGap(columns: readonly number[], start: number, end: number): boolean {
    return columns.some((column) => this.lastGap(column, end) >= start);
  }

  /** The last row before `end` in which the asset has no usable return, or -1. */
  lastGap(column: number, end: number): number {
    const gaps = this.#gaps[column];
    let low = 0;
    for (let high = gaps.length; low < high;) {
      const middle = (low + high) >> 1;
      if (gaps[middle] < end) low = middle + 1;
      else high = middle;
    }
    return low > 0 ? gaps[low - 1] : -1;
  }

  /** The first row before `end` in which the asset lost everything, or -1. */
  lossRow(column: number, end: number): number {
    const { data, columns } = this.#values;
    const row = (this.#losses[column] ??=
      this.#gaps[column].find((t) => data[t * columns + column] <= this.#totalLoss) ?? -1);
    return row < end ? row : -1;
  }
}

/** The window with a past for each asset that lacks some of it, from those that have all. */
export function withEntrantsFilledIn(window: Returns, note: Note = () => undefined): Returns {
  const { data, columns } = window.values;
  const isYoung = new Uint8Array(columns);
  for (let k = 0; k < data.length; k++) if (Number.isNaN(data[k])) isYoung[k % columns] = 1;
  const [old, young] = [0, 1].map((wanted) => window.assets.flatMap((_, j) => (isYoung[j] === wanted ? j : [])));
  return young.length === 0 ? window : withPastFilledIn(window, young, old, note);
}

export function refuseConstantAssets(returns: Returns, universe: Universe): void {
  const constant = returns.assets.find((_, j) => universe.obstacle(j, 0, returns.dates.length) === "constant");
  if (constant !== undefined)
    throw new InputError(
      `${constant} is constant throughout, so it has no variance to model. Leave it out; for cash, give a risk-free rate.`,
      { options: ["assets", "riskFree"], assets: [constant] },
    );
}

/** What the windows of a schedule could not use. */
export interface Survey {
  readonly absences: readonly Absence[];
  /** The assets left out, by rebalance. */
  readonly leftOutAt: readonly (readonly string[])[];
  /** The members whose past was filled in for some window. */
  readonly entrants: readonly string[];
  /** How many windows gave up their first rows, and the most that one gave up. */
  readonly shortened: { readonly windows: number; readonly rows: number };
}

export function surveyWindows(
  { assets, dates }: Returns,
  universe: Universe,
  rule: WindowRule,
  schedule: readonly number[],
): Survey {
  const starts = schedule.map((end) => universe.firstRow(windowStart(rule, end), end));
  const leftOutAt = schedule.map((): string[] => []);
  const entrants = new Set<string>();
  const absences = assets.flatMap((asset, column) => {
    const byReason = new Map<Absence["reason"], Absence>();
    schedule.forEach((end, k) => {
      if (!universe.isMember(column, end)) return;
      const reason = universe.obstacle(column, starts[k], end);
      if (!reason && universe.lastGap(column, end) >= starts[k]) entrants.add(asset);
      if (!reason) return;
      const { rebalances = 0, first = dates[end - 1] } = byReason.get(reason) ?? {};
      byReason.set(reason, { asset, reason, rebalances: rebalances + 1, first, last: dates[end - 1] });
      leftOutAt[k].push(asset);
    });
    return [...byReason.values()];
  });
  const lost = starts.map((start, k) => start - windowStart(rule, schedule[k])).filter((rows) => rows > 0);
  return {
    absences,
    leftOutAt,
    entrants: [...entrants],
    shortened: { windows: lost.length, rows: lost.reduce((a, b) => Math.max(a, b), 0) },
  };
}

/** An asset that a window cannot use. `reason` is a phrase, as in "its returns start on 2021-03-01". */
export interface LeftOut {
  readonly asset: string;
  readonly reason: string;
}

/**
 * The last `window` rows, or all of them, for the assets that have a full history there, and who was left out.
 * An asset that misses only the first few rows (a twentieth of them, or up to five) stays in, on a shorter window.
 * @throws InputError if the data is shorter than the window, or no asset is left.
 */
export function latestWindow(
  returns: Returns,
  window: number = returns.dates.length,
): { returns: Returns; notes: string[]; findings: Finding[]; leftOut: LeftOut[] } {
  const { assets, dates } = returns;
  if (!Number.isInteger(window) || window < 0)
    throw new InputError(`The window must be a whole number of returns, not ${window}.`);
  if (window > dates.length)
    throw new InputError(
      `The window is ${window} returns, but the data has ${dates.length}. Use a shorter window, or more data.`,
      { options: ["window"] },
    );
  const recent = sliceReturns(returns, dates.length - window);
  const universe = new Universe(recent);
  const start = universe.firstRow(0, window);
  const gaps = assets.map((_, j) => universe.lastGap(j, window));
  const members = assets.flatMap((_, j) => (universe.isMember(j, window) ? j : []));
  if (members.length === 0)
    throw new InputError(`The universe has no member on ${dates.at(-1)}.`, {
      code: "dates-not-covered",
      options: ["universe", "to"],
    });
  const isUsable = (j: number): boolean => gaps[j] < start || !universe.obstacle(j, start, window);
  const complete = members.filter(isUsable);
  const span = `from ${recent.dates[start]} to ${dates.at(-1)}`;
  if (complete.length === 0)
    throw new InputError(`No asset has a full history ${span}. Choose a shorter window, or other dates.`, {
      options: ["window", "from", "to"],
    });
  const leftOut = members.flatMap((j) =>
    isUsable(j) ? [] : { asset: assets[j], reason: reasonOf(recent, universe, j) },
  );
  const findings: Finding[] = [];
  const note = noteTo(findings);
  if (start > 0) {
    const late = complete.flatMap((j) => (gaps[j] >= 0 && gaps[j] < start ? assets[j] : []));
    note(
      `The window starts on ${recent.dates[start]}, ${start} ${start === 1 ? "row" : "rows"} late, to keep ${late.join(", ")} in.`,
      { code: "window", level: "info", assets: late },
    );
  }
  if (leftOut.length > 0) {
    const hint = gaps.some((gap) => gap >= start && gap < window - 2) ? " A shorter window may admit them." : "";
    const named = leftOut.map(({ asset, reason }) => `${asset} (${reason})`);
    note(`Left out, for want of a full history ${span}: ${named.join(", ")}.${hint}`, {
      code: "left-out",
      options: hint ? ["window"] : [],
      assets: leftOut.map(({ asset }) => asset),
    });
  }
  const returnsUsed = withEntrantsFilledIn(selectAssets(sliceReturns(recent, start), complete), note);
  const outsiders = assets.flatMap((asset, j) =>
    universe.isMember(j, window) ? [] : { asset, reason: `it is not in the universe on ${dates.at(-1)}` },
  );
  return { returns: returnsUsed, ...said(findings), leftOut: [...leftOut, ...outsiders] };
}

function reasonOf({ dates, values: { data, columns } }: Returns, universe: Universe, column: number): string {
  const loss = universe.lossRow(column, dates.length);
  if (loss >= 0) return `it lost everything on ${dates[loss]}`;
  const isKnown = (_: string, t: number): boolean => !Number.isNaN(data[t * columns + column]);
  const [first, last, gap] = [
    dates.findIndex(isKnown),
    dates.findLastIndex(isKnown),
    universe.lastGap(column, dates.length),
  ];
  if (first < 0) return "it has no returns in the window";
  if (gap > last) return `its returns end on ${dates[last]}`;
  return gap < first ? `its returns start on ${dates[first]}` : `it has no return on ${dates[gap]}`;
}
