// A past for a holding that is younger than the window, so that it does not cut the window short for all.
import { withPastFilledIn } from "@tailfolio/backtest";
import { type Note, type Returns, sliceReturns } from "@tailfolio/core-plugin";

/** What the holdings ask of a window. It is empty, whatever is held, where all have a full history. */
export interface Held {
  /** Those with gaps, but with a return in the last period. */
  readonly young?: readonly string[];
  /** The assets to fill them in from. Default: all. */
  readonly donors?: readonly string[];
  /** The first row that the oldest has. */
  readonly start?: number;
}

function lastGap({ values: { rows, columns, data } }: Returns, column: number): number {
  let t = rows - 1;
  while (t >= 0 && !Number.isNaN(data[t * columns + column])) t--;
  return t;
}

/** @param alone Whether assets that are not held are to have no say, as long as a holding has a year of history. */
export function heldIn(returns: Returns, held: readonly string[], alone: boolean): Held {
  const { assets, dates, periodsPerYear } = returns;
  const columns = new Map(assets.map((asset, j) => [asset, j]));
  const starts = held.map((asset) => lastGap(returns, columns.get(asset) as number) + 1);
  const young = held.filter((_, k) => starts[k] > 0 && starts[k] < dates.length);
  if (young.length === 0) return {};
  const start = starts.reduce((a, b) => Math.min(a, b));
  return alone && (start === 0 || dates.length - start >= periodsPerYear) ? { young, donors: held, start } : { young };
}

/** The rows of the window, with a past for each holding that it would otherwise leave out. */
export function keepingHeld(
  all: Returns,
  window: number | undefined,
  { young = [], donors, start = 0 }: Held,
  note: Note,
): Returns {
  const { assets, dates } = all;
  const first = window === undefined ? start : dates.length - window;
  if (young.length === 0 || !(first >= 0)) return all;
  if (window === undefined && start > 0)
    note(`The window starts on ${dates[start]}, since no holding has an unbroken history before that.`, {
      code: "window",
      level: "info",
      options: ["window"],
    });
  const recent = sliceReturns(all, first);
  const columnsOf = (names: readonly string[]): number[] => {
    const wanted = new Set(names);
    return assets.flatMap((asset, j) => (wanted.has(asset) ? j : []));
  };
  // For an asset that misses only the first few rows, the window starts a little later.
  const isComplete = (j: number): boolean => lastGap(recent, j) < Math.floor(recent.dates.length / 20);
  const gapped = columnsOf(young).filter((j) => !isComplete(j));
  if (gapped.length === 0) return recent;
  const own = columnsOf(donors ?? []).filter(isComplete);
  return withPastFilledIn(recent, gapped, own.length > 0 ? own : columnsOf(assets).filter(isComplete), note);
}
