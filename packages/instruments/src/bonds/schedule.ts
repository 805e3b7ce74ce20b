import type { Day } from "@tailfolio/core-plugin";

const DAY = 86_400_000;

/** The coupon dates after `asOf`, counted back from maturity, and the one before them. A month's end stays one. */
export function couponDates(maturity: Day, frequency: number, asOf: Day): { previous: Day; coming: Day[] } {
  const end = new Date(maturity * DAY);
  const [year, month, day] = [end.getUTCFullYear(), end.getUTCMonth(), end.getUTCDate()];
  const isMonthEnd = new Date((maturity + 1) * DAY).getUTCDate() === 1;
  const coming: Day[] = [];
  for (let back = 0; ; back += 12 / frequency) {
    const last = Date.UTC(year, month - back + 1, 0);
    const date = (isMonthEnd ? last : Math.min(Date.UTC(year, month - back, day), last)) / DAY;
    if (date <= asOf) return { previous: date, coming: coming.reverse() };
    coming.push(date);
  }
}
