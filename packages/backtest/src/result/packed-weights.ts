import type { Rebalance } from "./performance.js";

export type RebalanceFacts = Omit<Rebalance, "weights">;
export type RebalanceMaker = (facts: RebalanceFacts, weights: ArrayLike<number>) => Rebalance;

/**
 * Makes rebalances from weights in the order of `assets`. A record by name takes ten times the memory of its numbers,
 * so with `packed` only the numbers are kept, and `weights` builds the record when it is read.
 */
export function rebalanceMaker(assets: readonly string[], packed: boolean): RebalanceMaker {
  // Copying one blank record is several times faster than building each anew, and keeps an asset named __proto__.
  // It holds no zeros, since V8 would lay the whole record out again for each that became a fraction.
  const blank = Object.fromEntries<number | null>(assets.map((asset) => [asset, null]));
  const recordOf = (values: ArrayLike<number>): Rebalance["weights"] => {
    const weights = { ...blank };
    for (let j = 0; j < assets.length; j++) weights[assets[j]] = values[j] === 0 ? 0 : values[j];
    return weights as Rebalance["weights"];
  };
  if (!packed) return ({ date, period, ...rest }, values) => ({ date, period, weights: recordOf(values), ...rest });
  let last: readonly [ArrayLike<number>, Rebalance["weights"]] | undefined;
  return ({ date, period, ...rest }, values) => ({
    date,
    period,
    get weights() {
      if (last?.[0] !== values) last = [values, recordOf(values)];
      return last[1];
    },
    ...rest,
  });
}
