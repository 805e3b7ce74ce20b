import { frequencyOf } from "../calendar.js";
import { type Note, info, listOf } from "../notes.js";
import { DEFAULT_MAX_GAP } from "./gaps.js";
import { type Panel, type RowRange, labelOf, spansOf } from "./panel.js";

/** Joined calendars keep the usual number of periods until they exceed it by this factor. */
const TOLERATED = 1.02;
/** An asset that lacks this share of the dates within its own history trades on other days than the rest. */
const OTHER_CALENDAR = 0.005;

export function periodsPerYearOf(panel: Panel, { start, end }: RowRange, note: Note): number {
  if (!panel.dated) {
    note(
      "There are no dates, so rows are taken as oldest first, with 252 periods a year.",
      info("frequency", "periodsPerYear"),
    );
    return 252;
  }
  const range = end - start > 20 ? { start, end } : { start: 0, end: panel.days.length };
  const { name, periodsPerYear: usual } = frequencyOf(panel.days.slice(range.start, range.end));
  const longest = Math.max(2 * DEFAULT_MAX_GAP, (1.5 * 365) / usual);
  const actual = name === "daily" ? rowsPerYear(panel.days.slice(range.start, range.end), longest) : usual;
  const isJoined = actual > TOLERATED * usual && calendarsDiffer(panel, range);
  note(
    isJoined
      ? `The assets trade on different days, which together make ${actual} periods a year.`
      : `The dates are ${name}: ${usual} periods a year.`,
    info("frequency", "periodsPerYear", "holidays"),
  );
  const leaps: string[] = [];
  for (let t = Math.max(1, start); t < end; t++) {
    if (panel.days[t] - panel.days[t - 1] > longest)
      leaps.push(`${labelOf(panel, panel.days[t - 1])} to ${labelOf(panel, panel.days[t])}`);
  }
  if (leaps.length > 0)
    note(`No asset has a value from ${listOf(leaps, 3)}. Each such gap counts as one period.`, { code: "gaps" });
  return isJoined ? actual : usual;
}

/** Over whole weeks, so that a short table does not depend on its last weekday, and without the long gaps. */
function rowsPerYear(days: readonly number[], longestStep: number): number {
  const last = days[0] + 7 * Math.floor((days[days.length - 1] - days[0]) / 7);
  let [rows, length] = [0, last - days[0]];
  for (let t = 1; days[t] <= last; t++) {
    if (days[t] - days[t - 1] <= longestStep) rows++;
    else length -= days[t] - days[t - 1];
  }
  return Math.round((365.25 * rows) / length);
}

/** Short absences are holidays. A long one is a suspension, which says nothing of the calendar. */
function calendarsDiffer({ days, values }: Panel, { start, end }: RowRange): boolean {
  const { columns, data } = values;
  const { count } = spansOf(values);
  for (let j = 0; j < columns; j++) {
    if (count[j] === days.length) continue;
    let [last, rows, holidays] = [-1, 0, 0];
    for (let t = start; t < end; t++) {
      if (Number.isNaN(data[t * columns + j])) continue;
      if (last >= 0 && days[t] - days[last] <= DEFAULT_MAX_GAP) holidays += t - last - 1;
      last = t;
      rows++;
    }
    if (holidays > Math.max(1, OTHER_CALENDAR * rows)) return true;
  }
  return false;
}
