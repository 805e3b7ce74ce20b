// The price that a holding is worth, where the returns come from an adjusted one.
import { type Matrix, type Vector, matrix } from "@tailfolio/core-linalg";
import type { Panel } from "./panel.js";

/**
 * The quoted close over the adjusted one, for each of `days` and `assets`: the last ratio known on the day, and 1 for an
 * asset that has only one price.
 */
export function quoteRatios(
  adjusted: Panel,
  quoted: Panel,
  assets: readonly string[],
  days: readonly number[],
): Matrix {
  const ratios = matrix(days.length, assets.length);
  ratios.data.fill(1);
  const [own, theirs] = [adjusted, quoted].map((panel) => new Map(panel.assets.map((asset, j) => [asset, j])));
  const rows = new Map(adjusted.days.map((day, t) => [day, t]));
  const adjustedRows = quoted.days.map((day) => rows.get(day) ?? NaN);
  assets.forEach((asset, j) => {
    const [from, to] = [own.get(asset), theirs.get(asset)];
    if (from === undefined || to === undefined) return;
    for (let t = 0, k = 0, ratio = 1; t < days.length; t++) {
      for (; quoted.days[k] <= days[t]; k++) {
        const quote = quoted.values.data[k * quoted.assets.length + to];
        const latest = quote / adjusted.values.data[adjustedRows[k] * adjusted.assets.length + from];
        if (latest > 0 && latest < Infinity) ratio = latest;
      }
      ratios.data[t * assets.length + j] = ratio;
    }
  });
  return ratios;
}

/** Each asset's latest price up to `lastDay`, as it was quoted where the files have that beside an adjusted one. */
export function lastQuotes(panel: Panel, assets: readonly string[], lastDay: number): Vector {
  const { columns, data } = panel.values;
  const positions = new Map(panel.assets.map((asset, j) => [asset, j]));
  const last = panel.days.findLastIndex((day) => day <= lastDay);
  const ratios = panel.quoted && quoteRatios(panel, panel.quoted, assets, [lastDay]).data;
  return Float64Array.from(assets, (asset, j) => {
    let k = last * columns + (positions.get(asset) as number);
    while (Number.isNaN(data[k])) k -= columns;
    // Fifteen digits undo the rounding of the ratio, so that the price is the file's own.
    return ratios && ratios[j] !== 1 ? Number((data[k] * ratios[j]).toPrecision(15)) : data[k];
  });
}
