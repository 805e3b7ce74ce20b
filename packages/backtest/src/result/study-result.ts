// What a backtest gives. All of it is plain JSON: a figure that does not exist is null, never NaN.
import { type Limits, z } from "@tailfolio/core-plugin";
import { findingsSchema } from "@tailfolio/core-plugin/engine";
import { signalRecordSchema } from "@tailfolio/core-plugin/engine";
import type { Weights } from "../study/mix.js";
import { type Settings, savedSettingsSchema } from "../study/settings.js";
import { comparisonSchema } from "./comparison.js";
import { riskRecordSchema } from "./coverage.js";
import { crossValidationSchema } from "./cross-validation.js";
import { evaluationSchema } from "./evaluation.js";
import { performanceSchema } from "./performance.js";
import { type Plain, figure, spreadSchema } from "./plain.js";

export const RESULT_FORMAT = 1;

const isTable = (value: unknown): boolean => typeof value === "object" && value !== null;

const descriptionSchema = z.lazy(() =>
  z.object({
    name: z.string(),
    /** "none" for a strategy that needs no forecast. */
    estimator: z.string(),
    /** "fixed-weights" for `weights`, "select" and "blend" for what those add, and "none" for a policy that needs none. */
    objective: z.string(),
    solver: z.string().optional(),
    expectedReturns: z.string().optional(),
    policy: z.string().optional(),
    /** For the strategy that `blend` adds, the others' shares in it. */
    blend: z.custom<Record<string, number>>(isTable).optional(),
    weights: z.custom<Weights>(isTable).optional(),
    limits: z.custom<Limits>(isTable),
    seed: z.number(),
    /** The name shared by the runs of one strategy under several seeds. */
    repeatOf: z.string().optional(),
  }),
);
/** A strategy's models, each as the text that the command line takes. */
export type StrategyDescription = Plain<typeof descriptionSchema>;

const strategySchema = z.lazy(() =>
  performanceSchema.unwrap().extend({
    ...descriptionSchema.unwrap().shape,
    notes: z.array(z.string()),
    findings: findingsSchema(),
    fallbacks: z.number(),
    risk: riskRecordSchema.optional(),
  }),
);
export type StrategyResult = Plain<typeof strategySchema>;

const absenceSchema = z.lazy(() =>
  z.object({
    asset: z.string(),
    reason: z.enum(["incomplete history", "constant", "total loss"]),
    rebalances: z.number(),
    first: z.string(),
    last: z.string(),
  }),
);
export type Absence = Plain<typeof absenceSchema>;

const repeatSchema = z.lazy(() =>
  z.object({ name: z.string(), seeds: z.array(z.number()), metrics: z.record(z.string(), spreadSchema.nullable()) }),
);
export type Repeat = Plain<typeof repeatSchema>;

const correlationsSchema = z.lazy(() =>
  z
    .object({ assets: z.array(z.string()), values: z.array(z.array(figure)) })
    .refine(({ assets, values }) => [values, ...values].every((row) => row.length === assets.length), "lengths differ"),
);
/** Between assets, each pair over the rows that both have. */
export type Correlations = Plain<typeof correlationsSchema>;

const provenanceSchema = z.lazy(() =>
  z.object({
    study: z.intersection(
      savedSettingsSchema() as z.ZodType<Settings>,
      z.object({
        riskFree: z.union([z.number(), z.literal("series")]),
        costByAsset: z.custom<Record<string, number>>(isTable).optional(),
        costModels: z.array(z.string()).optional(),
        /** An asset's name, a mix, or for returns from outside the assets, their name. Absent for 1/N. */
        benchmark: z
          .union([z.string(), z.object({ weights: z.custom<Weights>(isTable) }), z.object({ series: z.string() })])
          .optional(),
        strategies: z.array(descriptionSchema),
      }),
    ),
    /** Of the runner and of each plugin. */
    versions: z.record(z.string(), z.string()),
    /** As in "Node 20 (V8 11.3)". Another runtime may differ in the last digits of a fit. */
    runtime: z.string().optional(),
    data: z.object({
      /** SHA-256 over the assets, dates, returns, risk-free rates and side data. */
      hash: z.string(),
      first: z.string(),
      last: z.string(),
      kind: z.enum(["simple", "log"]),
      /** The names of the side data. */
      side: z.array(z.string()).optional(),
    }),
  }),
);
/** What it takes to get this result again. */
export type Provenance = Plain<typeof provenanceSchema>;

/** Checks a saved result of `backtest`. Keep the value that you checked: the schema's output drops unknown keys. */
export const studyResultSchema = z.lazy(() =>
  z
    .object({
      format: z.number(),
      command: z.literal("backtest"),
      notes: z.array(z.string()),
      findings: findingsSchema(),
      assets: z.array(z.string()),
      periodsPerYear: z.number(),
      /** The risk-free return of each period held. */
      riskFree: z.array(z.number()),
      strategies: z.array(strategySchema).min(1),
      /** The study's benchmark. By default, equal weights over the same assets, dates and costs. */
      benchmark: performanceSchema,
      /** Assets that some windows could not use. */
      leftOut: z.array(absenceSchema),
      /** The spread of each metric, for each strategy that ran under several seeds. */
      repeats: z.array(repeatSchema),
      /** Of the assets that the strategies held most, at most 30, over the periods held. */
      correlations: correlationsSchema.optional(),
      /** With dated forecasts or scores: how well they ranked the returns that followed. */
      signal: signalRecordSchema.optional(),
      comparison: comparisonSchema.optional(),
      evaluation: evaluationSchema.optional(),
      crossValidation: crossValidationSchema.optional(),
      provenance: provenanceSchema,
    })
    .superRefine(({ strategies, benchmark, riskFree }, context) => {
      const periods = benchmark.dates.length;
      const uneven = [...strategies, { ...benchmark, risk: undefined }].findIndex(
        ({ dates, returns, rebalances, risk }) =>
          [dates, returns, riskFree, risk?.valueAtRisk, risk?.expectedShortfall, risk?.realised].some(
            (list) => list && list.length !== periods,
          ) || rebalances.some((rebalance) => !(rebalance?.period < periods)),
      );
      const path = uneven < strategies.length ? ["strategies", uneven] : ["benchmark"];
      if (uneven >= 0) context.addIssue({ code: "custom", path, message: "lengths differ" });
    }),
);
export type StudyResult = Plain<typeof studyResultSchema>;
