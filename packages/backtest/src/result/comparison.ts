import { z } from "@tailfolio/core-plugin";
import { type Plain, figure, real } from "./plain.js";

const intervalSchema = z.lazy(() => z.object({ estimate: real, low: real, high: real }));
/** An annualised Sharpe ratio, or a difference of two, with its 95% interval. */
export type Interval = Plain<typeof intervalSchema>;

const strategyComparisonSchema = z.lazy(() =>
  z.object({
    name: z.string(),
    sharpe: intervalSchema.nullable(),
    /** Its Sharpe ratio less the benchmark's. The interval takes no account of the other strategies. */
    difference: intervalSchema.nullable(),
    /**
     * For the hypothesis that it is no better than the benchmark, allowing for all the strategies tried. It is at most
     * 0.05 only if the interval of `difference` lies above zero. Null for a strategy that lost everything.
     */
    pValue: figure,
    deflatedSharpe: figure,
  }),
);
export type StrategyComparison = Plain<typeof strategyComparisonSchema>;

const rankedEstimatorSchema = z.lazy(() =>
  z.object({
    estimator: z.string(),
    meanLoss: real,
    pValue: real,
    /** Whether it is in the 90% model confidence set. */
    included: z.boolean(),
  }),
);
export type RankedEstimator = Plain<typeof rankedEstimatorSchema>;

const confidenceSetsSchema = z.lazy(() =>
  z.object({
    /** Under the QLIKE loss, which ranks rightly even though a squared return is a noisy variance (Patton 2011). */
    variance: z.array(rankedEstimatorSchema),
    /** Under the quantile loss. */
    valueAtRisk: z.array(rankedEstimatorSchema),
  }),
);
export type ConfidenceSets = Plain<typeof confidenceSetsSchema>;

export const comparisonSchema = z.lazy(() =>
  z.object({
    /** In plain words, whether anything beat the benchmark beyond luck, and who lost everything. */
    verdict: z.string(),
    /** Empty if the history is too short to test. */
    strategies: z.array(strategyComparisonSchema),
    benchmarkSharpe: intervalSchema.nullable(),
    overfittingProbability: figure,
    /** Each is empty unless two or more estimators forecast. */
    confidenceSets: confidenceSetsSchema,
  }),
);
export type Comparison = Plain<typeof comparisonSchema>;
