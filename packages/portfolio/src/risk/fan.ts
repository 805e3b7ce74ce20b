// The forecasts of the periods up to a horizon, for any portfolio.
import { matrix } from "@tailfolio/core-linalg";
import {
  type Forecast,
  type Paths,
  type Vector,
  isTailfolioError,
  messageOf,
  scenarioForecast,
} from "@tailfolio/core-plugin";
import { type RiskResultWith, blaming, statedLaw } from "@tailfolio/core-plugin/engine";
import type { FittedWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";

const MOST_STEPS = 12;
/** Each costs a forecast of its own where the estimator has no paths. */
const MOST_OWN_STEPS = 6;
/** The periods before the last keep this many values together, which limits their paths. */
const MOST_VALUES = 1.2e7;
const MOST_PATHS = 40_000;

/** By period ahead. */
export type Fan = ReadonlyMap<number, Forecast>;

/** Up to `count` periods from 1 to `horizon`, closer together at the start, where the fan opens fastest. */
function stepsTo(horizon: number, count: number): number[] {
  const at = (k: number): number => Math.max(k, Math.round(horizon * (k / count) ** 2));
  return Array.from({ length: Math.min(horizon, count) }, (_, k) => (horizon <= count ? k + 1 : at(k + 1)));
}

const reachOf = ({ returns }: FittedWindow, horizon: number): number =>
  horizon > 1 ? horizon : Math.max(Math.round(returns.periodsPerYear / 12), 12);

/** The periods of a fan in which each costs a forecast of its own. */
export const fanSteps = (fitted: FittedWindow, horizon: number): number[] =>
  stepsTo(reachOf(fitted, horizon), MOST_OWN_STEPS);

export function fanLevels({ alpha }: FittedWindow): number[] {
  const tail = Math.min(alpha, 1 - alpha, 0.2);
  return [tail, 0.25, 0.5, 0.75, 1 - tail];
}

/**
 * The fan that ends in `forecast`, or a month or twelve periods ahead of a forecast of one.
 * An estimator that has only one horizon has no fan, and a note says so.
 */
export function fanOf(fitted: FittedWindow, forecast: Forecast & { readonly paths?: number }): Fan | undefined {
  const n = forecast.assets.length;
  const horizon = reachOf(fitted, forecast.horizon);
  const steps = stepsTo(horizon, MOST_STEPS);
  const most = Math.min(
    forecast.paths ?? 10_000,
    MOST_PATHS,
    Math.max(Math.floor(MOST_VALUES / (steps.length * n)), 500),
  );
  const kept = steps.map(() => matrix(most, n));
  let done = 0;
  const watch = ({ count, data }: Paths): void => {
    for (let path = 0; path < count; path++, done++) {
      steps.forEach((period, k) => {
        const start = (path * horizon + period - 1) * n;
        kept[k].data.set(data.subarray(start, start + n), done * n);
      });
    }
  };
  const at = (period: number): Forecast =>
    period === forecast.horizon ? forecast : forecastOf(fitted, { horizon: period });
  try {
    const isOwn = forecast.horizon > 1 && !(forecast.paths && forecast.scenarios);
    if (!isOwn) forecastOf(fitted, { horizon, usualPaths: most, watch });
    if (done === 0) return new Map(stepsTo(horizon, MOST_OWN_STEPS).map((period) => [period, at(period)]));
    const simulated = (k: number): Forecast =>
      scenarioForecast(forecast.assets, matrix(done, n, kept[k].data.subarray(0, done * n)));
    return new Map(
      steps.map((period, k) => [period, [1, forecast.horizon].includes(period) ? at(period) : simulated(k)]),
    );
  } catch (error) {
    if (!isTailfolioError(error) || error.kind === "plugin") throw error;
    fitted.context.note(`There is no fan by horizon. ${messageOf(error)}`, { code: "no-forecast", level: "info" });
    return undefined;
  }
}

export function describeFan(
  fitted: FittedWindow,
  fan: Fan,
  weights: Vector,
  cash: number,
): RiskResultWith<unknown>["fan"] {
  const levels = fanLevels(fitted);
  const quantiles = blaming(fitted.estimator, () =>
    [...fan].map(([period, forecast]) => {
      const law = statedLaw(forecast, weights);
      return levels.map((level) => law.quantile(level) + cash * fitted.interest(period));
    }),
  );
  return { levels, periods: [...fan.keys()], quantiles };
}
