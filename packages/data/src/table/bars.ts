import { sampleQuantile } from "@tailfolio/core-stats";
import { parseNumber } from "./numbers.js";
import type { Table } from "./table.js";
import { normalName } from "./vocabulary.js";

/** The places of open, high, low and close among four adjacent columns, in the orders that exchanges write. */
const ORDERS = [
  [0, 1, 2, 3],
  [0, 2, 3, 1],
  [2, 1, 0, 3],
];
const SAMPLE = 200;
/** Under names of their own, four columns are assets unless this many rows say otherwise. */
const ROWS_AGAINST_NAMES = 20;
/** A bar's range is about twice its move. Four assets that keep their order lie much further apart. */
const WIDEST_RANGE = 8;

/**
 * The columns of closing prices, if the numbers are bars whose names do not say so. The values decide, since O, H, L
 * and C are also tickers: in a bar, the high and the low enclose the open and the close.
 */
export function findClose(table: Table, numeric: readonly number[]): { close: number; adjusted?: number } | undefined {
  if (numeric.length < 4) return undefined;
  const { grid, body, header } = table;
  const rows = Array.from(body.rows.subarray(0, SAMPLE));
  const sampled = (column: number): number[] =>
    rows.map((row) => {
      const value = parseNumber(grid.text(row, column), ".");
      return grid.delimiter !== ";" && !Number.isNaN(value) ? value : numberWithComma(grid.text(row, column), value);
    });
  const named = (letters: string): number | undefined => numeric.find((j) => normalName(header.names[j]) === letters);
  const lettered = ["o", "h", "l", "c"].map(named);
  if (lettered.every((column) => column !== undefined))
    return encloses(lettered.map(sampled)) ? { close: lettered[3], adjusted: named("ac") } : undefined;

  const isNamed = numeric.some((column) => header.names[column] !== "");
  if (rows.length < (isNamed ? ROWS_AGAINST_NAMES : 3) || numeric.length > 16) return undefined;
  const values = numeric.slice(0, 7).map(sampled);
  for (let first = 0; first <= Math.min(2, numeric.length - 4); first++) {
    for (const order of ORDERS) {
      const bars = order.map((place) => values[first + place]);
      if (!encloses(bars) || !movesLikeBars(bars, isNamed)) continue;
      const isAdjusted = first + 4 < values.length && adjusts(values[first + 4], bars[3]);
      return { close: numeric[first + order[3]], adjusted: isAdjusted ? numeric[first + 4] : undefined };
    }
  }
  return undefined;
}

function numberWithComma(text: string, otherwise: number): number {
  const value = parseNumber(text, ",");
  return Number.isNaN(value) ? otherwise : value;
}

/** A few bad bars are usual in vendors' files. */
function encloses([open, high, low, close]: readonly number[][]): boolean {
  const complete = close.map((_, t) => t).filter((t) => open[t] + high[t] + low[t] + close[t] > 0);
  const inside = complete.filter(
    (t) => low[t] <= Math.min(open[t], close[t]) && high[t] >= Math.max(open[t], close[t]),
  );
  return complete.length > 0 && inside.length >= 0.95 * complete.length;
}

function movesLikeBars([open, high, low, close]: readonly number[][], mustCross: boolean): boolean {
  let [range, move, rises, falls] = [0, 0, 0, 0];
  close.forEach((_, t) => {
    if (!(low[t] > 0 && open[t] + high[t] + close[t] > 0)) return;
    range += high[t] - low[t];
    move += Math.abs(close[t] - open[t]);
    rises += Number(close[t] > open[t]);
    falls += Number(close[t] < open[t]);
  });
  // Each bar opens near the close of its neighbour, which may be above or below it in the file.
  const gaps = [-1, 1].map((step) => typicalSize(open.map((value, t) => value - close[t + step])));
  const daily = typicalSize(close.map((value, t) => value - close[t - 1]));
  if (!(range > 0 && typicalSize(high.map((value, t) => value - low[t])) <= WIDEST_RANGE * daily)) return false;
  return !mustCross || (Math.min(rises, falls) >= 0.2 * close.length && Math.min(...gaps) < daily && move > 0);
}

/** An adjusted close makes the same moves as the close, but for a few days a year. */
function adjusts(adjusted: readonly number[], close: readonly number[]): boolean {
  const growth = (values: readonly number[]): number[] => values.map((value, t) => Math.log(value / values[t - 1]));
  const moves = growth(close);
  return typicalSize(growth(adjusted).map((move, t) => move - moves[t])) < 0.05 * typicalSize(moves);
}

function typicalSize(values: readonly number[]): number {
  const sizes = values.filter(Number.isFinite).map(Math.abs);
  return sizes.length > 0 ? sampleQuantile(sizes, 0.5) : NaN;
}
