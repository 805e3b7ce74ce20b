// The hedge of least variance, and the orders that restore a mix.
import { InputError, type Note, findingsIn } from "@tailfolio/core-plugin";
import { blaming } from "@tailfolio/core-plugin/engine";
import { accountOf } from "../account.js";
import type { Position, ValuedBook } from "../book/book.js";
import { listOf } from "../book/prose.js";
import type { ROUTINE } from "../request/desk.js";
import type { Options } from "../request/option.js";
import type { RiskResult } from "../risk/assess.js";
import { slopesOn } from "../risk/regress.js";
import { cashPosition } from "./considered.js";
import type { Gains } from "./gains.js";
import { ordersToMix } from "./rebalance.js";

/** The positions with some more, which are paid for in cash. */
export const withPurchases = (positions: readonly Position[], bought: readonly Position[]): Position[] => [
  ...positions,
  ...bought,
  cashPosition(-bought.reduce((total, { value }) => total + value, 0)),
];

/** @param units One unit of each thing to hedge with. */
export function leastVarianceHedge(
  positions: readonly Position[],
  units: readonly Position[],
  gains: Gains,
): Position[] {
  const regressors = units.map((unit) => gains.weightsOf([unit]));
  const slopes = blaming(gains.fitted.estimator, () =>
    slopesOn(gains.view.forecast, gains.weightsOf(positions), regressors),
  );
  if (slopes) return units.map((unit, k) => ({ ...unit, quantity: -slopes[k], value: -slopes[k] * unit.value }));
  throw new InputError(
    `Under this forecast ${listOf(units.map(({ name }) => name))} cannot move independently, or have no finite variance. Hedge with fewer of them.`,
    { options: ["hedge"] },
  );
}

type Orders = Pick<NonNullable<RiskResult["rebalance"]>, "orders" | "cost" | "cashLeft" | "weights">;

/** The mix is of the shares and the cash. Other instruments stay as they are. */
export function restoredMix(
  book: ValuedBook,
  target: ReadonlyMap<string, number>,
  { deposit = 0, cost = 0, buyOnly = false }: Options<typeof ROUTINE>,
  note: Note,
): Orders & { readonly positions: readonly Position[] } {
  const { assets } = book.converted.returns;
  const held = accountOf(book, assets);
  const weights = Float64Array.from(assets, (asset) => target.get(asset) ?? 0);
  const trades = ordersToMix({ ...held, cash: held.cash + deposit }, weights, cost, buyOnly);
  for (const each of findingsIn(trades)) note(each.message, { ...each, code: "whole-shares" });
  const shares = trades.orders.map(({ asset, target: quantity }) => book.share(asset, quantity));
  const worth = shares.reduce((total, { value }) => total + value, trades.cashLeft);
  const others = book.positions.filter(({ type }) => type !== "share" && type !== "cash");
  return {
    ...{ orders: trades.orders, cost: trades.cost, cashLeft: trades.cashLeft },
    weights: Object.fromEntries(shares.map(({ name, value }) => [name, value / worth])),
    positions: [...shares, ...others, cashPosition(trades.cashLeft)],
  };
}
