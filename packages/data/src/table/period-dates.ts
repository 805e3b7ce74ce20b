// Yahoo and FRED date a week or a month by its first day, though its value is known only on its last.
import { type Frequency, dayOfMonth, frequencyOf, isoDate, monthEnd, monthOf, weekdayOf } from "../calendar.js";
import { type Note, info } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { findStrays } from "../series/strays.js";
import type { Table } from "./table.js";

export interface PeriodDates {
  /** The day on which each value is known. */
  readonly days: readonly number[];
  /** For the days that were moved, the file's own. */
  readonly writtenDays?: ReadonlyMap<number, number>;
  /** Whether the values are averages over their periods. */
  readonly averaged?: boolean;
}

/** Fewer dates could fall on first days by chance. */
const FEWEST_PERIODS = 3;
/** The Federal Reserve's monthly series of exchange rates, interest rates and oil prices. */
const FRED_AVERAGES = /^(A?EX(US[A-Z]{2}|[A-Z]{2}US)|TB(4WK|[36]MS|1YR)|GS\d+M?|FEDFUNDS|MCOIL[A-Z]+)$/;
/** Coins trade on Sundays, so their weeks close then. */
const COIN = /(?<![a-z])(btc|eth|bitcoin|ethereum)(?![a-z])|[a-z]-usd$|usdt/i;

/** Moves dates that stand for the periods that they begin to those periods' last days. */
export function datePeriods(
  days: readonly number[],
  table: Table,
  /** The assets' names, and the file's. */
  names: readonly string[],
  dating: ReadOptions["dating"],
  note: Note,
): PeriodDates {
  if (dating === "day") return { days };
  const sorted = [...new Set(days)].sort((a, b) => a - b);
  const frequency = frequencyOf(sorted);
  if (frequency.name === "daily" || sorted.length < (dating ? 2 : FEWEST_PERIODS)) return { days };
  const strays = findStrays(sorted, frequency.name);
  const starts = sorted.filter((_, t) => !strays.has(t));
  const isMonthly = frequency.periodsPerYear <= 12;
  // Investing.com, which alone has this column, begins its weeks on Sunday.
  const firstWeekday = table.header.names.includes("Change %") ? 6 : 0;
  const isFirst = (day: number): boolean =>
    isMonthly ? dayOfMonth(day) === 1 : frequency.name === "weekly" && weekdayOf(day) === firstWeekday;
  const isEarly = (day: number): boolean => (isMonthly ? dayOfMonth(day) <= 5 : (weekdayOf(day) + 1) % 7 <= 3);
  if (!starts.every(dating ? isEarly : isFirst)) {
    if (!dating && starts.every(isEarly)) {
      const message =
        "Each value was taken as that of the day written. If it is the close of the period that begins then, say so.";
      note(message, { ...info("period-dates"), options: ["dating"], values: { dating: "close" } });
    }
    return { days, averaged: dating === "average" };
  }

  const lastWeekday = names.some((name) => COIN.test(name)) ? 6 : 4;
  const ends = new Map(starts.map((start) => [start, endOfPeriod(start, frequency, lastWeekday)]));
  const writtenDays = new Map([...ends].map(([start, end]) => [end, start]));
  const averaged = dating ? dating === "average" : isFred(table, names);
  const last = starts[starts.length - 1];
  note(
    `Each date is the first day of a period, so its value was taken as that period's ${averaged ? "average" : "close"}: ${isoDate(last)} counts on ${isoDate(ends.get(last) as number)}. The last period may be unfinished.`,
    info("period-dates", "dating"),
  );
  // A stray row, such as the quote on the day of the download, gives way to the period's own.
  return { days: days.map((day) => ends.get(day) ?? day - Number(writtenDays.has(day))), writtenDays, averaged };
}

function endOfPeriod(start: number, { periodsPerYear }: Frequency, lastWeekday: number): number {
  if (periodsPerYear <= 12) {
    const month = monthOf(start) + 12 / periodsPerYear - 1;
    return monthEnd(Math.floor(month / 12), (month % 12) + 1);
  }
  const monday = start + 1 - weekdayOf(start + 1);
  return monday + lastWeekday + 7 * (52 / periodsPerYear - 1);
}

/** FRED heads its dates "observation_date". Until 2024 it wrote "DATE", and named the file after the series. */
function isFred({ header, dateColumn = 0 }: Table, names: readonly string[]): boolean {
  const [file, heading] = [names[names.length - 1].replace(/^.*[\\/]| \(\d+\)$/g, ""), header.names[dateColumn]];
  if (heading === "observation_date" || names.some((name) => FRED_AVERAGES.test(name))) return true;
  return heading === "DATE" && (/^fred/i.test(file) || (header.names.includes(file) && /\d|.{6}/.test(file)));
}
