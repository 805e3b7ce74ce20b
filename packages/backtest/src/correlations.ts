import { column } from "@tailfolio/core-linalg";
import { type Returns, convertReturns, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import type { Correlations, Performance } from "./result/index.js";

/** As many as a page can label. */
const MOST_ASSETS = 30;
/** So many rebalances, spread over all strategies, tell which assets were held most. */
const SAMPLED = 200;
const FEWEST_ROWS = 10;

/** The correlations, from row `first` on, of the assets that the strategies held most. Absent for fewer than two. */
export function correlationsOfHoldings(
  returns: Returns,
  first: number,
  strategies: readonly Performance[],
): Correlations | undefined {
  const rebalances = strategies.flatMap((strategy) => strategy.rebalances);
  const sizes = new Float64Array(returns.assets.length);
  for (let k = 0; k < rebalances.length; k += Math.ceil(rebalances.length / SAMPLED)) {
    const { weights } = rebalances[k];
    returns.assets.forEach((asset, j) => (sizes[j] += Math.abs(weights[asset])));
  }
  const columns = returns.assets
    .flatMap((_, j) => (sizes[j] > 0 ? j : []))
    .sort((a, b) => sizes[b] - sizes[a] || a - b)
    .slice(0, MOST_ASSETS);
  if (columns.length < 2) return undefined;
  const { assets, values } = convertReturns(selectAssets(sliceReturns(returns, first), columns), "simple");
  const series = assets.map((_, j) => column(values, j));
  const rows: (number | null)[][] = [];
  for (const [i, own] of series.entries())
    rows.push(series.map((other, j) => (j < i ? rows[j][i] : pairCorrelation(own, other))));
  return { assets, values: rows };
}

/** Over the rows that both series have. Null if those are too few, or one series is constant in them. */
export function pairCorrelation(first: ArrayLike<number>, second: ArrayLike<number>): number | null {
  let [count, x, y, xx, yy, xy] = [0, 0, 0, 0, 0, 0];
  for (let t = 0; t < first.length; t++) {
    const a = first[t];
    const b = second[t];
    if (Number.isNaN(a + b)) continue;
    count++;
    x += a;
    y += b;
    xx += a * a;
    yy += b * b;
    xy += a * b;
  }
  const [own, other] = [count * xx - x * x, count * yy - y * y];
  if (count < FEWEST_ROWS || own <= 1e-10 * count * xx || other <= 1e-10 * count * yy) return null;
  return Math.max(-1, Math.min(1, (count * xy - x * y) / Math.sqrt(own * other)));
}
