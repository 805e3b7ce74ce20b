import type { Metric } from "@tailfolio/core-plugin";
import type { Decision } from "../blocks/job.js";
import type { Tariff } from "../costs/tariff.js";
import type { ForcedSale, Performance, Rebalance } from "../result/index.js";
import type { RebalanceMaker } from "../result/packed-weights.js";
import type { Market } from "../study/market.js";
import { dateBefore } from "../study/schedule.js";
import { Account } from "./account.js";
import { type AttributionTerms, Attributor } from "./attribution.js";
import { measure } from "./metrics.js";

/** A decision to be carried out before row `row`. */
export interface Order {
  readonly row: number;
  readonly decision: Decision;
  /** For a model's decision, the row before which it was made. Even if it trades nothing else, leavers are sold. */
  readonly decided?: number;
  /** Copied to its rebalance. */
  readonly remarks?: Pick<Rebalance, "decidedOn" | "leftOut" | "followed">;
}

export interface LedgerTerms {
  readonly market: Market;
  /** The first row held, and the dates from it on. */
  readonly first: number;
  readonly dates: readonly string[];
  readonly tariff: Tariff;
  readonly band?: number;
  readonly metrics: ReadonlyMap<string, Metric>;
  /** The benchmark's returns. Absent for the benchmark itself. */
  readonly benchmark?: ArrayLike<number>;
  readonly rebalanceOf: RebalanceMaker;
  /** Absent where no attribution is wanted. */
  readonly attribution?: AttributionTerms;
}

export const RUINED = "All wealth was lost, so there is nothing to invest.";

/** The orders as they are carried out `delay` rows after their decisions. Those past the data's end lapse. */
export function delayed(orders: readonly Order[], delay: number, { returns }: Market): readonly Order[] {
  if (delay === 0) return orders;
  const { dates, periodsPerYear } = returns;
  return orders
    .filter(({ row }) => row + delay < dates.length)
    .map(({ row, decision, decided, remarks }) => ({
      decided,
      row: row + delay,
      decision,
      remarks: { decidedOn: dateBefore(dates, row, periodsPerYear), ...remarks },
    }));
}

/** Follows orders, earliest first, through the data: drift, costs, cash and vanished assets. */
export function keepLedger(
  name: string,
  orders: readonly Order[],
  terms: LedgerTerms,
  attributor = terms.attribution && new Attributor(terms.market, terms.attribution),
): Performance {
  const { market, first } = terms;
  const { assets, dates, periodsPerYear } = market.returns;
  const account = new Account(market, terms.tariff);
  const returns = new Float64Array(terms.dates.length);
  const rebalances: Rebalance[] = [];
  const forcedSales: ForcedSale[] = [];
  for (let t = first; t < first + returns.length; t++) {
    if (t === orders[rebalances.length]?.row) rebalances.push(carryOut(orders[rebalances.length], account, terms));
    if (account.wealth === 0) continue;
    account.sellVanished(t, (column, weight) =>
      forcedSales.push({ asset: assets[column], date: dateBefore(dates, t, periodsPerYear), weight }),
    );
    returns[t - first] = attributor ? attributor.hold(t, account) : account.hold(t);
  }
  const record = { returns, riskFree: market.riskFree.subarray(first), periodsPerYear };
  const turnovers = rebalances.map((rebalance) => rebalance.turnover);
  const metrics = measure(record, turnovers, terms.metrics, terms.benchmark ?? returns);
  return {
    name,
    ...(orders[0].row > first && { opened: dateBefore(dates, first, periodsPerYear) }),
    dates: terms.dates,
    returns: Array.from(returns),
    rebalances,
    forcedSales,
    metrics,
    ...(attributor && { attribution: attributor.result() }),
  };
}

function carryOut({ row, decision, decided, remarks }: Order, account: Account, terms: LedgerTerms): Rebalance {
  const { dates, periodsPerYear } = terms.market.returns;
  const when = { date: dateBefore(dates, row, periodsPerYear), period: row - terms.first };
  const keep = (why: Pick<Rebalance, "status" | "reason" | "withinBand">): Rebalance => {
    const turnover = decided === undefined ? 0 : account.sellLeavers(row, decided);
    return terms.rebalanceOf(
      { ...when, cash: account.cash, turnover, ...why, ...remarks },
      Array.from(account.weights),
    );
  };
  if (account.wealth === 0) return keep({ status: "no-trade", reason: RUINED });
  if (decision.status === "fallback") return keep({ status: "fallback", reason: decision.reason });
  const { status, weights, breaches } = decision;
  if (account.isNear(weights, terms.band)) return keep({ status, withinBand: true });
  const turnover = account.tradeTo(row, weights);
  return terms.rebalanceOf(
    { ...when, cash: account.cash, turnover, status, ...(breaches && { breaches }), ...remarks },
    weights,
  );
}
