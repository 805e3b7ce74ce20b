import { InputError } from "@tailfolio/core-plugin";
import { crossing } from "../terms.js";

export const [LEAST_VOLATILITY, MOST_VOLATILITY] = [0.005, 10];
/** Quotes are in cents. */
const ROUNDING = 0.0051;

/**
 * The volatility at which `priceAt` gives `price`. A price at its floor, as of an option that is as good as exercised
 * or worthless, fits every volatility up to some level, and gets that level.
 */
export function impliedVolatility(priceAt: (volatility: number) => number, price: number, spot: number): number {
  const [least, most] = [priceAt(LEAST_VOLATILITY), priceAt(MOST_VOLATILITY)];
  const shown = (amount: number): number => Number(amount.toPrecision(6));
  if (price < least - Math.min(ROUNDING, 1e-3 * spot) || price > most) {
    const bound = price > most ? `at most ${shown(most)}` : `at least ${shown(least)}`;
    throw new InputError(
      `has a price of ${price}, which no volatility gives: with its underlying at ${shown(spot)} it is worth ${bound}`,
      { options: ["prices"] },
    );
  }
  const wanted = Math.max(price, least + 1e-7 * spot);
  const isHigh = priceAt(1) < wanted;
  return crossing(
    (volatility) => priceAt(volatility) - wanted,
    isHigh ? 1 : LEAST_VOLATILITY,
    isHigh ? MOST_VOLATILITY : 1,
  );
}
