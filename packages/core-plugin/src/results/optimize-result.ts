import { z } from "zod";
import type { PlainLimits } from "../allocation/named-limits.js";
import { lazy } from "../lazy.js";
import {
  type ResultOf,
  figure,
  figures,
  haveOneLength,
  numbersByName,
  portfolioResultSchema,
  riskSummarySchema,
} from "./parts.js";
import { signalRecordSchema } from "./signal-record.js";

export const optimizeResultSchema = lazy(() =>
  portfolioResultSchema().extend({
    command: z.literal("optimize"),
    objective: z.string(),
    policy: z.string().optional(),
    solver: z.string(),
    /** With the weights or holdings of today: the sum of the absolute changes in weight. */
    turnover: z.number().optional(),
    /** With dated forecasts or scores: how well they ranked the returns that followed. */
    signal: signalRecordSchema.optional(),
    expectedReturns: z.string().optional(),
    limits: z.custom<PlainLimits>((value) => typeof value === "object" && value !== null),
    status: z.enum(["ok", "no-trade"]),
    /** Where `forecast` was corrected for the optimiser's luck: the model's own figures for the same weights. */
    uncorrected: riskSummarySchema().optional(),
    /** A phrase for each limit that `maxTurnover` kept out of reach. */
    breaches: z.array(z.string()).optional(),
    /** The objective's own risk measure, over the horizon. */
    measure: z.object({ name: z.string(), value: figure() }).optional(),
    /** Under `maxHoldings` or `minPosition`: no portfolio is better by more than the share `gap` of the objective. */
    holdingsSearch: z.object({ nodes: z.number(), gap: figure(), proven: z.boolean() }).optional(),
    /** Each asset's share of the portfolio's moments; each sums to 1. A moment is absent where it is zero or infinite. */
    contributions: z.object({
      variance: figures().optional(),
      skewness: figures().optional(),
      kurtosis: figures().optional(),
      /** Of the objective's own risk measure. */
      measure: figures().optional(),
    }),
    /** With `--frontier` or `--out`: the objective's optimum at rising minimum returns. */
    frontier: z
      .array(z.object({ weights: numbersByName(), forecast: riskSummarySchema(), measure: figure().optional() }))
      .optional(),
    /** With `--frontier-point`: the point of the frontier, from 1, that the weights are. */
    frontierPoint: z.number().optional(),
    /** With the frontier: each asset held alone, for at most 100, and the window's correlations among at most 30. */
    singleAssets: z
      .array(z.object({ asset: z.string(), forecast: riskSummarySchema(), measure: figure().optional() }))
      .optional(),
    correlations: z
      .object({ assets: z.array(z.string()), values: z.array(z.array(figure())) })
      .refine(
        ({ assets, values }) => [values, ...values].every(({ length }) => length === assets.length),
        "lengths differ",
      )
      .optional(),
    /** With `--benchmark`, as forecast. The tracking error is annual. */
    benchmark: z
      .object({ name: z.string(), trackingError: figure(), beta: figure(), activeShare: figure().optional() })
      .optional(),
    /** From the sampling solver: every candidate's mean and shortfall. */
    cloud: z
      .object({ means: z.array(figure()), shortfalls: z.array(figure()) })
      .refine(haveOneLength, "lengths differ")
      .optional(),
    /** With `--holdings` or `--cash`. */
    trades: z
      .object({
        orders: z.array(
          z.object({ asset: z.string(), price: z.number(), held: z.number(), target: z.number(), trade: z.number() }),
        ),
        cost: z.number(),
        cashLeft: z.number(),
      })
      .optional(),
  }),
);

/** The weights for the coming periods, as `optimize --json` prints them. */
export type OptimizeResult = ResultOf<typeof optimizeResultSchema>;
