import { z } from "zod";
import { lazy } from "../lazy.js";
import { type ResultOf, figure, figures, haveOneLength, testResult, windowResultSchema } from "./parts.js";

export * from "./dependence.js";

export const seriesSummarySchema = lazy(() =>
  z.object({
    observations: z.number(),
    converged: z.boolean(),
    /** The estimated parameters that ended on a bound. Results of earlier versions lack it. */
    onBound: z.array(z.string()).optional(),
    parameters: figures(),
    standardErrors: z.object({ hessian: figures(), robust: figures() }),
    logLikelihood: figure(),
    /** 2k - 2 ln L, not divided by the observations. */
    aic: figure(),
    bic: figure(),
    persistence: z.number().nullable(),
    /** The periods in which a shock to the variance halves. */
    halfLife: z.number().nullable(),
    /** Of the next period, and then of each period up to the horizon. */
    forecast: z.object({ mean: figure(), variance: figure(), means: z.array(figure()), variances: z.array(figure()) }),
    /** On the standardised residuals. */
    diagnostics: z.object({
      lags: z.number(),
      ljungBox: testResult(),
      ljungBoxSquares: testResult(),
      archLm: testResult(),
      jarqueBera: testResult(),
      /** Engle and Ng's: whether the last residual's sign and size predict the next squared standardised one. */
      signBias: z
        .object({ sign: testResult(), negativeSize: testResult(), positiveSize: testResult(), joint: testResult() })
        .optional(),
      /** Nyblom's: whether the parameters are constant, together and each. Absent for a model that gives no scores. */
      stability: z.object({ joint: testResult(), each: z.record(z.string(), testResult()) }).optional(),
      /** Each return's probability under the model, which should be uniform: counted in equal bins, and tested. */
      transform: z.object({ counts: z.array(z.number()), pearson: testResult(), berkowitz: testResult() }).optional(),
    }),
    /** The next period's variance after each of some residuals, from a period of average variance. */
    newsImpact: z
      .object({ residuals: z.array(z.number()), variances: z.array(figure()) })
      .refine(haveOneLength, "lengths differ")
      .optional(),
  }),
);

export const fitResultSchema = lazy(() =>
  windowResultSchema().extend({
    ...seriesSummarySchema().shape,
    command: z.literal("fit"),
    asset: z.string(),
    model: z.string(),
    /** Where several models were given: each, best first by BIC. The rest of the result describes the first. */
    comparison: z
      .array(
        seriesSummarySchema()
          .pick({ converged: true, logLikelihood: true, aic: true, bic: true, persistence: true })
          .extend({
            model: z.string(),
            estimated: z.number(),
            variance: figure(),
            ljungBoxSquares: testResult(),
            pearson: testResult(),
          }),
      )
      .optional(),
    series: z
      .object({
        dates: z.array(z.string()).min(1),
        returns: z.array(z.number()),
        /** The conditional standard deviation of each period. */
        volatility: z.array(z.number()),
        /** Standard normal if the model is right: sorted, they make the QQ plot. */
        normalScores: z.array(figure()),
      })
      .refine(haveOneLength, "lengths differ"),
  }),
);

/** A series model's fit to one asset, as `fit --json` prints it. Returns and parameters are decimals. */
export type FitResult = ResultOf<typeof fitResultSchema>;
