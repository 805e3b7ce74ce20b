import type { Vector } from "@tailfolio/core-linalg";

const SLICES = 12;

/**
 * Bailey, Borwein, López de Prado and Zhu's (2017) probability of backtest overfitting. Over all 924 ways to take half
 * of 12 slices of the history, it is the share in which the best Sharpe ratio on that half falls in the lower half of
 * the ranking on the rest. About 0.5 when no strategy is better. Null for one series, or under 24 periods.
 */
export function overfittingProbability(trials: readonly Vector[]): number | null {
  if (trials.length < 2 || trials[0].length < 2 * SLICES) return null;
  const length = Math.floor(trials[0].length / SLICES);
  const sums = trials.map((series) => {
    const totals = new Float64Array(2 * SLICES);
    series.subarray(series.length - length * SLICES).forEach((value, t) => {
      const slice = Math.floor(t / length);
      totals[2 * slice] += value;
      totals[2 * slice + 1] += value * value;
    });
    return totals;
  });
  const ratiosOn = (slices: number): number[] => sums.map((totals) => sharpeOn(totals, slices, (length * SLICES) / 2));
  let splits = 0,
    overfitted = 0;
  for (let slices = 0; slices < 1 << SLICES; slices++) {
    if (slices.toString(2).replaceAll("0", "").length !== SLICES / 2) continue;
    const inSample = ratiosOn(slices);
    const outOfSample = ratiosOn(~slices);
    const chosen = outOfSample[inSample.indexOf(Math.max(...inSample))];
    const lead = outOfSample.reduce((total, ratio) => total + Math.sign(chosen - ratio), 0);
    overfitted += lead < 0 ? 1 : lead === 0 ? 0.5 : 0;
    splits++;
  }
  return overfitted / splits;
}

function sharpeOn(totals: Vector, slices: number, periods: number): number {
  let total = 0,
    squares = 0;
  for (let slice = 0; slice < SLICES; slice++) {
    if (!((slices >> slice) & 1)) continue;
    total += totals[2 * slice];
    squares += totals[2 * slice + 1];
  }
  const spread = periods * squares - total * total;
  return spread > 0 ? total / Math.sqrt(spread) : 0;
}
