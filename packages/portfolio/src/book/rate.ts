import { type Returns, sliceReturns } from "@tailfolio/core-plugin";
import type { RiskFreeSource } from "../options.js";

/** Enough for a file of rates to be matched with them. */
const ROWS = 30;

/** Today's risk-free rate, continuously compounded, as options are valued at without a curve. */
export async function continuousRate(
  riskFree: number | ArrayLike<number> | RiskFreeSource = 0,
  returns: Returns,
): Promise<number> {
  if (typeof riskFree === "number") return Math.log1p(riskFree);
  const recent = sliceReturns(returns, Math.max(returns.dates.length - ROWS, 0));
  const rates = typeof riskFree === "function" ? (await riskFree(recent)).rates : riskFree;
  return returns.periodsPerYear * Math.log1p(rates?.[rates.length - 1]);
}
