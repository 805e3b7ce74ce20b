import { z } from "zod";
import { lazy } from "../lazy.js";
import { dependenceSchema } from "./dependence.js";
import { deskShape } from "./desk-result.js";
import {
  type ResultOf,
  figure,
  figures,
  haveOneLength,
  lossesSchema,
  portfolioResultSchema,
  riskSummarySchema,
} from "./parts.js";

const stressSchema = lazy(() =>
  z.object({
    name: z.string(),
    /** The portfolio's simple return: negative for a loss. */
    return: z.number(),
    /** `return` times the portfolio's value, if that is known. */
    money: z.number().optional(),
    /** Of a replay: the dates of its first and last return. */
    from: z.string().optional(),
    to: z.string().optional(),
    /** The holdings that had no prices then, and were filled in from the other assets. */
    filled: z.array(z.string()).optional(),
  }),
);

const positionSchema = lazy(() =>
  // A plugin's instrument may describe itself by other figures too.
  z.looseObject({
    name: z.string(),
    /** `share`, `cash` in a foreign currency, or another instrument. */
    type: z.string(),
    quantity: z.number(),
    /** What it was valued at: in money for shares and cash, and otherwise as it is quoted. */
    price: z.number(),
    value: z.number(),
    /** In money: what it gains for a rise of 1% in its underlying, times 100. */
    exposure: z.number(),
    /** What it is quoted in, where that is known. */
    currency: z.string().optional(),
    /** Its account, type and currency, and the holdings' other columns of words. */
    labels: z.record(z.string(), z.string()),
    /** Slopes of the quoted price, not multiplied by quantity or multiplier. `vega` is for a volatility of 1. */
    delta: z.number().optional(),
    gamma: z.number().optional(),
    vega: z.number().optional(),
    impliedVolatility: z.number().optional(),
    /** Of a bond: compounded as its coupon is paid, and modified. */
    yield: z.number().optional(),
    duration: z.number().optional(),
  }),
);

export const riskResultSchema = lazy(() =>
  portfolioResultSchema().extend({
    command: z.literal("risk"),
    ...deskShape(),
    /** Holdings plus cash, in the prices' currency. */
    value: z.number().optional(),
    currency: z.string().optional(),
    /** `forecast` times `value`. VaR and shortfall are positive for losses. */
    money: riskSummarySchema().omit({ skewness: true, kurtosis: true }).optional(),
    /** By asset, where shares were given. */
    holdings: z.record(z.string(), z.object({ shares: z.number(), price: z.number(), value: z.number() })).optional(),
    /** Where holdings were given: each of their rows, in order, but for the cash in the base currency. */
    positions: z.array(positionSchema()).optional(),
    /** Where `value` is about zero or below: the gross exposure, which weights and returns are then shares of. */
    capital: z.number().optional(),
    /** Of a book with instruments, in money. */
    sensitivities: z
      .object({
        /** The sum of the exposures to prices. */
        delta: z.number(),
        /** What convexity adds to `delta` if every price rises by 1%. */
        gamma: z.number(),
        /** The gain if every implied volatility rises by one point, as from 20% to 21%. */
        vega: z.number(),
        /** By tenor, the gain if its par yield alone rises by a basis point. */
        basisPoint: z.record(z.string(), z.number()).optional(),
      })
      .optional(),
    /** For the instruments' main underlyings, and `rates`: the gain in money after a shock of each of `moves`. */
    profiles: z
      .array(
        z
          .object({ name: z.string(), moves: z.array(z.number()), gains: z.array(z.number()) })
          .refine(haveOneLength, "lengths differ"),
      )
      .optional(),
    /** Each asset's Euler share of the risk; each sums to 1. One is absent where the risk is zero or infinite. */
    contributions: z.object({ variance: figures().optional(), expectedShortfall: figures().optional() }).optional(),
    /** Under a factor model, by factor: the portfolio's loading, and its share of one period's variance. `specific` is the rest. */
    factors: z.object({ exposures: figures(), shares: figures(), specific: z.number() }).optional(),
    /** By asset: the change in `forecast` if that position alone were closed for cash. Negative where risk falls. */
    ifSold: z.record(z.string(), lossesSchema()).optional(),
    /** In the order asked for. */
    stress: z.array(stressSchema()).optional(),
    /** For a horizon above 1: what scaling the one-period figures would have given. */
    squareRootOfTime: riskSummarySchema().omit({ skewness: true, kurtosis: true }).optional(),
    /** With `detail`: the probability of a return in each of some equal bins, of which the first begins at `start`. */
    distribution: z.object({ start: z.number(), width: z.number(), probabilities: z.array(z.number()) }).optional(),
    /** With `detail`: for each of `periods` ahead, the quantiles of the compounded return at `levels`. */
    fan: z
      .object({ levels: z.array(z.number()), periods: z.array(z.number()), quantiles: z.array(z.array(z.number())) })
      .refine(
        ({ levels, periods, quantiles }) =>
          quantiles.length === periods.length && quantiles.every(({ length }) => length === levels.length),
        "lengths differ",
      )
      .optional(),
    /** With `detail`: this estimator's past VaR for these weights, each from the returns before its date. */
    record: z
      .object({ dates: z.array(z.string()).min(1), valueAtRisk: z.array(figure()), realised: z.array(figure()) })
      .refine(haveOneLength, "lengths differ")
      .optional(),
    /** With `detail`, from a model of changing correlations: their path, a test that they are constant, and the shocks' law. */
    dependence: dependenceSchema().optional(),
    /** The estimator's own parameters, where it has any. */
    fit: z
      .object({
        converged: z.boolean(),
        parameters: figures(),
        logLikelihood: figure().optional(),
        standardErrors: figures().optional(),
        onBound: z.array(z.string()).optional(),
      })
      .optional(),
  }),
);

export type StressResult = ResultOf<typeof stressSchema>;

/** The tests of VaR are the backtest's, which is a layer above, so their type is a parameter here. */
export type RiskResultWith<Coverage> = ResultOf<typeof riskResultSchema> & {
  /** With `last`: the test of the in-sample VaR. */
  readonly coverage?: Coverage;
  /** The test of `record`. */
  readonly recordCoverage?: Coverage;
  /** The test of `deskRecord`. */
  readonly deskCoverage?: Coverage;
};
