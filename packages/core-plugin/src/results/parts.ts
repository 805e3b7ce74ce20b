// The pieces of the results' schemas. The types of results derive from the schemas, so the two cannot disagree.
// Each schema is built on first use, so that importing the package costs nothing.
import { z } from "zod";
import type { Finding } from "../findings.js";
import { lazy } from "../lazy.js";

/** `Value` with nothing that can be written to, at any depth. */
export type Frozen<Value> = Value extends (...parameters: never[]) => unknown
  ? Value
  : { readonly [Key in keyof Value]: Frozen<Value[Key]> };

export type ResultOf<Schema extends () => z.ZodType> = Frozen<z.output<ReturnType<Schema>>>;

/** A number that may not be finite, which JSON writes as null. */
export const figure = lazy(() => z.custom<number>((value) => value === null || typeof value === "number"));
export const figures = lazy(() => z.record(z.string(), figure()));
export const numbersByName = lazy(() => z.record(z.string(), z.number()));
export const testResult = lazy(() => z.object({ statistic: figure(), pValue: figure() }));

/** For an object of lists that belong side by side. */
export const haveOneLength = (lists: object): boolean =>
  new Set(Object.values(lists).flatMap((list) => (Array.isArray(list) ? list.length : []))).size <= 1;

export const riskSummarySchema = lazy(() =>
  z.object({
    mean: z.number(),
    volatility: z.number().nullable(),
    skewness: z.number().nullable(),
    kurtosis: z.number().nullable(),
    /** Positive for a loss. */
    valueAtRisk: z.number(),
    /** Positive for a loss. */
    expectedShortfall: z.number(),
  }),
);

export const lossesSchema = lazy(() => riskSummarySchema().pick({ valueAtRisk: true, expectedShortfall: true }));

/** Results that were stored before there were findings have none. */
export const findingsSchema = lazy(() =>
  z.array(z.custom<Finding>((value) => typeof (value as Finding | null)?.message === "string")).default([]),
);

export const windowResultSchema = lazy(() =>
  z.object({
    format: z.number(),
    /** The findings as sentences. */
    notes: z.array(z.string()),
    /** What the answer rests on, with the warnings first. */
    findings: findingsSchema(),
    /** The date of the first return used. */
    from: z.string(),
    /** The date of the last return used. Forecasts are for what follows it. */
    asOf: z.string(),
    observations: z.number(),
    periodsPerYear: z.number(),
    /** The JavaScript engine, whose rounding can move a fit. */
    runtime: z.string().optional(),
  }),
);

export const portfolioResultSchema = lazy(() =>
  windowResultSchema().extend({
    estimator: z.string(),
    seed: z.number(),
    /** In periods. `forecast` covers all of it. */
    horizon: z.number(),
    alpha: z.number(),
    weights: numbersByName(),
    cash: z.number(),
    forecast: riskSummarySchema(),
    /** The assets of the data that the window could not use. Their weights are 0. */
    leftOut: z.array(z.object({ asset: z.string(), reason: z.string() })).optional(),
    /** Where the forecast was simulated: how many paths, and the sampling error that this leaves in `forecast`. */
    simulation: z.object({ paths: z.number(), standardErrors: lossesSchema() }).optional(),
  }),
);

/** What the results about one window share. */
export type WindowResult = ResultOf<typeof windowResultSchema>;
/** What the results about one portfolio share. */
export type PortfolioResult = ResultOf<typeof portfolioResultSchema>;
