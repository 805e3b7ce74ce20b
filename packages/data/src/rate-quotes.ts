// How publishers quote interest rates, and what cash earns in a year at each.
import type { ReadOptions } from "./options.js";

export type RateKind = NonNullable<ReadOptions["riskFreeKind"]>;

/** By the names of the Federal Reserve's H.15 series on FRED, of the US Treasury's columns, and of Yahoo's tickers. */
const KINDS: readonly (readonly [RateKind, RegExp])[] = [
  ["period", /^RF$/],
  ["discount", /^(DTB(3|6|4WK|1YR)|W?TB(4WK|[36]MS|1YR)|[DW]?CP[NF](\dM|30)|\^?IRX)$|DISCOUNT BASIS|BANK DISCOUNT/],
  ["bond", /^([DW]?GS\d+(MO?|YR)?|[\d.]+ (MO|YR)|\^(FVX|TNX|TYX))$|COUPON EQUIVALENT|CONSTANT MATURITY/],
  ["money-market", /^(DFF|EFFR|FEDFUNDS|OBFR|SOFR|[E€]STR|EONIA|SARON|ECBESTRVOLWGTTRMDMNRT)$|EURO SHORT-TERM RATE/],
];

export function kindOfRate(name: string): RateKind {
  return KINDS.find(([, pattern]) => pattern.test(name.toUpperCase()))?.[0] ?? "annual";
}

/** The days to maturity of the bill that a name speaks of; 13 weeks if it does not say. */
function termOf(name: string): number {
  const [, count = "3", unit = "M"] = /(\d+)[\s-]?(W|Y|M|$)/.exec(name.toUpperCase().replace(/30$/, "1M")) ?? [];
  return unit === "W" ? 7 * +count : unit === "Y" ? 364 * +count : Math.round((91 * +count) / 3);
}

/** What the rate is, for a note, and the function from it to a year's return. */
export function rateConvention(
  kind: Exclude<RateKind, "period">,
  name: string,
): { meaning: string; annualReturn(rate: number): number } {
  if (kind === "discount") {
    // A bill costs 1 - rate × days / 360 of its face (31 CFR 356, appendix B), and is rolled over for 365 days.
    const days = termOf(name);
    const annualReturn = (rate: number): number => (1 - (rate * days) / 360) ** (-365 / days) - 1;
    return { meaning: `discount rates on bills of ${days} days`, annualReturn };
  }
  if (kind === "bond")
    return { meaning: "yields compounded twice a year", annualReturn: (rate) => (1 + rate / 2) ** 2 - 1 };
  if (kind === "money-market")
    return { meaning: "overnight rates on a year of 360 days", annualReturn: (rate) => (1 + rate / 360) ** 365 - 1 };
  return { meaning: "annual rates", annualReturn: (rate) => rate };
}
