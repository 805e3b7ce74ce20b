import { InputError, type Plugin, type Returns, createRegistry } from "@tailfolio/core-plugin";
import { costModels } from "../costs/models.js";
import { resolveCosts } from "../costs/study-costs.js";
import { Tariff } from "../costs/tariff.js";
import type { Performance, Rebalance, StudyResult } from "../result/index.js";
import { rebalanceMaker } from "../result/packed-weights.js";
import { createMarket } from "../study/market.js";
import { parseSettings, settingsSchema } from "../study/settings.js";
import { type Order, keepLedger } from "./ledger.js";

/**
 * A result's decisions at another cost of trading, without running the models again. `cost` is a fraction of the
 * amount traded, and replaces the study's own for every asset; its other cost models stay.
 * @param returns The study's own.
 * @param plugins Those that define the study's cost models, if they are not built in.
 * @throws InputError if these are not the study's returns.
 */
export function withCosts(
  result: StudyResult,
  returns: Returns,
  cost: number,
  plugins: readonly Plugin[] = [],
): { strategies: Performance[]; benchmark: Performance } {
  parseSettings(settingsSchema.pick({ cost: true }), { cost });
  const { assets, riskFree, provenance } = result;
  const first = returns.dates.length - riskFree.length;
  if (returns.dates[first] !== result.benchmark.dates[0] || returns.assets.join() !== assets.join()) {
    throw new InputError("These are not the returns that the result came from. Give the same table.");
  }
  const registry = createRegistry([...plugins, costModels]);
  const { implied, named } = resolveCosts({ ...provenance.study, cost, costByAsset: undefined }, registry);
  const terms = {
    market: createMarket(returns, [...new Array<number>(first).fill(0), ...riskFree]),
    first,
    dates: result.benchmark.dates,
    tariff: new Tariff([...implied, ...named], returns),
    metrics: new Map(),
    rebalanceOf: rebalanceMaker(assets, false),
  };
  const orderOf = ({ period, status, weights, turnover, reason = "" }: Rebalance): Order => ({
    row: first + period,
    decision:
      // A fallback trades only to sell what has left the universe.
      status === "fallback" && turnover === 0
        ? { status, kind: "infeasible", reason }
        : { status: status === "fallback" ? "ok" : status, weights: assets.map((asset) => weights[asset]) },
  });
  const reprice = ({ name, rebalances }: Performance, benchmark?: readonly number[]): Performance =>
    keepLedger(name, rebalances.map(orderOf), { ...terms, benchmark });
  const given = provenance.study.benchmark;
  const isIndex = given !== undefined && (typeof given === "string" || "series" in given);
  const benchmark = isIndex ? result.benchmark : reprice(result.benchmark);
  return { strategies: result.strategies.map((strategy) => reprice(strategy, benchmark.returns)), benchmark };
}
