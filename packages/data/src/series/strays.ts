import { type Frequency, dayOfMonth, weekdayOf } from "../calendar.js";

/** How a frequency's usual date recurs, how far from it a holiday moves a row, and the longest period, in days. */
const CYCLES: Partial<Record<Frequency["name"], { length: number; slack: number; longest: number }>> = {
  weekly: { length: 7, slack: 0, longest: 9 },
  monthly: { length: 30, slack: 6, longest: 37 },
  quarterly: { length: 30, slack: 6, longest: 98 },
};

/**
 * The rows that lie between the dates of a weekly, monthly or quarterly table, such as a quote on the day of the
 * download, or of a dividend. A row that stands in for its period's usual date is not among them.
 */
export function findStrays(days: readonly number[], frequency: Frequency["name"]): Set<number> {
  const cycle = CYCLES[frequency];
  const strays = new Set<number>();
  if (!cycle) return strays;
  const { length, slack, longest } = cycle;
  const phases = days.map(frequency === "weekly" ? weekdayOf : dayOfMonth);
  const distance = (a: number, b: number): number => Math.min(Math.abs(a - b), Math.abs(length - Math.abs(a - b)));
  const spread = (anchor: number): number => phases.reduce((total, phase) => total + distance(phase, anchor), 0);
  const usual = [...new Set(phases)].reduce((best, phase) => (spread(phase) < spread(best) ? phase : best));
  const isUsual = phases.map((phase) => distance(phase, usual) <= slack);
  if (isUsual.filter(Boolean).length < 0.75 * days.length) return strays;

  for (let t = 0, before = -1; t < days.length; t++) {
    if (isUsual[t]) before = t;
    else {
      const after = isUsual.indexOf(true, t);
      const span = (days[after] ?? days[t]) - (days[before] ?? days[t]);
      // At either end there is one neighbour, and the row is a stray if it makes well under a whole period.
      if (span <= (before < 0 || after < 0 ? 0.6 * longest : longest)) strays.add(t);
    }
  }
  return strays;
}
