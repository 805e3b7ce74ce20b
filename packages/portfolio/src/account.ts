import { InputError } from "@tailfolio/core-plugin";
import type { Account } from "@tailfolio/optimizers";
import { type ValuedBook, sumBy } from "./book/book.js";

/** The shares of a book over every one of `assets`, and all its cash as one amount to invest. */
export function accountOf({ positions, levels }: ValuedBook, assets: readonly string[]): Required<Account> {
  if (levels.size === 0)
    throw new InputError("The data holds returns, so there are no prices to trade shares at. Give them.", {
      code: "no-price",
      options: ["prices"],
    });
  const shares = sumBy(
    positions.filter(({ type }) => type === "share"),
    ({ name }) => name,
    ({ quantity }) => quantity,
  );
  return {
    assets,
    prices: assets.map((asset) => levels.get(asset) ?? NaN),
    shares: assets.map((asset) => shares.get(asset) ?? 0),
    cash: positions.reduce((total, { type, value }) => total + (type === "cash" ? value : 0), 0),
  };
}
