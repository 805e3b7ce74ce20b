import type { Note } from "@tailfolio/core-plugin";
import { Tariff } from "../costs/tariff.js";
import type { Performance } from "../result/index.js";
import { rebalanceMaker } from "../result/packed-weights.js";
import { indexOf } from "../study/benchmark.js";
import { type Target, targetsOf } from "../study/mix.js";
import type { Prepared } from "../study/prepare.js";
import { windowStart } from "../universe.js";
import type { Attributor } from "./attribution.js";
import { type LedgerTerms, type Order, delayed, keepLedger } from "./ledger.js";

export const ordersOf = (targets: readonly Target[]): Order[] =>
  targets.map(({ row, weights }) => ({ row, decision: { status: "ok", weights } }));

/** An index is held from the start and pays nothing. Weights are traded as a strategy's are. */
export function keepBenchmark(
  prepared: Prepared,
  terms: LedgerTerms,
  note: Note,
  attributor?: Attributor,
): Performance {
  const { benchmark, market, plan, runs } = prepared;
  const { schedule, settings } = plan;
  const isTaken = runs.some(({ description }) => description.name === benchmark.name);
  const name = isTaken ? `${benchmark.name} (benchmark)` : benchmark.name;
  const index = indexOf(benchmark, market.returns);
  if (index) {
    const held = keepLedger(name, ordersOf(schedule.map((row) => ({ row, weights: [1] }))), {
      ...terms,
      market: { ...market, returns: index },
      tariff: new Tariff([], index),
      band: undefined,
      rebalanceOf: rebalanceMaker(index.assets, false),
      attribution: undefined,
    });
    // An index is never bought, so it has no turnover.
    const rebalances = held.rebalances.map((rebalance) => ({ ...rebalance, turnover: 0 }));
    return { ...held, rebalances, metrics: { ...held.metrics, turnover: 0, annualTurnover: 0 } };
  }
  const orders =
    benchmark.kind === "mix"
      ? ordersOf(
          targetsOf(benchmark.weights, market.returns, schedule, (message, about) =>
            note(`The benchmark: ${message}`, about),
          ),
        )
      : equalWeights(prepared);
  return keepLedger(name, delayed(orders, settings.delay ?? 0, market), terms, attributor);
}

/** Over the assets that the models could use, or without a model, over those that have a price. */
function equalWeights({ market: { returns }, plan, universe }: Prepared): Order[] {
  const { assets, values } = returns;
  return plan.schedule.map((row) => {
    const columns =
      plan.groups.length > 0
        ? universe.frame(windowStart(plan.settings, row), row).columns
        : assets.flatMap((_, j) =>
            Number.isNaN(values.data[row * assets.length + j]) || !universe.isMember(j, row) ? [] : j,
          );
    const weights = assets.map(() => 0);
    for (const column of columns) weights[column] = 1 / columns.length;
    return { row, decided: row, decision: { status: columns.length > 0 ? "ok" : "no-trade", weights } };
  });
}
