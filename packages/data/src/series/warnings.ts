import type { Matrix } from "@tailfolio/core-linalg";
import { type Note, listOf } from "../notes.js";
import { type Panel, type Quantity, type RowRange, labelOf } from "./panel.js";

/** This many periods without a change are more than a quiet spell. */
export const STALE_RUN = 5;
const SPLIT_RATIOS = [1.5, 2, 3];
/** A split stands out only from moves that are usually this many times smaller. */
const OUTSTANDING = 8;

/** The periods on each side of a jump that show whether it came amid turmoil. */
const NEIGHBOURS = 5;

interface Oddities {
  /** By asset, the longest run of periods without a change, and its last row. */
  readonly longest: Int32Array;
  readonly longestEnds: Int32Array;
  /** Those that look like unadjusted splits. */
  readonly jumps: readonly { readonly asset: number; readonly t: number; readonly growth: number }[];
}

export function findOddities(values: Matrix, quantity: Quantity, { start, end }: RowRange): Oddities {
  const holdsPrices = quantity === "prices";
  const { columns, data } = values;
  const previous = new Float64Array(columns).fill(NaN);
  const [runs, longest, longestEnds, moves] = [0, 0, 0, 0].map(() => new Int32Array(columns));
  const travelled = new Float64Array(columns);
  const jumps: { asset: number; t: number; growth: number }[] = [];
  const addUnusual = (j: number, t: number, growth: number): void => {
    if (!(growth > 0 && growth < Infinity)) return;
    runs[j] = growth === 1 ? runs[j] + 1 : 0;
    if (runs[j] > longest[j]) {
      longest[j] = runs[j];
      longestEnds[j] = t;
    }
    if (growth !== 1 && looksLikeSplit(growth)) jumps.push({ asset: j, t, growth });
    else {
      travelled[j] += Math.abs(growth - 1);
      moves[j]++;
    }
  };
  const tally = { previous, runs, travelled, moves };
  for (let t = holdsPrices ? start - 1 : start; t < end; t++) tallyRow(data, t, quantity, tally, addUnusual);
  const standsOut = ({ asset, t, growth }: Oddities["jumps"][number]): boolean => {
    const usual = Math.max(travelled[asset] / (moves[asset] || 1), movesAround(values, holdsPrices, asset, t));
    return Math.abs(Math.log(growth)) > OUTSTANDING * usual;
  };
  return { longest, longestEnds, jumps: jumps.filter(standsOut) };
}

/** Counts a row's ordinary moves. It is a function of its own so that the engine optimises it after a few rows. */
function tallyRow(
  data: Float64Array,
  t: number,
  quantity: Quantity,
  {
    previous,
    runs,
    travelled,
    moves,
  }: Record<"previous" | "travelled", Float64Array> & Record<"runs" | "moves", Int32Array>,
  addUnusual: (asset: number, t: number, growth: number) => void,
): void {
  const holdsPrices = quantity === "prices";
  const isLog = quantity === "log";
  for (let j = 0, k = t * previous.length; j < previous.length; j++, k++) {
    const value = data[k];
    if (Number.isNaN(value)) continue;
    const growth = holdsPrices ? value / previous[j] : isLog ? Math.exp(value) : 1 + value;
    previous[j] = value;
    if (growth >= 0.7 && growth <= 1.9 && growth !== 1) {
      runs[j] = 0;
      travelled[j] += Math.abs(growth - 1);
      moves[j]++;
    } else addUnusual(j, t, growth);
  }
}

/** Warns of stale prices and of jumps that look like unadjusted splits. */
export function warnOfOddities(
  panel: Panel,
  quantity: Quantity,
  range: RowRange,
  dead: ReadonlySet<number>,
  note: Note,
): void {
  const { longest, longestEnds, jumps } = findOddities(panel.values, quantity, range);
  const dateOf = (t: number): string => labelOf(panel, panel.days[t]);
  // The risk-free rate beside Ken French's factors was zero for years.
  const isStale = (asset: string, j: number): boolean =>
    longest[j] >= STALE_RUN && !dead.has(j) && !/^rf$/i.test(asset);
  const stale = panel.assets.flatMap((asset, j) =>
    isStale(asset, j) ? [`${asset} (${longest[j]} periods to ${dateOf(longestEnds[j])})`] : [],
  );
  if (stale.length > 0)
    note(`Prices may be stale, which understates risk. They do not change for ${listOf(stale)}.`, {
      code: "stale-prices",
      assets: panel.assets.filter(isStale),
    });
  const splits = jumps.map(
    ({ asset, t, growth }) =>
      `${panel.assets[asset]} (${growth > 1 ? "+" : ""}${Math.round(100 * (growth - 1))}% on ${dateOf(t)})`,
  );
  if (splits.length > 0)
    note(`Jumps look like unadjusted splits: ${listOf(splits)}. If they are, use adjusted prices.`, {
      code: "suspected-split",
      assets: [...new Set(jumps.map(({ asset }) => panel.assets[asset]))],
    });
}

/** Changes in the averages of a random walk have two thirds of its variance (Working, 1960). */
export function warnOfAverages({ assets, facts }: Panel, note: Note): void {
  const averaged = assets.filter((asset) => facts.get(asset)?.averaged);
  if (averaged.length === 0) return;
  note(
    `The prices of ${listOf(averaged)} are averages over each period, not closes. That understates volatility by about a fifth, and blurs correlations with closing prices. Use daily prices; or, if they are closes, say so.`,
    { code: "period-averages", values: { dating: "close" }, assets: averaged },
  );
}

/** The median size of an asset's moves just before and after row `at`. */
function movesAround({ rows, columns, data }: Matrix, holdsPrices: boolean, asset: number, at: number): number {
  const sizes: number[] = [];
  for (let t = Math.max(1, at - NEIGHBOURS); t < Math.min(rows, at + NEIGHBOURS + 1); t++) {
    const k = t * columns + asset;
    const size = Math.abs(holdsPrices ? data[k] / data[k - columns] - 1 : data[k]);
    if (t !== at && Number.isFinite(size)) sizes.push(size);
  }
  return sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 0;
}

/** Near a usual ratio, allowing for the move of the day, or beyond any likely move, as from pence to pounds. */
function looksLikeSplit(growth: number): boolean {
  const ratio = Math.max(growth, 1 / growth);
  return ratio > 3.5 || SPLIT_RATIOS.some((usual) => Math.abs(ratio / usual - 1) < (usual < 2 ? 0.02 : 0.06));
}
