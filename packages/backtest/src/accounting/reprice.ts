import { InputError, type Returns } from "@tailfolio/core-plugin";
import type { Decision } from "../blocks/job.js";
import type { Performance, StudyResult } from "../result.js";
import { createMarket } from "../study/market.js";
import { parseSettings, settingsSchema } from "../study/settings.js";
import { keepLedger } from "./ledger.js";

/** A result's decisions at another cost of trading, without running the models again. `returns` are the study's own. */
export function withCosts(
  result: StudyResult,
  returns: Returns,
  cost: number,
): { strategies: Performance[]; benchmark: Performance } {
  parseSettings(settingsSchema.pick({ cost: true }), { cost });
  const first = returns.dates.length - result.riskFree.length;
  if (returns.dates[first] !== result.benchmark.dates[0] || returns.assets.join() !== result.assets.join()) {
    throw new InputError("These are not the returns that the result came from. Give the same table.");
  }
  const market = createMarket(returns, [...new Array<number>(first).fill(0), ...result.riskFree]);
  const schedule = result.benchmark.rebalances.map(({ period }) => first + period);
  const reprice = ({ name, rebalances }: Performance): Performance => {
    const decisions = rebalances.map(({ status, weights, reason = "" }): Decision =>
      status === "fallback"
        ? { status, kind: "infeasible", reason }
        : { status, weights: result.assets.map((asset) => weights[asset]) },
    );
    return keepLedger(name, decisions, { market, schedule, cost, metrics: new Map() });
  };
  return { strategies: result.strategies.map(reprice), benchmark: reprice(result.benchmark) };
}
