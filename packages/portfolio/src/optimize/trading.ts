// The account that `optimize` starts from, what trading it costs, and the orders.
import { tariffOf } from "@tailfolio/backtest";
import { type Vector, sum } from "@tailfolio/core-linalg";
import { type Finding, InputError, type Note, type Registry, findingsIn, noteTo } from "@tailfolio/core-plugin";
import type { Choice, OptimizeResult } from "@tailfolio/core-plugin/engine";
import type { LoadedReturns } from "@tailfolio/data";
import { type Account, type Trades, accountWeights, wholeShareTrades } from "@tailfolio/optimizers";
import { accountOf } from "../account.js";
import { type ValuedBook, isBaseCash } from "../book/book.js";
import { type ByAsset, checkedByAsset } from "../options.js";
import { type Options, listed, pick } from "../request/option.js";
import { COSTS } from "../request/parts.js";
import type { OPTIMIZE } from "../request/questions.js";
import { FINANCING } from "./sizing.js";

export interface Trading {
  /** The weights held now, if an account was given or trades are charged. */
  weightsOn(assets: readonly string[]): Vector | undefined;
  /** What the objective is charged. A trade is set against one horizon's return. */
  costsOn(assets: readonly string[], horizon: number): Choice["costs"];
  /** The sum of the absolute changes in weight, if it is known what is held. */
  turnoverTo(weights: ByAsset): number | undefined;
  /** The orders in whole shares, if an account was given. */
  ordersTo(weights: ByAsset, note: Note): OptimizeResult["trades"];
}

/** @param unfunded The columns that take no money: futures, and their financing. */
export function tradingOf(
  options: Options<typeof OPTIMIZE>,
  table: LoadedReturns,
  book: ValuedBook | undefined,
  registry: Registry,
  findings: Finding[],
  unfunded: readonly string[] = [],
): Trading {
  const { assets, dates } = table.returns;
  const { cost = options.costAware ? 0 : (options.limits?.tradingCost ?? 0), costAware } = options;
  const account = book && accountOf(book, assets);
  const foreign = new Set(
    book?.positions.flatMap((each) => (each.type === "cash" && !isBaseCash(each) ? each.name : [])),
  );
  if (foreign.size > 0)
    noteTo(findings)(`The orders spend the cash in ${[...foreign].join(", ")} too, at the last exchange rate.`, {
      code: "currency-conversion",
      level: "info",
    });
  refuseIdleOptions(options, account !== undefined);
  const given = options.weights && checkedByAsset("weights", options.weights, assets);
  if (given && account)
    throw new InputError("Give what is held as weights or as holdings, not both.", {
      code: "bad-option",
      options: ["weights", "holdings"],
    });
  const held = account ? accountWeights(account) : Float64Array.from(assets, (asset) => given?.get(asset) ?? 0);
  if (given && sum(held.map(Math.abs)) > 20)
    throw new InputError(`The weights add up to ${sum(held)}. Give shares of wealth as decimals: 0.6 is 60%.`, {
      code: "unit",
      options: ["weights"],
    });
  const [rate, rates] =
    typeof cost === "number" ? [cost, options.costByAsset] : [0, { ...cost, ...options.costByAsset }];
  const choices = {
    ...options,
    cost: rate,
    costByAsset: unfunded.length > 0 ? { ...rates, [FINANCING]: 0 } : rates,
    costModels: listed(options.costModels),
  };
  const tariff = tariffOf(choices, table.returns, registry, noteTo(findings));
  if (tariff.chargesHoldings && !costAware)
    throw new InputError("The cost of holding a position has no effect unless the objective is charged it.", {
      options: ["costAware"],
    });
  const charges = tariff.at(dates.length, 1);
  const columnOf = new Map(assets.map((asset, j) => [asset, j]));
  const columnsOf = (some: readonly string[]): number[] => some.map((asset) => columnOf.get(asset) as number);
  return {
    weightsOn: (some) =>
      account || given || costAware ? Float64Array.from(columnsOf(some), (j) => held[j]) : undefined,
    turnoverTo: (named) =>
      account || given ? sum(held.map((weight, j) => Math.abs(named[assets[j]] - weight))) : undefined,
    costsOn(some, horizon) {
      if (!costAware) return undefined;
      const columns = columnsOf(some);
      return {
        trade: tariff.chargesTrades ? (k, change) => charges.trade(columns[k], change) : undefined,
        hold: tariff.chargesHoldings ? (k, weight) => horizon * charges.hold(columns[k], weight) : undefined,
      };
    },
    ordersTo(named, note) {
      if (!account) return undefined;
      const weights = Float64Array.from(assets, (asset) => named[asset]);
      const changes = weights.map((weight, j) => weight - held[j]);
      const turnover = sum(changes.map(Math.abs));
      const charged = sum(changes.map((change, j) => (change === 0 ? 0 : charges.trade(j, change))));
      // Rounding to whole shares moves the trades too little to change their average cost.
      const trades = ordersOf(
        account,
        weights,
        turnover > 0 ? charged / turnover : rate,
        columnsOf(unfunded),
        charges.trade,
      );
      for (const each of findingsIn(trades)) note(each.message, { ...each, code: "whole-shares" });
      if (options.prices === undefined)
        note("The trades use the data's last prices. If those are adjusted or old, give today's.", {
          code: "trade-prices",
          level: "info",
          options: ["prices"],
        });
      return { orders: trades.orders, cost: trades.cost, cashLeft: trades.cashLeft };
    },
  };
}

/** Futures are rounded to whole contracts apart from what is paid for, since only their cost touches the cash. */
function ordersOf(
  account: Required<Account>,
  weights: Vector,
  rate: number,
  apart: readonly number[],
  charge: (column: number, change: number) => number,
): Trades {
  if (apart.length === 0) return wholeShareTrades(account, weights, rate);
  const { assets, prices, shares, cash } = account;
  const paid = (values: ArrayLike<number>): Vector =>
    Float64Array.from(values, (value, j) => (apart.includes(j) ? 0 : value));
  const wealth = paid(shares).reduce((total, count, j) => total + (count === 0 ? 0 : count * prices[j]), cash);
  let cost = 0;
  const orders = apart.flatMap((j) => {
    const target = Math.round((weights[j] * wealth) / prices[j]) + 0;
    if (assets[j] === FINANCING || (target === 0 && shares[j] === 0)) return [];
    cost += wealth * charge(j, ((target - shares[j]) * prices[j]) / wealth);
    return { asset: assets[j], price: prices[j], held: shares[j], target, trade: target - shares[j] };
  });
  const trades = wholeShareTrades({ ...account, shares: paid(shares), cash: cash - cost }, paid(weights), rate);
  return { ...trades, orders: [...trades.orders, ...orders], cost: trades.cost + cost };
}

function refuseIdleOptions(options: Options<typeof OPTIMIZE>, hasAccount: boolean): void {
  if (hasAccount) return;
  if ((options.skip ?? options.holdingsColumns ?? options.curve ?? options.impliedVolatility) !== undefined)
    throw new InputError(
      "Rows to leave out, named columns, a curve and implied volatilities apply to holdings, so give those too.",
      {
        options: ["holdings"],
      },
    );
  if (options.prices !== undefined)
    throw new InputError("Prices apply to the trades, so give holdings or cash too.", {
      options: ["holdings", "cash"],
    });
  if (!options.costAware && Object.values(pick(COSTS, options)).some(Boolean))
    throw new InputError("Costs apply to the trades, so give holdings or cash too, or charge them to the objective.", {
      options: ["holdings", "cash", "costAware"],
    });
}
