import { type Matrix, matrix } from "@tailfolio/core-linalg";
import { type Note, type Refuse, counted, listOf } from "../notes.js";
import { type Panel, type RowRange, labelOf, spansOf } from "./panel.js";

/** In calendar days. It covers the longest regular closures, such as Golden Week in Tokyo. */
export const DEFAULT_MAX_GAP = 10;

/**
 * The returns of a range of rows. A missing price is the last one, if that is at most
 * `maxGap` days old. The rule never asks whether the asset trades again, since that would be to use the future.
 * In a panel of returns, the same days get a return of zero.
 */
export function bridgeGaps(
  panel: Panel,
  holdsPrices: boolean,
  { start, end }: RowRange,
  maxGap: number,
  note: Note,
  refuse: Refuse,
): Matrix {
  const { assets, days } = panel;
  const { columns, data } = panel.values;
  const returns = matrix(end - start, columns);
  const prices = new Float64Array(columns).fill(NaN);
  const lastDays = new Float64Array(columns).fill(-Infinity);
  const bridged = new Int32Array(columns);
  const refused = new Set<number>();
  const refusePrice = (j: number, price: number, day: number): number => {
    if (!refused.has(j)) {
      refuse(
        `${assets[j]} has a price of ${price} on ${labelOf(panel, day)}, and no return follows from a price of zero or below. Correct it, or leave it out with --assets, --from, --to or --missing.`,
      );
    }
    refused.add(j);
    return NaN;
  };

  for (let t = 0; t < end; t++) {
    for (let j = 0; j < columns; j++) {
      const value = data[t * columns + j];
      const previous = prices[j];
      let result = value;
      if (!Number.isNaN(value)) {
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
  const affected = assets.flatMap((asset, j) => (bridged[j] > 0 ? [`${asset} (${bridged[j]})`] : []));
  if (affected.length > 0) {
    const total = counted(
      bridged.reduce((a, b) => a + b),
      "missing value",
    );
    note(
      `Bridged ${total} by carrying the last price for at most ${maxGap} days, which gives a return of zero: ${listOf(affected)} (--max-gap, --holidays).`,
    );
  }
  return returns;
}

/** Says which assets start late, end early or have periods without a return. */
export function noteCoverage(assets: readonly string[], dates: readonly string[], values: Matrix, note: Note): void {
  const { first, last, count } = spansOf(values);
  const tell = (opening: string, detail: (j: number) => string | false): void => {
    const found = assets.flatMap((asset, j) => (count[j] > 0 && detail(j) ? [`${asset} (${detail(j)})`] : []));
    if (found.length > 0) note(`${opening}: ${listOf(found)}.`);
  };
  tell("Returns start late", (j) => first[j] > 0 && dates[first[j]]);
  tell("Returns end early", (j) => last[j] < dates.length - 1 && dates[last[j]]);
  tell("Gaps too long to bridge have no returns (--max-gap)", (j) => {
    const missing = last[j] - first[j] + 1 - count[j];
    return missing > 0 && counted(missing, "period");
  });
}
