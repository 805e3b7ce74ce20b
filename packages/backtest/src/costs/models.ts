// The built-in cost models.
import {
  type CostContext,
  InputError,
  type Plugin,
  defineCostModel,
  definePlugin,
  periodicRate,
  suggest,
  z,
} from "@tailfolio/core-plugin";
import { byName } from "@tailfolio/core-plugin/engine";
import { mean } from "@tailfolio/core-stats";
import { version } from "../../package.json";
import { listSome } from "../notes.js";

function refuseUnknownAssets(rates: ReadonlyMap<string, number>, assets: readonly string[], what: string): void {
  const unknown = [...rates.keys()].find((asset) => !assets.includes(asset));
  if (unknown !== undefined)
    throw new InputError(`There is ${what} for ${unknown}, which is not in the data. ${suggest(unknown, assets)}`);
}

const tradingRate = z.number().min(0).lt(0.5, "Give a fraction of the amount traded: 0.001 is 10 basis points");

/** Commission and half the spread. */
export const proportionalCost = defineCostModel({
  name: "proportional",
  description: "A fraction of the amount traded, the same for all assets or by asset",
  options: {
    rate: tradingRate
      .default(0)
      .meta({ unit: "cost", description: "For the assets without a rate of their own: 0.001 is 10 basis points" }),
    rates: byName(tradingRate).optional().meta({ unit: "cost", description: "By asset, as in rates.AAPL=0.0005" }),
  },
  create({ rate, rates }) {
    const own = new Map(Object.entries(rates ?? {}));
    return {
      check(assets, note) {
        refuseUnknownAssets(own, assets, "a cost");
        const free = own.size > 0 && rate === 0 ? assets.filter((asset) => !own.has(asset)) : [];
        if (free.length > 0)
          note(`These assets have no cost of their own, so they trade free: ${listSome(free, ", ")}.`, {
            code: "free-trades",
            options: ["cost"],
            assets: free,
          });
      },
      trade: (change, asset) => (own.get(asset) ?? rate) * Math.abs(change),
    };
  },
});

/** What the lender of a share is paid. */
export const borrowFee = defineCostModel({
  name: "borrow-fee",
  description: "A fee, each period, on the value held short",
  options: {
    rate: z.number().min(0).default(0.003).meta({ unit: "yearly-rate", description: "A compounding annual rate" }),
    rates: byName(z.number().min(0)).optional().describe("By asset, for those that are hard to borrow"),
  },
  create({ rate, rates }) {
    const own = new Map(Object.entries(rates ?? {}));
    return {
      check: (assets) => refuseUnknownAssets(own, assets, "a borrowing fee"),
      hold: (weight, asset, { periodsPerYear }) =>
        weight < 0 ? -weight * periodicRate(own.get(asset) ?? rate, periodsPerYear) : 0,
    };
  },
});

/** What a broker adds to the risk-free rate on a margin loan. */
export const cashSpread = defineCostModel({
  name: "cash-spread",
  description: "What borrowed cash pays above the risk-free rate",
  options: {
    rate: z.number().min(0).default(0.01).meta({ unit: "yearly-rate", description: "A compounding annual rate" }),
  },
  create: ({ rate }) => ({
    cash: (weight, { periodsPerYear }) => (weight < 0 ? -weight * periodicRate(rate, periodsPerYear) : 0),
  }),
});

/** The square-root law: an order for Q moves the price by volatility times √(Q / volume). */
export const marketImpact = defineCostModel({
  name: "market-impact",
  description: 'Square-root market impact, from the side data "volumes": the value traded in each period',
  options: {
    size: z.number().positive().default(1e6).describe("The starting wealth, in the currency of the volumes"),
    coefficient: z.number().min(0).default(1).describe("The cost, in volatilities, of trading one period's volume"),
    periods: z.int().min(2).default(21).describe("Volatility and volume are those of so many past periods"),
  },
  create({ size, coefficient, periods }) {
    // An objective asks for one asset's cost many times in one context.
    const known = new WeakMap<CostContext, Map<string, number>>();
    const scaleOf = (asset: string, context: CostContext): number => {
      const [returns, volumes] = [context.recent(asset, periods), context.side("volumes", asset, periods)];
      // Before an asset's first return there is nothing to measure its impact by.
      if (returns.length === 0) return 0;
      if (!(mean(volumes) > 0))
        throw new InputError(
          `${asset} is traded, but has no volume in the ${periods} periods before. Give its traded value, or leave it out: the benchmark 1/N trades every asset.`,
          { options: ["volumes", "assets"], assets: [asset] },
        );
      const volatility = Math.sqrt(mean(returns.map((value) => value * value)));
      return coefficient * volatility * Math.sqrt((size * context.wealth) / mean(volumes));
    };
    return {
      sideData: ["volumes"],
      trade(change, asset, context) {
        if (change === 0) return 0;
        const scales = known.get(context) ?? new Map<string, number>();
        const scale = scales.get(asset) ?? scaleOf(asset, context);
        known.set(context, scales.set(asset, scale));
        return scale * Math.abs(change) ** 1.5;
      },
    };
  },
});

/** The built-in cost models as a plugin. Every study and every worker has it. */
export const costModels: Plugin = definePlugin({
  name: "backtest",
  apiVersion: 1,
  version,
  costModels: [proportionalCost, borrowFee, cashSpread, marketImpact],
});
