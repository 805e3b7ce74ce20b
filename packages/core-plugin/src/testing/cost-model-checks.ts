import { column } from "@tailfolio/core-linalg";
import type { CostContext, CostModel } from "../contract/cost-model.js";
import { type Check, type Setting, demand, demandSame, listChecks } from "./check.js";
import { sampleReturns } from "./sample-returns.js";

const AMOUNTS = [0.001, 0.01, 0.1, 0.5, 1];
/** Stands in for side data that the kit was not given: a day's trading in a large stock. */
const TRADED_VALUE = 1e9;
/** Above these, a model surely answers in per cent or basis points, or charges a year's fee in each period. */
const [DEAREST_TRADE, DEAREST_YEAR] = [0.05, 1];

/** The contract's rules for a cost model. */
export function costModelChecks(model: CostModel, { returns = sampleReturns(400, 4) }: Setting = {}): Check[] {
  const { assets, periodsPerYear } = returns;
  const contextOf = (periods: number): CostContext => ({
    periodsPerYear: periods,
    wealth: 1,
    recent: (asset, rows) => column(returns.values, assets.indexOf(asset)).slice(-rows),
    side(name, asset, rows) {
      const table = returns.side?.[name];
      if (!table) return new Float64Array(model.sideData?.includes(name) ? rows : 0).fill(TRADED_VALUE);
      return table.assets.includes(asset)
        ? column(table.values, table.assets.indexOf(asset)).slice(-rows)
        : new Float64Array();
    },
  });
  type Charge = readonly [name: string, cost: (amount: number, periods?: number) => number];
  const ofAssets = (method: "trade" | "hold"): Charge[] =>
    assets.map((asset) => [
      `${method} in ${asset}`,
      (amount, periods = periodsPerYear) => (model[method] ? model[method](amount, asset, contextOf(periods)) : 0),
    ]);
  const trades = ofAssets("trade");
  const holdings: Charge[] = [
    ...ofAssets("hold"),
    ["cash", (amount, periods = periodsPerYear) => (model.cash ? model.cash(amount, contextOf(periods)) : 0)],
  ];
  const forEach = (charges: readonly Charge[], rule: (charge: Charge, amounts: number[]) => void) => (): void => {
    for (const charge of charges)
      for (const sign of [1, -1])
        rule(
          charge,
          AMOUNTS.map((amount) => sign * amount),
        );
  };
  const all = [...trades, ...holdings];
  return listChecks({
    "charges for something": () => demand(model.trade || model.hold || model.cash, "It needs trade, hold or cash."),
    "charges nothing for nothing": forEach(all, ([name, cost]) =>
      demand(cost(0) === 0, `The cost of ${name} is ${cost(0)} for an amount of 0.`),
    ),
    "gives finite costs that are not negative": forEach(all, ([name, cost], amounts) => {
      for (const amount of amounts)
        demand(cost(amount) >= 0 && cost(amount) < Infinity, `The cost of ${name} is ${cost(amount)} for ${amount}.`);
    }),
    "never charges less for more": forEach(all, ([name, cost], amounts) =>
      demand(
        amounts.every((amount, k) => k === 0 || cost(amount) >= cost(amounts[k - 1])),
        `The cost of ${name} falls as the amount grows.`,
      ),
    ),
    "gives the same cost again": forEach(all, ([name, cost], amounts) => {
      const once = (): number[] => amounts.map((amount) => cost(amount));
      demandSame(`The cost of ${name} changes from call to call. An objective asks many times.`, once(), once());
    }),
    "prices a trade as a fraction of wealth": forEach(trades, ([name, cost], [, , tenth]) =>
      demand(
        cost(tenth) < DEAREST_TRADE * Math.abs(tenth),
        `The cost of ${name} is ${cost(tenth)} for ${tenth}. Give a fraction of wealth, not per cent or money.`,
      ),
    ),
    "prices holding for one period": forEach(holdings, ([name, cost], amounts) => {
      const [daily, monthly] = [252, 12].map((periods) => cost(amounts[amounts.length - 1], periods));
      demand(
        daily === 0 || (daily * 252 < DEAREST_YEAR && monthly > daily),
        `The cost of ${name} is ${daily} for a day and ${monthly} for a month. Give one period's, as a fraction of wealth.`,
      );
    }),
  });
}
