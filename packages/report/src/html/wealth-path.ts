import type { Performance } from "@tailfolio/backtest";

export interface WealthPath {
  readonly dates: readonly string[];
  readonly values: readonly number[];
}

/** Indices into a wealth path. `recovery` is absent if the peak was never regained. */
export interface Fall {
  readonly peak: number;
  readonly trough: number;
  readonly recovery?: number;
  readonly depth: number;
}

/** From 1 on the date before the first period held. */
export function wealthPath({ dates, returns, rebalances, opened = rebalances[0].date }: Performance): WealthPath {
  let wealth = 1;
  return { dates: [opened, ...dates], values: [1, ...returns.map((value) => (wealth *= 1 + value))] };
}

/** Every fall from a peak, deepest first. */
export function fallsOf({ values }: WealthPath): Fall[] {
  const falls: Fall[] = [];
  let [peak, trough] = [0, 0];
  const close = (recovery?: number): void => {
    if (trough > peak) falls.push({ peak, trough, recovery, depth: 1 - values[trough] / values[peak] });
  };
  values.forEach((value, t) => {
    if (value >= values[peak]) {
      close(t);
      peak = trough = t;
    } else if (value < values[trough]) trough = t;
  });
  close();
  return falls.sort((a, b) => b.depth - a.depth);
}
