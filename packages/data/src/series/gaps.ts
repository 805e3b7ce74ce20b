import { type Matrix, matrix } from "@tailfolio/core-linalg";
import type { About } from "@tailfolio/core-plugin";
import { type Note, type Refuse, counted, listOf } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Panel, type Quantity, type RowRange, labelOf, spansOf } from "./panel.js";

/** In calendar days. It covers the longest regular closures, such as Golden Week in Tokyo. */
export const DEFAULT_MAX_GAP = 10;

/**
 * The returns of a range of rows. A missing price is the last one, if that is at most
 * `maxGap` days old. The rule never asks whether the asset trades again, since that would be to use the future.
 * In a panel of returns, the same days get a return of zero. After a total loss there is nothing to carry.
 */
export function bridgeGaps(
  panel: Panel,
  quantity: Quantity,
  { start, end }: RowRange,
  { maxGap = DEFAULT_MAX_GAP, zeroPrice }: ReadOptions,
  note: Note,
  refuse: Refuse,
): Matrix {
  const { assets, days } = panel;
  const holdsPrices = quantity === "prices";
  const ruinous = quantity === "simple" ? -1 : holdsPrices && zeroPrice === "loss" ? 0 : NaN;
  const isLost = new Uint8Array(assets.length);
  const losses: [asset: string, date: string][] = [];
  const { columns, data } = panel.values;
  const returns = matrix(end - start, columns);
  const prices = new Float64Array(columns).fill(NaN);
  const lastDays = new Float64Array(columns).fill(-Infinity);
  const bridged = new Int32Array(columns);
  const refused = new Set<number>();
  const refusePrice = (j: number, price: number, day: number): number => {
    if (!refused.has(j)) {
      refuse(
        `${assets[j]} has a price of ${price} on ${labelOf(panel, day)}, and no return follows from a price of zero or below. Correct it, leave out the asset or the date, or have it read as no value.${price === 0 ? " If all was lost, have it read as a loss." : ""}`,
        {
          code: "bad-value",
          options: ["assets", "from", "to", "missing", ...(price === 0 ? ["zeroPrice"] : [])],
          values: price === 0 ? { zeroPrice: "loss" } : undefined,
          assets: [assets[j]],
        },
      );
    }
    refused.add(j);
    return NaN;
  };

  for (let t = 0; t < end; t++) {
    const isUsual = holdsPrices && t >= start && zeroPrice !== "loss";
    if (isUsual && dividePrices(data, t * columns, prices, returns.data, (t - start) * columns)) {
      prices.set(data.subarray(t * columns, (t + 1) * columns));
      lastDays.fill(days[t]);
      continue;
    }
    for (let j = 0; j < columns; j++) {
      const value = data[t * columns + j];
      const previous = prices[j];
      let result = value;
      if (isLost[j] && (value === 0 || value === ruinous)) result = NaN;
      else if (value === ruinous) {
        result = holdsPrices ? (previous > 0 ? -1 : NaN) : value;
        if (result === -1 && t >= start) losses.push([assets[j], labelOf(panel, days[t])]);
        [isLost[j], prices[j], lastDays[j]] = [1, NaN, -Infinity];
      } else if (!Number.isNaN(value)) {
        isLost[j] = 0;
        if (holdsPrices && t >= start) {
          if (value <= 0) result = refusePrice(j, value, days[t]);
          else result = previous <= 0 ? refusePrice(j, previous, lastDays[j]) : value / previous - 1;
        }
        prices[j] = value;
        lastDays[j] = days[t];
      } else if (days[t] - lastDays[j] <= maxGap) {
        result = 0;
        if (t >= start) bridged[j]++;
      } else prices[j] = NaN;
      if (t >= start) returns.data[(t - start) * columns + j] = result;
    }
  }
  if (losses.length > 0)
    note(
      `A return of -100% was taken as a total loss: ${listOf(losses.map(([asset, date]) => `${asset} (${date})`))}.`,
      { code: "total-loss", assets: losses.map(([asset]) => asset) },
    );
  const affected = assets.flatMap((asset, j) => (bridged[j] > 0 ? [`${asset} (${bridged[j]})`] : []));
  if (affected.length > 0) {
    const total = counted(
      bridged.reduce((a, b) => a + b),
      "missing value",
    );
    note(
      `Bridged ${total} by carrying the last price for at most ${maxGap} days, which gives a return of zero: ${listOf(affected)}.`,
      {
        code: "carried-prices",
        level: "info",
        options: ["maxGap", "holidays"],
        assets: assets.filter((_, j) => bridged[j] > 0),
      },
    );
  }
  return returns;
}

/** Writes a row's returns if it and the last prices are all there and above zero, as most are. */
function dividePrices(
  data: Float64Array,
  from: number,
  previous: Float64Array,
  out: Float64Array,
  to: number,
): boolean {
  for (let j = 0; j < previous.length; j++) {
    const price = data[from + j];
    if (!(price > 0 && previous[j] > 0)) return false;
    out[to + j] = price / previous[j] - 1;
  }
  return true;
}

/** Says which assets start late, end early or have periods without a return. The `dead` have their own note. */
export function noteCoverage(
  assets: readonly string[],
  dates: readonly string[],
  values: Matrix,
  dead: ReadonlySet<number>,
  note: Note,
): void {
  const { first, last, count } = spansOf(values);
  const tell = (opening: string, about: About, detail: (j: number) => string | false): void => {
    const found = assets.flatMap((_, j) => (count[j] > 0 && detail(j) ? [j] : []));
    const listed = listOf(found.map((j) => `${assets[j]} (${detail(j)})`));
    if (found.length > 0) note(`${opening}: ${listed}.`, { ...about, assets: found.map((j) => assets[j]) });
  };
  tell("Returns start late", { code: "late-start", level: "info" }, (j) => first[j] > 0 && dates[first[j]]);
  tell("Returns end early", { code: "early-end" }, (j) => !dead.has(j) && last[j] < dates.length - 1 && dates[last[j]]);
  tell("Gaps too long to bridge have no returns", { code: "gaps", options: ["maxGap"] }, (j) => {
    const missing = last[j] - first[j] + 1 - count[j];
    return missing > 0 && !dead.has(j) && counted(missing, "period");
  });
}
