// The CSV files of a risk desk's routine.
import type { Compliance, DeskRecord } from "@tailfolio/core-plugin/engine";
import type { RiskResult } from "./results.js";

type Rows = readonly (readonly (string | number | null | undefined)[])[];

const LOSSES = ["valueAtRisk", "expectedShortfall"] as const;

export function recordRows({ dates, valueAtRisk, expectedShortfall, realised }: DeskRecord): Rows {
  return [
    ["date", ...LOSSES, "gain"],
    ...dates.map((date, t) => [date, valueAtRisk[t], expectedShortfall?.[t], realised[t]]),
  ];
}

export function deskTables(result: RiskResult): Record<string, Rows | undefined> {
  const { levels, breakdown, compliance, afterTrade, hedge, rebalance, change, relative, deskRecord } = result;
  const checks = (when: string, of: Compliance | undefined): Rows =>
    (of?.checks ?? []).map((each) => [
      when,
      each.name,
      each.value,
      each.side,
      each.limit,
      each.used,
      Number(each.breached),
    ]);
  const cases = Object.entries({ afterTrade, hedge, rebalance }).flatMap(([name, outcome]) => {
    const figures = outcome?.money ?? outcome?.forecast;
    return figures ? [[name, figures.volatility, figures.valueAtRisk, figures.expectedShortfall]] : [];
  });
  return {
    levels: levels && [
      ["alpha", ...LOSSES, "valueAtRiskInMoney", "expectedShortfallInMoney"],
      ...levels.map((each) => [each.alpha, ...[each, each.money].flatMap((of) => LOSSES.map((key) => of?.[key]))]),
    ],
    breakdown: breakdown && [
      ["label", "name", "value", ...LOSSES, "contribution"],
      ...Object.entries(breakdown).flatMap(([label, parts]) =>
        parts.map((part) => [
          label,
          part.name,
          part.value,
          part.valueAtRisk,
          part.expectedShortfall,
          part.contribution,
        ]),
      ),
    ],
    limits: [
      ["when", "name", "value", "side", "limit", "used", "breached"],
      ...checks("now", compliance),
      ...checks("afterTrade", afterTrade?.compliance),
    ],
    change: change && [
      ["figure", "since", "before", "prices", "forecast", "trades", "after"],
      ...LOSSES.map((key) => {
        const { before, prices, forecast, trades, after } = change[key];
        return [key, change.since, before, prices, forecast, trades, after];
      }),
    ],
    movers: change && [
      ["name", "before", "after"],
      ...change.positions.map(({ name, before, after }) => [name, before, after]),
    ],
    relative: relative && [["asset", "shareOfTrackingVariance"], ...Object.entries(relative.contributions)],
    whatif: [["case", "volatility", ...LOSSES], ...cases],
    hedge: hedge && [
      ["asset", "quantity", "amount"],
      ...Object.entries(hedge.amounts).map(([asset, amount]) => [asset, hedge.quantities?.[asset], amount]),
    ],
    trades: rebalance && [
      ["asset", "price", "held", "target", "trade"],
      ...rebalance.orders.map(({ asset, price, held, target, trade }) => [asset, price, held, target, trade]),
    ],
    desk: deskRecord && recordRows(deskRecord),
  };
}
