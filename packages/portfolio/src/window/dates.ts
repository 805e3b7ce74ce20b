export const isDated = (dates: readonly string[]): boolean => /^\d{4}-/.test(dates[0]);

/** The rows from `from` to `to`, inclusive, as a start and an end. A bound may be a year or a month. */
export function rowsBetween(dates: readonly string[], from?: string, to?: string): [start: number, end: number] {
  const dated = isDated(dates);
  const order = (date: string, bound: string): number =>
    dated ? Number(date.slice(0, bound.length) > bound) - Number(date.slice(0, bound.length) < bound) : +date - +bound;
  const start = from === undefined ? 0 : dates.findLastIndex((date) => order(date, from) < 0) + 1;
  return [start, to === undefined ? dates.length : dates.findLastIndex((date) => order(date, to) <= 0) + 1];
}
