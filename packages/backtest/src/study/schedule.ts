import { InputError } from "@tailfolio/core-plugin";
import type { Settings } from "./settings.js";

const ISO_DATE = /^\d{4}-\d\d(-\d\d)?$/;
const DAY_MS = 86_400_000;

/** Dates share a key when they lie in the same week, month, quarter or year. */
const CALENDAR_KEYS = {
  // Day 0 was a Thursday, and weeks start on Monday.
  weekly: (date: string) => Math.floor((Date.parse(date) / DAY_MS + 3) / 7),
  monthly: (date: string) => date.slice(0, 7),
  quarterly: (date: string) => date.slice(0, 4) + Math.ceil(Number(date.slice(5, 7)) / 3),
  yearly: (date: string) => date.slice(0, 4),
  never: () => 0,
};

export const hasDates = (dates: readonly string[]): boolean => ISO_DATE.test(dates[0]);

/** For each rebalance, the first row held, from row `earliest` on. Its window ends just before that row. */
export function scheduleRebalances(dates: readonly string[], settings: Settings, earliest = 0): number[] {
  const { window, step, start } = settings;
  if (window >= dates.length) {
    throw new InputError(
      `A window of ${window} returns leaves nothing to test: the data has ${dates.length}. Use a window under ${dates.length}, or more data.`,
    );
  }
  if (((typeof step === "string" && step !== "never") || start !== undefined) && !hasDates(dates)) {
    throw new InputError(
      "The data has no dates, so the step must be a number of periods, and there can be no start date.",
    );
  }
  return stepThrough(dates, step, Math.max(start === undefined ? window : startRow(dates, window, start), earliest));
}

/** Row `first`, and every later row before `end` that starts a new step. */
export function stepThrough(
  dates: readonly string[],
  step: Settings["step"],
  first: number,
  end = dates.length,
): number[] {
  const rows = [first];
  for (let t = first + 1; t < end; t++) {
    const due =
      typeof step === "number"
        ? (t - first) % step === 0
        : CALENDAR_KEYS[step](dates[t]) !== CALENDAR_KEYS[step](dates[t - 1]);
    if (due) rows.push(t);
  }
  return rows;
}

/** How many periods a portfolio is held for, by the rule and not by the dates to come. Buy and hold counts as a year. */
export function periodsHeld(step: Settings["step"], periodsPerYear: number): number {
  if (typeof step === "number") return step;
  return Math.max(1, periodsPerYear / { weekly: 52, monthly: 12, quarterly: 4, yearly: 1, never: 1 }[step]);
}

/** The date at whose close row `row` begins. The data does not hold that of the first row, so the frequency gives it. */
export function dateBefore(dates: readonly string[], row: number, periodsPerYear: number): string {
  if (row > 0) return dates[row - 1];
  if (!hasDates(dates)) return "0";
  const day = new Date(dates[0]);
  if (periodsPerYear <= 12) day.setUTCMonth(day.getUTCMonth() + 1 - Math.round(12 / periodsPerYear), 0);
  else if (periodsPerYear < 200) day.setUTCDate(day.getUTCDate() - Math.round(365 / periodsPerYear));
  else day.setUTCDate(day.getUTCDate() - (periodsPerYear < 300 && day.getUTCDay() === 1 ? 3 : 1));
  return day.toISOString().slice(0, dates[0].length);
}

function startRow(dates: readonly string[], window: number, start: string): number {
  if (!ISO_DATE.test(start) || Number.isNaN(Date.parse(start)))
    throw new InputError(`Cannot read the start date "${start}". Write it as YYYY-MM-DD.`);
  const row = dates.findIndex((date) => date >= start);
  if (row >= window) return row;
  throw new InputError(
    `${window > 0 ? `With a window of ${window} returns the` : "The"} start must lie from ${dates[window]} to ${dates.at(-1)}, not at ${start}.`,
  );
}
