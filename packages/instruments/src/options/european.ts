import { fastExp, normalCdf, normalDensity } from "@tailfolio/core-stats";

/** What an option's price depends on besides the underlying's. Rates are continuous, and time is in years. */
export interface Conditions {
  /** 1 for a call, -1 for a put. */
  readonly sign: number;
  readonly strike: number;
  readonly years: number;
  readonly volatility: number;
  readonly rate: number;
  readonly dividendYield: number;
}

/** Black, Scholes and Merton's price. It takes plain numbers, since it runs once for each scenario. */
export function european(
  sign: number,
  spot: number,
  strike: number,
  years: number,
  volatility: number,
  rate: number,
  dividendYield: number,
): number {
  const delivered = spot * fastExp(-dividendYield * years);
  const paid = strike * fastExp(-rate * years);
  return black(sign, delivered, paid, volatility * Math.sqrt(years));
}

/** From the present values of what is delivered and what is paid. */
export function black(sign: number, delivered: number, paid: number, deviation: number): number {
  if (!(deviation > 0 && delivered > 0)) return Math.max(sign * (delivered - paid), 0);
  const above = Math.log(delivered / paid) / deviation + deviation / 2;
  return Math.max(sign * (delivered * normalCdf(sign * above) - paid * normalCdf(sign * (above - deviation))), 0);
}

export function europeanSlopes(spot: number, conditions: Conditions): Record<"delta" | "gamma" | "vega", number> {
  const { sign, strike, years, volatility, rate, dividendYield } = conditions;
  const [kept, deviation] = [Math.exp(-dividendYield * years), volatility * Math.sqrt(years)];
  const above = (Math.log(spot / strike) + (rate - dividendYield) * years) / deviation + deviation / 2;
  return {
    delta: sign * kept * normalCdf(sign * above),
    gamma: (kept * normalDensity(above)) / (spot * deviation),
    vega: spot * kept * normalDensity(above) * Math.sqrt(years),
  };
}
