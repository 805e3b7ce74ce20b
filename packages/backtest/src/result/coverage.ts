import { z } from "@tailfolio/core-plugin";
import { type Plain, figure, testSchema } from "./plain.js";

const trafficLightSchema = z.lazy(() =>
  z.object({
    zone: z.enum(["green", "yellow", "red"]),
    failures: z.number(),
    periods: z.number(),
    /** The chance that a right model fails no more often than this. */
    cumulativeProbability: z.number(),
  }),
);
export type TrafficLight = Plain<typeof trafficLightSchema>;

export const coverageSchema = z.lazy(() =>
  z.object({
    alpha: z.number(),
    /** Present if each forecast covers several periods. The tests then allow for their overlap. */
    horizon: z.int().optional(),
    periods: z.number(),
    failures: z.number(),
    failureRate: z.number(),
    kupiec: testSchema,
    independence: testSchema,
    conditionalCoverage: testSchema,
    /** On the last 250 periods. It looks only for too many failures. */
    trafficLight: trafficLightSchema,
    shortfall: testSchema.nullable(),
  }),
);
export type Coverage = Plain<typeof coverageSchema>;

export const riskRecordSchema = z.lazy(() =>
  z.object({
    alpha: z.number(),
    valueAtRisk: z.array(figure),
    expectedShortfall: z.array(figure),
    volatility: z.array(figure),
    /**
     * What was forecast: the return before costs, in the kind of returns that the models saw, or at a horizon the
     * compounded simple return from this period on. VaR failed where this is below minus VaR.
     */
    realised: z.array(figure),
    coverage: coverageSchema.nullable(),
  }),
);
/** Each period's forecast for the portfolio held. Null where there was none, as when holding only cash. */
export type RiskRecord = Plain<typeof riskRecordSchema>;
