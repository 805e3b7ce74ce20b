/** Days are counted from 1970-01-01, with no time zone. */
const MILLISECONDS_PER_DAY = 86_400_000;

/** NaN for a day that does not exist, such as 30 February. */
export function dayOf(year: number, month: number, day: number): number {
  if (!(year >= 1000 && year <= 2999 && month >= 1 && month <= 12 && day >= 1)) return NaN;
  const result = firstOfMonth(year, month) + day - 1;
  return result <= monthEnd(year, month) ? result : NaN;
}

/** Days since 1970 by arithmetic alone, on years that start in March (Hinnant's days_from_civil). */
function firstOfMonth(year: number, month: number): number {
  const months = 12 * year + month - 3;
  const years = Math.floor(months / 12);
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return 365 * years + leapDays + Math.floor((153 * (months - 12 * years) + 2) / 5) - 719_468;
}

export function monthEnd(year: number, month: number): number {
  return firstOfMonth(year, month + 1) - 1;
}

const twoDigits = (value: number): string => (value < 10 ? `0${value}` : `${value}`);

export function isoDate(day: number): string {
  const date = new Date(day * MILLISECONDS_PER_DAY);
  return `${date.getUTCFullYear()}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`;
}

export function dayOfIso(date: string): number {
  return /^\d{4}-\d\d-\d\d$/.test(date) ? dayOf(+date.slice(0, 4), +date.slice(5, 7), +date.slice(8)) : NaN;
}

/** Numbers the weeks, which run from Monday to Sunday. */
export function weekOf(day: number): number {
  return Math.floor((day + 3) / 7);
}

/** 0 for Monday to 6 for Sunday. */
export function weekdayOf(day: number): number {
  return day + 3 - 7 * weekOf(day);
}

export function monthOf(day: number): number {
  const date = new Date(day * MILLISECONDS_PER_DAY);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

export function dayOfMonth(day: number): number {
  return new Date(day * MILLISECONDS_PER_DAY).getUTCDate();
}

const FREQUENCIES = [
  { name: "daily", periodsPerYear: 252, longestStep: 4 },
  { name: "weekly", periodsPerYear: 52, longestStep: 10 },
  { name: "fortnightly", periodsPerYear: 26, longestStep: 20 },
  { name: "monthly", periodsPerYear: 12, longestStep: 45 },
  { name: "two-monthly", periodsPerYear: 6, longestStep: 75 },
  { name: "quarterly", periodsPerYear: 4, longestStep: 135 },
  { name: "half-yearly", periodsPerYear: 2, longestStep: 270 },
  { name: "yearly", periodsPerYear: 1, longestStep: Infinity },
] as const;

export interface Frequency {
  readonly name: (typeof FREQUENCIES)[number]["name"];
  readonly periodsPerYear: number;
}

/** From the median step between ascending days. */
export function frequencyOf(days: ArrayLike<number>): Frequency {
  const counts = new Int32Array(FREQUENCIES.length);
  const weekdays = new Int32Array(7);
  for (let t = 1; t < days.length; t++) {
    let k = 0;
    while (days[t] - days[t - 1] > FREQUENCIES[k].longestStep) k++;
    counts[k]++;
    weekdays[weekdayOf(days[t])]++;
  }
  let median = 0;
  for (let seen = counts[0]; 2 * seen < days.length - 1; seen += counts[median]) median++;
  const { name, periodsPerYear } = FREQUENCIES[median];
  const weekendsTrade = name === "daily" && Math.min(weekdays[5], weekdays[6]) > days.length / 14;
  return { name, periodsPerYear: weekendsTrade ? 365 : periodsPerYear };
}
