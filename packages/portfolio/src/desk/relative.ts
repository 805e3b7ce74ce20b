// How a portfolio stands to its benchmark.
import { dot } from "@tailfolio/core-linalg";
import { type Benchmark, type Vector, blaming, trackingErrorOf } from "@tailfolio/core-plugin";
import { betasOf, summariseRisk } from "@tailfolio/core-plugin/engine";
import { type Distribution, locationScale, normal } from "@tailfolio/core-stats";
import type { Position } from "../book/book.js";
import type { RiskResult } from "../risk/assess.js";
import type { Gains } from "./gains.js";

/**
 * The law of some weights together with an index's own moves, which widen it and leave its shape. Where they are nearly
 * all of it, nothing is known of the shape, and it is normal.
 */
export function lawAgainst(
  { fitted, view }: Gains,
  { residualVariance = 0 }: Benchmark,
  weights: Vector,
  shift: number,
): Distribution {
  const law = weights.some(Boolean) ? blaming(fitted.estimator, () => view.forecast.portfolio(weights)) : undefined;
  const { mean = 0, variance = 0 } = law ?? {};
  if (!law || variance < residualVariance / 100) return normal(shift + mean, Math.sqrt(variance + residualVariance));
  const scale = Math.sqrt(1 + residualVariance / variance) || 1;
  return locationScale(law, shift + (1 - scale) * mean, scale);
}

/** @param benchmark On the forecast's columns, with its own VaR. */
export function describeRelative(
  name: string,
  benchmark: Benchmark & { readonly valueAtRisk: number },
  gains: Gains,
  positions: readonly Position[],
  withMoney: boolean,
): RiskResult["relative"] {
  const { fitted, view, capital } = gains;
  const { forecast } = view;
  const { weights, cash } = view.weigh(positions);
  const active = weights.map((weight, j) => weight - benchmark.weights[j]);
  const law = lawAgainst(gains, benchmark, active, cash * fitted.interest(forecast.horizon));
  const { valueAtRisk, expectedShortfall } = summariseRisk(law, fitted.alpha);
  const slopes = new Float64Array(active.length);
  const [error, beta] = blaming(fitted.estimator, () => [
    trackingErrorOf(forecast, benchmark).at(weights, slopes),
    dot(betasOf(forecast, benchmark), weights),
  ]);
  const shares = forecast.assets.flatMap((asset, j) =>
    active[j] === 0 || error === 0 ? [] : [[asset, (active[j] * slopes[j]) / error]],
  );
  return {
    ...{ name, beta, valueAtRisk, expectedShortfall },
    trackingError: error * Math.sqrt(fitted.returns.periodsPerYear / forecast.horizon),
    valueAtRiskRatio: gains.riskOf(positions).valueAtRisk / benchmark.valueAtRisk,
    money: withMoney
      ? { valueAtRisk: capital * valueAtRisk, expectedShortfall: capital * expectedShortfall }
      : undefined,
    contributions: Object.fromEntries(shares),
    unexplained: error === 0 ? 0 : (benchmark.residualVariance ?? 0) / error ** 2,
  };
}
