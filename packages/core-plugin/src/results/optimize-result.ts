import { z } from "zod";
import type { Limits } from "../contract/constraints.js";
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

export const optimizeResultSchema = lazy(() =>
  portfolioResultSchema().extend({
    command: z.literal("optimize"),
    objective: z.string(),
    solver: z.string(),
    expectedReturns: z.string().optional(),
    limits: z.custom<Limits>((value) => typeof value === "object" && value !== null),
    status: z.enum(["ok", "no-trade"]),
    /** Each asset's share of the portfolio's moments; each sums to 1. A moment is absent where it is zero or infinite. */
    contributions: z.object({
      variance: figures().optional(),
      skewness: figures().optional(),
      kurtosis: figures().optional(),
    }),
    /** With `--frontier` or `--out`: the objective's optimum at rising minimum returns. */
    frontier: z.array(z.object({ weights: numbersByName(), forecast: riskSummarySchema() })).optional(),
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
