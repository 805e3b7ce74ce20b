import { z } from "@tailfolio/core-plugin";
import { type Plain, figure, real, spreadSchema } from "./plain.js";

export const FIGURES = ["annualReturn", "volatility", "sharpe", "rewardToSemivariability"] as const;
export type Figure = (typeof FIGURES)[number];

const holdingPeriodSchema = z.lazy(() =>
  z.object({ start: z.int(), end: z.int(), first: z.string(), last: z.string() }),
);
/** From one rebalance to the next: rows `start` up to `end` of a strategy's returns. */
export type HoldingPeriod = Plain<typeof holdingPeriodSchema>;

const periodFiguresSchema = z.lazy(() =>
  z.object({
    annualReturn: real,
    volatility: figure,
    sharpe: figure,
    /** The excess return over its semideviation below zero. */
    rewardToSemivariability: figure,
    /** Of the returns below zero. */
    semideviation: real,
    holdings: real,
  }),
);
/** All annualised. Null where the holding period is too short, or has no loss, to give one. */
export type PeriodFigures = Plain<typeof periodFiguresSchema>;

const strategyEvaluationSchema = z.lazy(() =>
  z.object({
    name: z.string(),
    periods: z.array(periodFiguresSchema),
    /** Of each figure over the holding periods. */
    spread: z.record(z.enum([...FIGURES, "holdings"]), spreadSchema.nullable()),
    /** Numbers of assets held, averaged over the rebalances. Groups count those above the threshold. */
    holdings: z.object({ all: real, aboveThreshold: real, byGroup: z.record(z.string(), real) }),
    /** Of all its returns. */
    moments: z.object({ annualReturn: real, volatility: figure, skewness: figure, kurtosis: figure }),
    /** Means over the worst periods. */
    worstCase: z.object({ annualReturn: real, semideviation: real }),
  }),
);
export type StrategyEvaluation = Plain<typeof strategyEvaluationSchema>;

export const evaluationSchema = z.lazy(() =>
  z
    .object({
      threshold: z.number(),
      periods: z.array(holdingPeriodSchema),
      strategies: z.array(strategyEvaluationSchema).min(1),
      correlations: z.array(z.array(real)),
      /** Wilcoxon p-values that two strategies' figures by holding period come from one distribution. */
      rankSum: z.record(z.enum(FIGURES), z.array(z.array(real))),
      /** The worst fifth of the holding periods, worst first, as indices into `periods`, and what ranked them. */
      worstPeriods: z.object({ rankedBy: z.enum(["benchmark", "hindsight"]), periods: z.array(z.int().min(0)) }),
    })
    .refine(({ periods, strategies, correlations, rankSum, worstPeriods }) => {
      const fits = ({ length }: unknown[]): boolean => length === strategies.length;
      const groups = strategies.map(({ holdings }) => Object.keys(holdings.byGroup).length);
      return (
        [correlations, ...Object.values(rankSum)].every((rows) => fits(rows) && rows.every(fits)) &&
        strategies.every((each, k) => each.periods.length === periods.length && groups[k] === groups[0]) &&
        worstPeriods.periods.every((k) => k < periods.length)
      );
    }, "lengths differ"),
);
/** Matrices run over the strategies, in order. */
export type Evaluation = Plain<typeof evaluationSchema>;
