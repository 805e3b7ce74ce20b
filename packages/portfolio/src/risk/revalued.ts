// The fan and the track record of a book that is revalued in each scenario.
import type { RiskRecordRequest } from "@tailfolio/backtest";
import { matrix } from "@tailfolio/core-linalg";
import { type Distribution, isTailfolioError, messageOf } from "@tailfolio/core-plugin";
import type { HorizonForecast, RiskResultWith } from "@tailfolio/core-plugin/engine";
import { discrete, empirical } from "@tailfolio/core-stats";
import { type Fitting, scenariosOf } from "../book/book-forecast.js";
import type { ValuedBook } from "../book/book.js";
import { gainsOf } from "../book/revalue.js";
import { daysIn } from "../book/scenarios.js";
import type { FittedWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";
import { fanLevels, fanSteps } from "./fan.js";

const [FAN_PATHS, RECORD_PATHS] = [4000, 2000];
/** A record revalues about this many positions in all. */
const RECORD_WORK = 20_000;

function lawOf(book: ValuedBook, fitted: Fitting, forecast: HorizonForecast, count: number): Distribution {
  const { until, probabilities } = scenariosOf(book, fitted, forecast, count);
  const gains = gainsOf(book, until, book.asOf + daysIn(forecast.horizon, fitted.returns.periodsPerYear));
  return probabilities ? discrete(gains, probabilities) : empirical(gains);
}

/** @param stated The law at the forecast's own horizon, which the fan passes through. */
export function revaluedFan(
  book: ValuedBook,
  fitted: FittedWindow,
  horizon: number,
  stated: Distribution,
  cash: number,
): RiskResultWith<unknown>["fan"] {
  const [levels, periods] = [fanLevels(fitted), fanSteps(fitted, horizon)];
  const lawAt = (period: number): Distribution =>
    period === horizon
      ? stated
      : lawOf(book, fitted, forecastOf(fitted, { horizon: period, usualPaths: FAN_PATHS }), FAN_PATHS);
  try {
    const quantiles = periods
      .map(lawAt)
      .map((law, k) => levels.map((level) => law.quantile(level) + cash * fitted.interest(periods[k])));
    return { levels, periods, quantiles };
  } catch (error) {
    if (!isTailfolioError(error) || error.kind === "plugin") throw error;
    fitted.context.note(`There is no fan by horizon. ${messageOf(error)}`, { code: "no-forecast" });
    return undefined;
  }
}

/** Today's positions at today's levels, under each past forecast and then under the moves that followed it. */
export function revaluedRecord(
  book: ValuedBook,
  { estimator }: FittedWindow,
): Pick<RiskRecordRequest, "outcomeOf" | "periods"> {
  return {
    periods: Math.min(Math.max(Math.floor(RECORD_WORK / book.positions.length), 60), 500),
    outcomeOf({ fit, forecast, window, context }, next) {
      const returns = matrix(1, next.length, window.kind === "log" ? next.map(Math.expm1) : next);
      const [realised] = gainsOf(
        book,
        { factors: window.assets, returns },
        book.asOf + daysIn(1, window.periodsPerYear),
      );
      return { law: lawOf(book, { estimator, fit, returns: window, context }, forecast, RECORD_PATHS), realised };
    },
  };
}
