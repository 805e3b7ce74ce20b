import type { Matrix } from "@tailfolio/core-linalg";
import { QUANTILES, probabilityOf, trimShares } from "./shape-table.js";

/** s² = omega + alpha (|e| - gamma e)² + beta s², in the units of the design's window. */
export interface Filter {
  readonly omega: number;
  readonly alpha: number;
  readonly beta: number;
  readonly gamma: number;
  /** s² before the first period, when there was no shock. */
  readonly start: number;
}

export const firstVariance = ({ omega, beta, start }: Filter): number => omega + beta * start;

/** All that the fits of a window's portfolios share. Single precision: seven digits are far more than a fit can mean. */
export interface Design {
  readonly periods: number;
  readonly assets: number;
  /** Periods by assets, on the scale of daily returns in per cent. */
  readonly window: Float32Array;
  readonly table: Float32Array;
  /** Each period's weight in the trimmed mean. */
  readonly recency: Float32Array;
  /** How many returns to cut from each tail, for each row of the table. */
  readonly trimCounts: Int32Array;
  /** Sample quantile k lies `fractions[k]` of the way from the order statistic `ranks[k]` to the next. */
  readonly ranks: Int32Array;
  readonly fractions: Float32Array;
}

/** The fit of portfolio k is at index k of each. */
export interface FastFits {
  readonly locations: Float32Array;
  /** The squared scale of the period after the window. */
  readonly variances: Float32Array;
  readonly cells: Int32Array;
}

export function emptyFits(count: number): FastFits {
  return { locations: new Float32Array(count), variances: new Float32Array(count), cells: new Int32Array(count) };
}

/** `rho` is that of the paper's appendix A: 1 weighs all periods alike. */
export function designOf(returns: Matrix, scale: number, table: Float32Array, rho: number): Design {
  const { rows: periods, columns: assets, data } = returns;
  const window = new Float32Array(data.length);
  for (let k = 0; k < data.length; k++) window[k] = scale * data[k];
  const ranks = new Int32Array(QUANTILES);
  const fractions = new Float32Array(QUANTILES);
  for (let k = 0; k < QUANTILES; k++) {
    // Hyndman and Fan's eighth definition, which is median-unbiased whatever the law.
    const position = Math.min(Math.max((periods + 1 / 3) * probabilityOf(k) - 2 / 3, 0), periods - 1);
    ranks[k] = Math.min(Math.floor(position), periods - 2);
    fractions[k] = position - ranks[k];
  }
  const recency = new Float32Array(periods).map((_, t) => (periods - t) ** (rho - 1));
  const trimCounts = Int32Array.from(trimShares(), (share) => Math.round(share * periods));
  return { periods, assets, window, table, recency, trimCounts, ranks, fractions };
}
