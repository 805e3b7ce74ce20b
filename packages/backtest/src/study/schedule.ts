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
};

/** For each rebalance, the first row held. Its window ends just before that row. */
export function scheduleRebalances(dates: readonly string[], { window, step, start }: Settings): number[] {
  if (window >= dates.length) {
    throw new InputError(
      `A window of ${window} returns leaves nothing to test: the data has ${dates.length}. Use a window under ${dates.length}, or more data.`,
    );
  }
  if ((typeof step === "string" || start !== undefined) && !ISO_DATE.test(dates[0])) {
    throw new InputError(
      "The data has no dates, so the step must be a number of periods, and there can be no start date.",
    );
  }
  const rows = [start === undefined ? window : startRow(dates, window, start)];
  for (let t = rows[0] + 1; t < dates.length; t++) {
    const due =
      typeof step === "number"
        ? (t - rows[0]) % step === 0
        : CALENDAR_KEYS[step](dates[t]) !== CALENDAR_KEYS[step](dates[t - 1]);
    if (due) rows.push(t);
  }
  return rows;
}

function startRow(dates: readonly string[], window: number, start: string): number {
  if (!ISO_DATE.test(start) || Number.isNaN(Date.parse(start)))
    throw new InputError(`Cannot read the start date "${start}". Write it as YYYY-MM-DD.`);
  const row = dates.findIndex((date) => date >= start);
  if (row >= window) return row;
  throw new InputError(
    `With a window of ${window} returns the start must lie from ${dates[window]} to ${dates.at(-1)}, not at ${start}.`,
  );
}
