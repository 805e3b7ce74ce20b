import { z } from "@tailfolio/core-plugin";
import { attributionSchema } from "./attribution.js";
import { type Plain, figure, longList, real } from "./plain.js";

const isWeights = (value: unknown): boolean =>
  typeof value === "object" && value !== null && Object.values(value).every((weight) => typeof weight === "number");

export const metricsSchema = z.lazy(() =>
  z
    .object({
      /** The arithmetic mean return times the periods in a year. */
      annualReturn: real,
      /** The yearly rate that compounds to the final wealth. */
      cagr: real,
      volatility: figure,
      sharpe: figure,
      /** The annual excess return over the annualised root mean square of the excess returns below zero. */
      sortino: figure,
      /** The annualised standard deviation of the negative returns. */
      downsideRisk: figure,
      maxDrawdown: real,
      /** The sum of the absolute changes in weight, averaged over the rebalances, the first included. */
      turnover: real,
      annualTurnover: real,
      finalWealth: real,
    })
    .catchall(figure),
);
/**
 * Also holds, against the benchmark, `beta`, `alpha`, `trackingError`, `informationRatio`, `upCapture` and
 * `downCapture`, and then plugins' metrics by name.
 */
export type Metrics = Plain<typeof metricsSchema>;

const rebalanceSchema = z.lazy(() =>
  z.object({
    /** The trade is at this date's close. Without `decidedOn`, it is also the last date that the decision saw. */
    date: z.string(),
    /** The index, in `dates` and `returns`, of the first period held. */
    period: z.int().min(0),
    /** For every asset. After a fallback, or within the band, the drifted weights that were kept. */
    weights: z.custom<Record<string, number>>(isWeights, "Expected a weight for each asset"),
    cash: z.number(),
    /** The sum of the absolute changes in weight. */
    turnover: z.number(),
    status: z.enum(["ok", "no-trade", "fallback"]),
    reason: z.string().optional(),
    /** Under a delay, the last date that the decision saw. */
    decidedOn: z.string().optional(),
    /** Every weight lay within the band of its target, so nothing was traded. */
    withinBand: z.boolean().optional(),
    /** The limits that the weights still break, since the turnover limit allowed only a step toward them. */
    breaches: z.array(z.string()).optional(),
    /** The assets that this decision could not use. */
    leftOut: z.array(z.string()).optional(),
    /** For the strategy that `select` adds, the one that it followed. */
    followed: z.string().optional(),
  }),
);
export type Rebalance = Plain<typeof rebalanceSchema>;

const forcedSaleSchema = z.lazy(() => z.object({ asset: z.string(), date: z.string(), weight: z.number() }));
export type ForcedSale = Plain<typeof forcedSaleSchema>;

export const performanceSchema = z.lazy(() =>
  z.object({
    name: z.string(),
    /** The date on which wealth is 1, if the first trade came later. */
    opened: z.string().optional(),
    /** The date on which each period held ends. */
    dates: z.array(z.string()).min(1),
    /** Simple returns after costs. */
    returns: z.array(z.number()),
    rebalances: longList(rebalanceSchema).refine((list) => list.length > 0, "Expected a rebalance"),
    /** Holdings whose returns stopped. Each was sold at its last price. */
    forcedSales: z.array(forcedSaleSchema),
    metrics: metricsSchema,
    /** Where the return came from. A result that an earlier release saved has none. */
    attribution: attributionSchema.optional(),
  }),
);
export type Performance = Plain<typeof performanceSchema>;
