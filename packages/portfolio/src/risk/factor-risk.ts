import type { Forecast, Vector } from "@tailfolio/core-plugin";
import type { RiskResultWith } from "@tailfolio/core-plugin/engine";

/** A factor model's split of the next period's variance. The shares are Euler's, and with `specific` they sum to 1. */
export function factorRisk(forecast: Forecast, weights: Vector): RiskResultWith<never>["factors"] {
  const view = (forecast.horizon === 1 ? forecast : forecast.onePeriod?.())?.factors?.();
  if (!view) return undefined;
  const { loadings, covariance, specific } = view;
  const k = loadings.columns;
  const names = Array.from({ length: k }, (_, i) => view.names?.[i] ?? `factor ${i + 1}`);
  const exposures = names.map((_, i) =>
    weights.reduce((total, weight, j) => total + weight * loadings.data[j * k + i], 0),
  );
  const parts = exposures.map(
    (own, i) => own * exposures.reduce((total, other, j) => total + covariance.data[i * k + j] * other, 0),
  );
  const own = weights.reduce((total, weight, j) => total + weight * weight * specific[j], 0);
  const variance = parts.reduce((a, b) => a + b, own);
  if (!(variance > 0)) return undefined;
  const byFactor = (values: readonly number[]): Record<string, number> =>
    Object.fromEntries(names.map((name, i) => [name, values[i]]));
  return {
    exposures: byFactor(exposures),
    shares: byFactor(parts.map((part) => part / variance)),
    specific: own / variance,
  };
}
