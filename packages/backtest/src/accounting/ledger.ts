import type { Metric } from "@tailfolio/core-plugin";
import type { Decision } from "../blocks/job.js";
import type { ForcedSale, Performance, Rebalance } from "../result.js";
import type { Market } from "../study/market.js";
import { Holdings } from "./holdings.js";
import { measure } from "./metrics.js";

export interface LedgerTerms {
  readonly market: Market;
  readonly schedule: readonly number[];
  readonly cost: number;
  readonly metrics: ReadonlyMap<string, Metric>;
}

const RUINED: Decision = {
  status: "fallback",
  kind: "infeasible",
  reason: "All wealth was lost, so there is nothing to invest.",
};

/** Follows one decision for each rebalance through the data: drift, costs, cash and vanished assets. */
export function keepLedger(name: string, decisions: readonly Decision[], terms: LedgerTerms): Performance {
  const { market, schedule, cost } = terms;
  const { assets, dates, periodsPerYear } = market.returns;
  const first = schedule[0];
  const holdings = new Holdings(market);
  const returns = new Float64Array(dates.length - first);
  const rebalances: Rebalance[] = [];
  const forcedSales: ForcedSale[] = [];
  // Copying one blank record is several times faster than building each anew, and keeps an asset named __proto__.
  const blank = Object.fromEntries(assets.map((asset) => [asset, 0]));
  let ruined = false;
  for (let t = first; t < dates.length; t++) {
    let traded = 0;
    if (t === schedule[rebalances.length]) {
      const decision: Decision = ruined ? RUINED : decisions[rebalances.length];
      if (decision.status !== "fallback") traded = holdings.tradeTo(decision.weights);
      const weights = { ...blank };
      for (let j = 0; j < assets.length; j++) if (holdings.weights[j] !== 0) weights[assets[j]] = holdings.weights[j];
      const record = {
        date: dates[t - 1],
        period: t - first,
        weights,
        cash: holdings.cash,
        turnover: traded,
        status: decision.status,
      };
      rebalances.push(decision.status === "fallback" ? { ...record, reason: decision.reason } : record);
    }
    if (ruined) continue;
    traded += holdings.sellVanished(t, (column, weight) =>
      forcedSales.push({ asset: assets[column], date: dates[t - 1], weight }),
    );
    const gain = holdings.hold(t);
    returns[t - first] = Math.max(gain - cost * traded * (1 + gain), -1);
    ruined = returns[t - first] === -1;
    if (ruined) holdings.weights.fill(0);
  }
  const record = { returns, riskFree: market.riskFree.subarray(first), periodsPerYear };
  const metrics = measure(
    record,
    rebalances.map((rebalance) => rebalance.turnover),
    terms.metrics,
  );
  return { name, dates: dates.slice(first), returns: Array.from(returns), rebalances, forcedSales, metrics };
}
