import { column, filled } from "@tailfolio/core-linalg";
import type { Metric, TrackRecord } from "../contract/metric.js";
import { type Check, type Setting, demand, demandSame, listChecks } from "./check.js";
import { sampleReturns } from "./sample-returns.js";

/** The contract's rules for a metric. */
export function metricChecks(metric: Metric, { returns = sampleReturns() }: Setting = {}): Check[] {
  const record = (): TrackRecord => ({
    returns: column(returns.values, 0),
    riskFree: filled(returns.values.rows, 1e-4),
    periodsPerYear: returns.periodsPerYear,
  });
  return listChecks({
    "gives a finite number": () =>
      demand(Number.isFinite(metric.measure(record())), "Its figure is not a finite number."),
    "is deterministic, and leaves its input alone"() {
      const used = record();
      demandSame("The same record gave another figure.", [metric.measure(used)], [metric.measure(record())]);
      demandSame("It wrote to the returns. Sort a copy.", used.returns, record().returns);
      demandSame("It wrote to the risk-free returns.", used.riskFree, record().riskFree);
    },
  });
}
