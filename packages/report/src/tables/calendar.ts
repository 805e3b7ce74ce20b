import type { Performance } from "@tailfolio/backtest";

export const isDated = ({ dates }: Performance): boolean => /^\d{4}-\d\d/.test(dates[0]);

/** The compounded return of each year ("2020") or month ("2020-03") held, in order. The first and last may be partial. */
export function returnsBy(unit: "year" | "month", { dates, returns }: Performance): Map<string, number> {
  const totals = new Map<string, number>();
  dates.forEach((date, t) => {
    const key = date.slice(0, unit === "year" ? 4 : 7);
    totals.set(key, (1 + (totals.get(key) ?? 0)) * (1 + returns[t]) - 1);
  });
  return totals;
}
