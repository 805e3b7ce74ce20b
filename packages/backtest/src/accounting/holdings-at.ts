import type { Vector } from "@tailfolio/core-linalg";
import type { Performance } from "../result/index.js";
import { Account } from "./account.js";
import type { LedgerTerms } from "./ledger.js";

/** What a strategy holds at the start of row `row`, after any trade of its own. */
export function holdingsAt({ rebalances }: Performance, row: number, { market, first, tariff }: LedgerTerms): Vector {
  const last = rebalances.findLast(({ period }) => first + period <= row);
  const weights = last?.weights;
  const account = new Account(market, tariff, weights && market.returns.assets.map((asset) => weights[asset]));
  for (let t = first + (last?.period ?? Infinity); t < row; t++) {
    account.sellVanished(t);
    account.hold(t);
  }
  return account.weights;
}
