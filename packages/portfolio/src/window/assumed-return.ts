// Risk grows with the root of time and the mean with time, so a long horizon's VaR is mostly an assumption about the mean.
import type { Note, RiskSummary } from "@tailfolio/core-plugin";
import type { FittedWindow } from "./fitted-window.js";

/** Over a horizon of this share of the window, the standard error of its mean is a quarter of the volatility. */
const LONG_SHARE = 1 / 16;
/** A mean of this many volatilities moves a 5% VaR by a third. */
const LARGE_MEAN = 0.5;

export const percent = (value: number, digits = 1): string => `${(100 * value).toFixed(digits)}%`;

/** @param isEstimated The mean is the estimator's, and not one that was asked for. */
export function noteAssumedReturn(
  { returns: { periodsPerYear, dates }, alpha }: FittedWindow,
  horizon: number,
  { mean, volatility, valueAtRisk }: RiskSummary,
  isEstimated: boolean,
  note: Note,
): void {
  if (horizon === 1 || !volatility || mean <= -1) return;
  const yearly = (1 + mean) ** (periodsPerYear / horizon) - 1;
  const years = Number((dates.length / periodsPerYear).toPrecision(2));
  const weighs = Math.abs(mean) > LARGE_MEAN * volatility || horizon > LONG_SHARE * dates.length;
  const source = isEstimated
    ? `, which comes from the window's ${years} years${weighs ? " and is little known. Over this horizon it decides much of the VaR" : ""}`
    : "";
  note(`The forecast assumes an expected return of ${percent(yearly)} a year${source}.`, {
    code: "assumed-return",
    level: weighs && isEstimated ? "warning" : "info",
  });
  if (valueAtRisk < 0)
    note(
      `The VaR is below zero, so it is a gain: on that assumption the portfolio gains at least ${percent(-valueAtRisk)} in all but the worst ${Number((100 * alpha).toPrecision(6))}% of outcomes.`,
      { code: "negative-var" },
    );
}
