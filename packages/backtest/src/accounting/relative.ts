import type { TrackRecord } from "@tailfolio/core-plugin";

/** A tracking error below this, a period, is rounding. */
const ROUNDING = 1e-12;

/** A track record against a benchmark's returns, annualised. NaN where a figure does not exist. */
export function relativeFigures(
  { returns, riskFree, periodsPerYear }: TrackRecord,
  benchmark: ArrayLike<number>,
): Record<string, number> {
  const count = returns.length;
  let [ownMean, otherMean, ownUp, otherUp, ownDown, otherDown] = [0, 0, 0, 0, 0, 0];
  for (let t = 0; t < count; t++) {
    ownMean += (returns[t] - riskFree[t]) / count;
    otherMean += (benchmark[t] - riskFree[t]) / count;
    if (benchmark[t] > 0) {
      ownUp += returns[t];
      otherUp += benchmark[t];
    } else if (benchmark[t] < 0) {
      ownDown += returns[t];
      otherDown += benchmark[t];
    }
  }
  let [products, squares, activeSquares] = [0, 0, 0];
  for (let t = 0; t < count; t++) {
    const own = returns[t] - riskFree[t] - ownMean;
    const other = benchmark[t] - riskFree[t] - otherMean;
    products += own * other;
    squares += other * other;
    activeSquares += (own - other) * (own - other);
  }
  const beta = squares > count * ROUNDING ** 2 ? products / squares : NaN;
  const deviation = Math.sqrt(activeSquares / (count - 1));
  const root = Math.sqrt(periodsPerYear);
  return {
    beta,
    // Jensen (1968).
    alpha: (ownMean - beta * otherMean) * periodsPerYear,
    trackingError: deviation * root,
    informationRatio: deviation > ROUNDING ? ((ownMean - otherMean) / deviation) * root : NaN,
    upCapture: ownUp / otherUp,
    downCapture: ownDown / otherDown,
  };
}
