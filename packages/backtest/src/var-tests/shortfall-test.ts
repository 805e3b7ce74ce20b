import { type Random, type TestResult, mean, standardDeviation } from "@tailfolio/core-stats";

const RESAMPLES = 999;
const MIN_FAILURES = 5;

/**
 * McNeil and Frey's (2000) test. On the days when VaR fails, each residual is the loss beyond the forecast shortfall,
 * in units of the forecast's scale. Their mean is zero if the forecast is right; a small p-value says that it is
 * too low. Null with fewer than five failures.
 */
export function shortfallTest(residuals: readonly number[], random: Random): TestResult | null {
  const count = residuals.length;
  const centre = mean(residuals);
  const statistic = (centre / standardDeviation(residuals)) * Math.sqrt(count);
  if (count < MIN_FAILURES || !Number.isFinite(statistic)) return null;
  let asLarge = 0;
  for (let resample = 0; resample < RESAMPLES; resample++) {
    let total = 0,
      squares = 0;
    for (let k = 0; k < count; k++) {
      const value = residuals[random.integer(count)] - centre;
      total += value;
      squares += value * value;
    }
    if (total >= statistic * Math.sqrt(Math.max(count * squares - total * total, 0) / (count - 1))) asLarge++;
  }
  return { statistic, pValue: (asLarge + 1) / (RESAMPLES + 1) };
}
