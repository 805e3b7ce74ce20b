// The parts of a result that the calls share.
import { RESULT_FORMAT, runtime } from "@tailfolio/backtest";
import { multiplyVector } from "@tailfolio/core-linalg";
import { type Finding, type Forecast, type Returns, type RiskSummary, type Vector, said } from "@tailfolio/core-plugin";
import {
  type HorizonForecast,
  type PortfolioResult,
  type WindowResult,
  blaming,
  refuseExplosion,
  statedLaw,
  summariseRisk,
} from "@tailfolio/core-plugin/engine";
import { empirical, locationScale, normal, standardDeviation } from "@tailfolio/core-stats";
import { modelName } from "../models.js";
import type { FittedWindow } from "./fitted-window.js";

const SECTIONS = 20;

/** Exactly what the command line prints: no `undefined`, and null for what is not finite. */
export function asJson<Result>(result: Result): Result {
  return JSON.parse(JSON.stringify(result)) as Result;
}

export function describeWindow({ dates, periodsPerYear }: Returns, findings: readonly Finding[]): WindowResult {
  return {
    format: RESULT_FORMAT,
    ...said(findings),
    from: dates[0],
    asOf: dates[dates.length - 1],
    observations: dates.length,
    periodsPerYear,
    runtime: runtime(),
  };
}

/** By name, for every asset of the data, also those that the window left out. */
export function byAsset({ all, returns }: FittedWindow, values: ArrayLike<number>): Record<string, number> {
  const own = new Map(returns.assets.map((asset, j) => [asset, values[j]]));
  return Object.fromEntries(all.returns.assets.map((asset) => [asset, own.get(asset) ?? 0]));
}

/** The risk of some weights together with the interest on the cash that they leave. */
export function riskOf(fitted: FittedWindow, forecast: Forecast, weights: Vector, interest: number): RiskSummary {
  const allCash = weights.every((weight) => weight === 0);
  const risk = blaming(fitted.estimator, () =>
    summariseRisk(
      allCash ? normal(interest, 0) : locationScale(statedLaw(forecast, weights), interest, 1),
      fitted.alpha,
    ),
  );
  const figures = [risk.mean - interest, risk.volatility ?? 0, risk.valueAtRisk + interest];
  if (!allCash) refuseExplosion(figures, weights, forecast.horizon, () => fitted.returns.values);
  return risk;
}

/** From the spread of the figures over equal sections of the paths (Asmussen and Glynn 2007, "sectioning"). */
function samplingError(forecast: HorizonForecast, weights: Vector, alpha: number): PortfolioResult["simulation"] {
  const { paths } = forecast;
  if (paths === undefined || weights.every((weight) => weight === 0)) return undefined;
  const outcomes =
    forecast.outcomes?.(weights) ?? (forecast.scenarios && multiplyVector(forecast.scenarios().returns, weights));
  if (!outcomes) return undefined;
  // A section needs a few outcomes in its tail.
  const count = Math.max(Math.min(SECTIONS, Math.floor((paths * alpha) / 10)), 2);
  const size = Math.floor(paths / count);
  const laws = Array.from({ length: count }, (_, k) => empirical(outcomes.subarray(k * size, (k + 1) * size)));
  const errorOf = (figures: number[]): number => standardDeviation(figures) / Math.sqrt(count);
  const standardErrors = {
    valueAtRisk: errorOf(laws.map((law) => law.quantile(alpha))),
    expectedShortfall: errorOf(laws.map((law) => law.tailMean("lower", alpha))),
  };
  return { paths, standardErrors };
}

/** Call it last, since a forecast may add notes as it is used. */
export function describePortfolio(
  fitted: FittedWindow,
  forecast: HorizonForecast,
  weights: Vector,
  cash: number,
): PortfolioResult {
  const { registry, estimator, returns, findings, seed, alpha, leftOut } = fitted;
  const risk = riskOf(fitted, forecast, weights, cash * fitted.interest(forecast.horizon));
  return {
    ...describeWindow(returns, findings),
    estimator: modelName(registry, estimator),
    seed,
    horizon: forecast.horizon,
    alpha,
    weights: byAsset(fitted, weights),
    cash,
    leftOut: leftOut.length > 0 ? leftOut : undefined,
    forecast: risk,
    simulation: samplingError(forecast, weights, alpha),
  };
}

export function inMoney(
  { mean, volatility, valueAtRisk, expectedShortfall }: RiskSummary,
  value: number,
): Omit<RiskSummary, "skewness" | "kurtosis"> {
  return {
    mean: value * mean,
    volatility: volatility && value * volatility,
    valueAtRisk: value * valueAtRisk,
    expectedShortfall: value * expectedShortfall,
  };
}
