import { dayOfMonth, frequencyOf, isoDate, monthOf, weekOf } from "../calendar.js";

/**
 * Vendors date the same month by its first, its last or its last trading day, and a week likewise. So each of
 * `days`, if they are months or weeks, moves to the one of `targets` in its period.
 */
export function snapToPeriods(days: readonly number[], targets: readonly number[]): readonly number[] {
  const { name } = frequencyOf(days);
  const periodOf = name === "weekly" ? weekOf : name === "monthly" || name === "quarterly" ? monthOf : undefined;
  if (!periodOf || frequencyOf(targets).periodsPerYear > frequencyOf(days).periodsPerYear) return days;
  const byPeriod = new Map(targets.map((day) => [periodOf(day), day]));
  return days.map((day) => byPeriod.get(periodOf(day)) ?? day);
}

/** For each of the ascending `targets`, the last value on or before it; NaN if that is over `oldest` days old. */
export function valuesAsOf(
  days: readonly number[],
  values: readonly number[],
  targets: readonly number[],
  oldest: number,
): Float64Array {
  let known = 0;
  return Float64Array.from(targets, (target) => {
    while (days[known + 1] <= target) known++;
    return days[known] <= target && target - days[known] <= oldest ? values[known] : NaN;
  });
}

/** Whether a series whose last day is `latest` stops inside the last period between `bounds`. */
export function endsWithin(latest: number, bounds: readonly number[]): boolean {
  return latest > bounds[bounds.length - 2] && latest < bounds[bounds.length - 1];
}

/** A month's bar that was downloaded in the month ends on that day, as does a daily file from the same day. */
export function unfinishedPeriod(latest: number, bounds: readonly number[]): string {
  return `ends on ${isoDate(latest)}, within the last period, which runs to ${isoDate(bounds[bounds.length - 1])}. That is right only if the prices end then too. Otherwise give a fuller file, or end earlier.`;
}

/** A table of returns does not say when its first period began: it is taken to be as long as the others. */
export function startOfPeriod(end: number, periodsPerYear: number): number {
  const months = 12 / periodsPerYear;
  if (!Number.isInteger(months) || dayOfMonth(end) < 25) return end - Math.max(1, Math.round(365 / periodsPerYear));
  let start = end;
  for (let back = 0; back < months; back++) start -= dayOfMonth(start);
  return start;
}
