import { type TestResult, normalCdf } from "@tailfolio/core-stats";

/**
 * Wilcoxon's two-sided rank-sum test that two samples come from one distribution, by the normal approximation with
 * corrections for ties and continuity. The statistic is Mann and Whitney's U for the first sample.
 */
export function rankSumTest(first: ArrayLike<number>, second: ArrayLike<number>): TestResult {
  const pooled = [
    ...Array.from(first, (value) => ({ value, own: 1 })),
    ...Array.from(second, (value) => ({ value, own: 0 })),
  ];
  pooled.sort((a, b) => a.value - b.value);
  const total = pooled.length;
  let rankSum = 0,
    ties = 0;
  for (let start = 0, end = 0; start < total; start = end) {
    let own = pooled[end++].own;
    while (end < total && pooled[end].value === pooled[start].value) own += pooled[end++].own;
    rankSum += (own * (start + end + 1)) / 2;
    ties += (end - start) ** 3 - (end - start);
  }
  const pairs = first.length * second.length;
  const statistic = rankSum - (first.length * (first.length + 1)) / 2;
  const spread = Math.sqrt((pairs / 12) * (total + 1 - ties / (total * (total - 1))));
  const distance = Math.max(Math.abs(statistic - pairs / 2) - 0.5, 0);
  return { statistic, pValue: spread > 0 ? 2 * normalCdf(-distance / spread) : 1 };
}
