// What a risk desk asks beyond the forecast. Amounts are in money, or in shares of wealth where no value is known.
import { z } from "zod";
import { lazy } from "../lazy.js";
import {
  type ResultOf,
  figure,
  figures,
  haveOneLength,
  lossesSchema,
  numbersByName,
  riskSummarySchema,
  windowResultSchema,
} from "./parts.js";

const outcomeShape = lazy(() => ({
  forecast: riskSummarySchema(),
  money: riskSummarySchema().omit({ skewness: true, kurtosis: true }).optional(),
}));

const complianceSchema = lazy(() =>
  z.object({
    /** One for each limit and asset or group. */
    checks: z.array(
      z.object({
        name: z.string(),
        value: figure(),
        limit: z.number(),
        side: z.enum(["max", "min"]),
        /** What `value` and `limit` are: a share of wealth, an amount of money, or a plain number. */
        unit: z.enum(["share", "money", "number"]),
        /** Above 1 for a breach. Absent where the limit is zero, or the value on the other side of zero. */
        used: figure().optional(),
        breached: z.boolean(),
      }),
    ),
    breaches: z.number(),
  }),
);
export type Compliance = ResultOf<typeof complianceSchema>;

const stepsSchema = lazy(() =>
  z.object({ before: z.number(), prices: z.number(), forecast: z.number(), trades: z.number(), after: z.number() }),
);

/** Forecasts of a loss beside the gains that followed, in the record's own unit. */
export const deskRecordSchema = lazy(() =>
  z
    .object({
      dates: z.array(z.string()).min(1),
      valueAtRisk: z.array(figure()),
      expectedShortfall: z.array(figure()).optional(),
      realised: z.array(figure()),
      /** How the table was read: its columns, and which sign was taken for a loss. */
      reading: z.string(),
    })
    .refine(haveOneLength, "lengths differ"),
);
export type DeskRecord = ResultOf<typeof deskRecordSchema>;

export const deskShape = lazy(() => ({
  title: z.string().optional(),
  /** With `confidence`: the losses at further levels. */
  levels: z.array(lossesSchema().extend({ alpha: z.number(), money: lossesSchema().optional() })).optional(),
  /** With `by`, under each label: the losses of each part alone, and its share of the whole's shortfall. */
  breakdown: z
    .record(z.string(), z.array(lossesSchema().extend({ name: z.string(), value: z.number(), contribution: figure() })))
    .optional(),
  /** Under each label: the sum of the parts' losses less the whole's. */
  diversification: z.record(z.string(), lossesSchema()).optional(),
  compliance: complianceSchema().optional(),
  /** With `benchmark`. The losses are those of the portfolio's return less the benchmark's, as decimals. */
  relative: lossesSchema()
    .extend({
      name: z.string(),
      /** A year. */
      trackingError: figure(),
      beta: figure(),
      /** The portfolio's VaR over the benchmark's. */
      valueAtRiskRatio: figure(),
      money: lossesSchema().optional(),
      /** Each asset's share of the tracking variance. With `unexplained`, they sum to 1. */
      contributions: figures(),
      /** The share that comes from an index's moves that the assets do not explain. */
      unexplained: figure(),
    })
    .optional(),
  /** With `trade`: the portfolio once those quantities are bought for cash. */
  afterTrade: z
    .object({
      quantities: numbersByName(),
      value: z.number(),
      ...outcomeShape(),
      compliance: complianceSchema().optional(),
    })
    .optional(),
  /** With `hedge`: what to buy for cash to leave the least variance, and the risk that remains. */
  hedge: z.object({ quantities: numbersByName().optional(), amounts: numbersByName(), ...outcomeShape() }).optional(),
  /** With `since`: from the risk then to the risk now, with prices, the forecast and the holdings changed in that order. */
  change: z
    .object({
      since: z.string(),
      periods: z.number(),
      valueAtRisk: stepsSchema(),
      expectedShortfall: stepsSchema(),
      /** What the holdings then have gained since. */
      gain: z.number(),
      /** Each position's part of the shortfall, with the largest change first. */
      positions: z.array(z.object({ name: z.string(), before: z.number(), after: z.number() })),
    })
    .optional(),
  /** With `target`: the orders in whole shares that restore that mix, and the risk after them. */
  rebalance: z
    .object({
      orders: z.array(
        z.object({ asset: z.string(), price: z.number(), held: z.number(), target: z.number(), trade: z.number() }),
      ),
      cost: z.number(),
      cashLeft: z.number(),
      weights: numbersByName(),
      ...outcomeShape(),
    })
    .optional(),
  /** With `record`: the desk's own past forecasts, and the latest if `since` gives it. */
  deskRecord: deskRecordSchema().optional(),
}));

export const recordResultSchema = lazy(() =>
  windowResultSchema()
    .pick({ format: true, notes: true, findings: true })
    .extend({ command: z.literal("test-var"), title: z.string().optional(), record: deskRecordSchema() }),
);

/** The tests of VaR are the backtest's, which is a layer above, so their type is a parameter here. */
export type RecordResultWith<Coverage> = ResultOf<typeof recordResultSchema> & { readonly coverage: Coverage };
