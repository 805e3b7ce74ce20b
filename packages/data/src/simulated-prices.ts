import { type MarketOptions, simulatedMarket } from "./simulated-market.js";

/** The simulated market as the text of a CSV file of prices, each of which stood at 100 the day before the first row. */
export function simulatedPrices(options: MarketOptions = {}): string {
  const { assets, dates, values } = simulatedMarket(options);
  const prices = assets.map(() => 100);
  const rows = dates.map((date, t) => [
    date,
    ...assets.map((_, j) => (prices[j] *= 1 + values.data[t * assets.length + j]).toPrecision(8)),
  ]);
  return `${[["date", ...assets], ...rows].join("\n")}\n`;
}
