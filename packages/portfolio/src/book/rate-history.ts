import type { Vector } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";

/** A currency's growth in the base currency over each of the table's periods, and its worth at their end. */
export function rateHistory(
  { currency, returns: { dates } }: LoadedReturns,
  code: string,
): { growth: Vector; last: number } | undefined {
  const { history } = currency ?? {};
  const start = history?.dates.indexOf(dates[0]) ?? -1;
  if (!history || start < 0 || !Object.hasOwn(history.rates, code)) return undefined;
  const worths = history.rates[code];
  const last = worths[start + dates.length];
  return last > 0
    ? { growth: Float64Array.from(dates, (_, t) => worths[start + t + 1] / worths[start + t]), last }
    : undefined;
}
