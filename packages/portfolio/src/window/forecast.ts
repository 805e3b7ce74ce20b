import { InputError } from "@tailfolio/core-plugin";
import {
  type HorizonForecast,
  type HorizonRequest,
  forecastAt,
  withExpectedReturns,
} from "@tailfolio/core-plugin/engine";
import type { FittedWindow } from "./fitted-window.js";

export function forecastOf(
  { estimator, fit, returns, context, expectedReturns, interest }: FittedWindow,
  request: Pick<HorizonRequest, "horizon" | "paths" | "usualPaths" | "watch">,
): HorizonForecast {
  if (request.paths !== undefined && request.horizon === undefined)
    throw new InputError("Paths are simulated only for a horizon. Give one, or leave the paths out.", {
      options: ["horizon", "paths"],
    });
  const forecast = forecastAt({ estimator, fit, window: returns, context, ...request });
  if (request.paths !== undefined && forecast.paths === undefined)
    context.note("The number of paths is not used, since the estimator gives this horizon itself.", {
      code: "unused-option",
      options: ["paths"],
    });
  if (!expectedReturns) return forecast;
  const setting = { ...context, periodsPerYear: returns.periodsPerYear, riskFree: interest(forecast.horizon) };
  return withExpectedReturns(forecast, expectedReturns, returns, setting);
}
