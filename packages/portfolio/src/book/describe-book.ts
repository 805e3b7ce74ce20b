import type { RiskResultWith } from "@tailfolio/core-plugin/engine";
import { type ValuedBook, isBaseCash, sumBy } from "./book.js";

/** The positions row by row, and the shares and foreign cash summed over the accounts. */
export function describeBook({
  positions,
  levels,
}: ValuedBook): Pick<RiskResultWith<unknown>, "holdings" | "positions"> {
  const held = positions.filter((position) => !isBaseCash(position));
  const units = held.filter(({ type }) => type === "share" || type === "cash");
  const sums = [
    ...sumBy(
      units,
      ({ name }) => name,
      ({ quantity }) => quantity,
    ),
  ].filter(([, shares]) => shares !== 0);
  return {
    holdings: Object.fromEntries(
      sums.map(([name, shares]) => {
        const price = levels.get(name) as number;
        return [name, { shares, price, value: shares * price }];
      }),
    ),
    positions: held.map(({ name, type, quantity, price, value, currency, labels }) => ({
      name,
      type,
      quantity,
      price,
      value,
      exposure: value,
      currency,
      labels,
    })),
  };
}
