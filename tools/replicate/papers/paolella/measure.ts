import type { StudyResult } from "@tailfolio/backtest";
import type { Returns } from "@tailfolio/core-plugin";
import { mean, standardDeviation } from "@tailfolio/core-stats";

/** What a strategy's record shares with the benchmark's. */
export type Run = StudyResult["benchmark"];

export const WINDOW = 250;
export const COST = 0.001;

export type Measured = Record<
  "logSharpe" | "logSharpeNet" | "sharpe" | "sharpeNet" | "turnover" | "inCash" | "kept",
  number
>;

/** The weighted sum of the assets' log returns on each day that was held, which is what the paper measures. */
export function logReturnsOf({ assets, dates, values }: Returns, { rebalances, dates: held }: Run): number[] {
  const first = dates.indexOf(held[0]);
  return rebalances.map(({ period, weights }) =>
    assets.reduce((total, asset, j) => total + weights[asset] * values.data[(first + period) * assets.length + j], 0),
  );
}

const ratio = (series: number[]): number => (Math.sqrt(252) * mean(series)) / standardDeviation(series);

export const logSharpeOf = (returns: Returns, run: Run): number => ratio(logReturnsOf(returns, run));

/** The paper's Sharpe ratio is on those; the backtest's is on what wealth earned. */
export function measure(returns: Returns, gross: Run, net: Run): Measured {
  const { rebalances } = gross;
  const logReturns = logReturnsOf(returns, gross);
  return {
    logSharpe: ratio(logReturns),
    logSharpeNet: ratio(logReturns.map((value, t) => value + Math.log1p(-COST * rebalances[t].turnover))),
    sharpe: gross.metrics.sharpe ?? NaN,
    sharpeNet: net.metrics.sharpe ?? NaN,
    turnover: mean(rebalances.map(({ turnover }) => turnover)),
    inCash: mean(rebalances.map(({ weights }) => Number(Object.values(weights).every((weight) => weight === 0)))),
    kept: mean(rebalances.map(({ status }) => Number(status === "fallback"))),
  };
}
