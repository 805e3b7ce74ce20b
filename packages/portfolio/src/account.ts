import { InputError } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import type { Account } from "@tailfolio/optimizers";
import { checkedByAsset } from "./options.js";
import type { Options } from "./request/option.js";
import type { ACCOUNT } from "./request/parts.js";

export type AccountOptions = Options<typeof ACCOUNT>;

/** The account over every asset of the data. */
export function accountOf(
  options: AccountOptions,
  { returns: { assets }, lastPrices }: LoadedReturns,
): Required<Account> {
  const [shares, prices] = (["holdings", "prices"] as const).map((key) =>
    checkedByAsset(key, options[key] ?? {}, assets),
  );
  const { cash = 0 } = options;
  if (!lastPrices && options.prices === undefined)
    throw new InputError("The data holds returns, so there are no prices to value or trade shares at. Give them.", {
      options: ["prices"],
    });
  return {
    assets,
    prices: assets.map((asset, j) => prices.get(asset) ?? lastPrices?.[j] ?? NaN),
    shares: assets.map((asset) => shares.get(asset) ?? 0),
    cash,
  };
}
