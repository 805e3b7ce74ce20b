import { InputError } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import type { Account } from "@tailfolio/optimizers";
import { type ByAsset, checkedByAsset } from "./options.js";

export interface AccountOptions {
  /** The shares held now; negative for a short position. */
  readonly holdings?: ByAsset;
  /** The cash held now, in the prices' currency; negative if borrowed. */
  readonly cash?: number;
  /** The price of one share. Default: the data's last. */
  readonly prices?: ByAsset;
}

export const ACCOUNT_KEYS: readonly string[] = ["holdings", "cash", "prices"];

/** The account over every asset of the data. */
export function accountOf(
  options: AccountOptions,
  { returns: { assets }, lastPrices }: LoadedReturns,
): Required<Account> {
  const [shares, prices] = (["holdings", "prices"] as const).map((key) =>
    checkedByAsset(key, options[key] ?? {}, assets),
  );
  const { cash = 0 } = options;
  if (!Number.isFinite(cash)) throw new InputError(`The cash cannot be ${JSON.stringify(cash)}. Give an amount.`);
  if (!lastPrices && options.prices === undefined)
    throw new InputError(
      "The data holds returns, so there are no prices to value or trade shares at. Give them with --prices.",
    );
  return {
    assets,
    prices: assets.map((asset, j) => prices.get(asset) ?? lastPrices?.[j] ?? NaN),
    shares: assets.map((asset) => shares.get(asset) ?? 0),
    cash,
  };
}
