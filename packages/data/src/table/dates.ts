import { InputError } from "@tailfolio/core-plugin";
import { dayOf, isoDate, monthEnd, monthOf } from "../calendar.js";
import { type Note, info, quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Clock, SECONDS_PER_DAY, daysInZone, findEasternMidnights, parseClock } from "./clock.js";
import { type DateParts, NUMERIC_DATES, type OpenDate, bareDigits, parseDate } from "./date-spellings.js";

type DateOrder = NonNullable<ReadOptions["dateOrder"]>;
type Written = DateParts | OpenDate;

const ORDERS: Record<DateOrder, { name: string; parts(date: OpenDate): DateParts }> = {
  dmy: { name: "day first", parts: ([day, month, year]) => ({ year, month, day }) },
  mdy: { name: "month first", parts: ([month, day, year]) => ({ year, month, day }) },
  ymd: { name: "year first", parts: ([year, month, day]) => ({ year, month, day }) },
};
const isOpen = (date: Written): date is OpenDate => Array.isArray(date);

export interface Dates {
  readonly days: readonly number[];
  /** Seconds that put the cells in order, if any has a time of day. */
  readonly times?: readonly number[];
}

/** The days of a column's distinct cells, read by one rule. `rowOf` finds a cell for messages. */
export function readDates(
  texts: readonly string[],
  rowOf: (index: number) => number,
  { dateOrder: given, timeZone }: Pick<ReadOptions, "dateOrder" | "timeZone">,
  system: 1900 | 1904 | undefined,
  note: Note,
): Dates {
  const refuse = (index: number, problem: string, ...options: string[]): InputError =>
    new InputError(`Row ${rowOf(index)} has the date ${quoted(texts[index])}, ${problem}`, {
      code: "bad-date",
      options,
    });
  const numeric = NUMERIC_DATES.find(({ pattern }) => texts.every((text) => pattern.test(bareDigits(text))));
  const origin = system === 1904 && numeric?.name.includes("serial") ? ", which this workbook counts from 1904" : "";
  if (numeric) note(`Dates were read as ${numeric.name}${origin}.`, info("date-format", "dateColumn"));
  const written = texts.map((text, index) => {
    const date = numeric ? numeric.parts(bareDigits(text), system) : parseDate(text);
    if (date) return date;
    throw refuse(index, "which is not written like the others. Correct it, or name the column of dates.", "dateColumn");
  });
  const open = written.findIndex(isOpen);
  const order = open < 0 ? "ymd" : (given ?? settleOrder(written));
  if (!order)
    throw refuse(open, "and no date shows which part is the day. Give the order: dmy, mdy or ymd.", "dateOrder");

  const days = daysOf(written, order);
  const impossible = days.findIndex(Number.isNaN);
  if (impossible >= 0 && open < 0) throw refuse(impossible, "which does not exist. Correct it.");
  if (impossible >= 0) {
    const problem = `which does not exist when read ${ORDERS[order].name}. Correct it, or give the order.`;
    throw refuse(impossible, problem, "dateOrder");
  }
  const short = written.findIndex((date) => (isOpen(date) ? date[2] : date.year) < 100);
  const example = (index: number): string => `${texts[index]} is ${isoDate(days[index])}`;
  if (open >= 0 && !given)
    note(`Dates were read ${ORDERS[order].name}: ${example(open)}.`, info("date-format", "dateOrder"));
  else if (short >= 0) note(`Years have two digits: ${example(short)}.`, info("date-format"));
  if (written.some((date) => !isOpen(date) && date.day === undefined))
    note("Each period is dated by its last day.", info("date-format"));
  const clocks = written.map((date, index) => (numeric ? (date as DateParts).clock : parseClock(texts[index])));
  if (!clocks.some((clock) => clock && (clock.seconds > 0 || timeZone !== undefined))) return { days };
  const times = days.map((day, k) => day * SECONDS_PER_DAY + (clocks[k]?.seconds ?? 0) - (clocks[k]?.offset ?? 0));
  return {
    days: timeZone === undefined ? localDays(texts, days, clocks, note) : daysInZone(days, clocks, timeZone),
    times,
  };
}

/** A price belongs to its local day, which is the day as written unless the stamp is local midnight in UTC. */
function localDays(
  texts: readonly string[],
  days: readonly number[],
  clocks: readonly (Clock | undefined)[],
  note: Note,
): number[] {
  const isMidnight = findEasternMidnights(days, clocks);
  const first = isMidnight.indexOf(true);
  if (first >= 0)
    note(
      `Time stamps were read as local midnight written in UTC or another zone: ${texts[first]} is ${isoDate(days[first] + 1)}.`,
      info("date-format", "timeZone"),
    );
  return days.map((day, k) => day + Number(isMidnight[k]));
}

/** The order under which most dates exist. Where several fit equally, the spacing of the dates may still tell. */
function settleOrder(written: readonly Written[]): DateOrder | undefined {
  const shortYears = written.every((date) => !isOpen(date) || date[2] < 100);
  const orders: DateOrder[] = shortYears ? ["dmy", "mdy", "ymd"] : ["dmy", "mdy"];
  const readings = orders.map((order) => {
    const days = daysOf(written, order);
    return { order, days, impossible: days.filter(Number.isNaN).length };
  });
  const fewest = Math.min(...readings.map(({ impossible }) => impossible));
  let fitting = readings.filter(({ impossible }) => impossible === fewest);
  if (fewest > 0 || fitting.every(({ days }) => days.every((day, t) => day === fitting[0].days[t])))
    return fitting[0].order;
  // 31/01/20 could be 20 January 2031, but then the column would leap by a year from each row to the next.
  const spans = fitting.map(
    ({ days }) => days.reduce((a, b) => Math.max(a, b)) - days.reduce((a, b) => Math.min(a, b)),
  );
  const ymd = fitting.findIndex(({ order }) => order === "ymd");
  if (ymd >= 0) {
    const paths = fitting.map(({ days }) =>
      days.reduce((total, day, t) => total + Math.abs(day - (days[t - 1] ?? day)), 0),
    );
    const others = paths.filter((_, k) => k !== ymd);
    if (others.every((path) => path > 2 * paths[ymd])) return "ymd";
    if (others.some((path) => 2 * path < paths[ymd]) || spans.every((span) => span <= spans[ymd]))
      fitting = fitting.filter((_, k) => k !== ymd);
  }
  if (fitting.length > 1) fitting = fitting.filter(({ days }) => stepsByMonths(days));
  return fitting.length === 1 ? fitting[0].order : undefined;
}

/** More than a year of months or quarters, which the other order would make a few days of each January. */
function stepsByMonths(days: readonly number[]): boolean {
  const months = days.map(monthOf).sort((a, b) => a - b);
  const step = months[1] - months[0];
  const isEven = months.every((month, t) => month === months[0] + t * step);
  return isEven && step > 0 && step < 12 && step * (months.length - 1) >= 12;
}

function daysOf(written: readonly Written[], order: DateOrder): number[] {
  const parts = written.map((date) => (isOpen(date) ? ORDERS[order].parts(date) : date));
  const fullYear = centuryRule(parts);
  return parts.map(({ year, month, day }) => {
    if (day !== undefined) return dayOf(fullYear(year), month, day);
    return Number.isNaN(dayOf(fullYear(year), month, 1)) ? NaN : monthEnd(fullYear(year), month);
  });
}

/** Two-digit years form the shortest span that holds them all, and it ends between 1950 and 2049. */
function centuryRule(parts: readonly DateParts[]): (year: number) => number {
  const years = [...new Set(parts.map(({ year }) => year))].filter((year) => year < 100).sort((a, b) => a - b);
  const gaps = years.map((year, k) => (years[k + 1] ?? years[0] + 100) - year);
  const last = years[gaps.lastIndexOf(Math.max(...gaps))];
  const century = last < 50 ? 2000 : 1900;
  return (year) => (year >= 100 ? year : year + century - (year > last ? 100 : 0));
}
