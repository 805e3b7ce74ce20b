// What a report reads from a saved result. Keys that it does not read are not checked.
import { z } from "@tailfolio/core-plugin";
import { fitResultSchema, optimizeResultSchema, riskResultSchema } from "@tailfolio/core-plugin/engine";
import type { Result } from "./results.js";

type Schema = z.ZodType;

/** Built on first use, so that importing the package costs nothing. */
export function resultSchemas(): Record<Result["command"], Schema> {
  const parts = commonParts();
  return { ...windowSchemas(parts), backtest: studySchema(parts) };
}

/** An object's keys, given as words, that share one schema. */
const each = <Key extends Schema>(keys: string, schema: Key): Record<string, Key> =>
  Object.fromEntries(keys.split(" ").map((key) => [key, schema]));

type Parts = Record<"figure" | "figures" | "test" | "coverage" | "weights" | "notes", Schema>;

function commonParts(): Parts {
  const figure = z.number().nullable();
  const test = z.object(each("statistic pValue", figure));
  const coverage = z.object({
    ...each("alpha periods failures failureRate", z.number()),
    ...each("kupiec conditionalCoverage", test),
    shortfall: test.nullable(),
    trafficLight: z.object({ zone: z.string() }),
  });
  const [figures, weights] = [figure, z.number()].map((value) => z.record(z.string(), value));
  return { figure, figures, test, coverage, weights, notes: z.array(z.string()) };
}

function windowSchemas({ coverage }: Parts): Record<"fit" | "risk" | "optimize", Schema> {
  const risk = riskResultSchema().extend({ coverage: coverage.optional(), recordCoverage: coverage.optional() });
  return { fit: fitResultSchema(), risk, optimize: optimizeResultSchema() };
}

function studySchema(parts: Parts): Schema {
  const { figure, figures, coverage, weights, notes } = parts;
  const rebalance = z.object({ ...each("date status", z.string()), ...each("cash turnover", z.number()), weights });
  const performance = z.object({
    name: z.string(),
    dates: z.array(z.string()).min(1),
    returns: z.array(z.number()),
    rebalances: z.array(rebalance.extend({ period: z.int().min(0) })).min(1),
    forcedSales: z.array(z.object({ ...each("asset date", z.string()), weight: z.number() })),
    metrics: figures,
  });
  const description = { estimator: z.string(), objective: z.string(), seed: z.number(), limits: z.object({}) };
  const forecasts = z.array(figure);
  const risk = z.object({
    ...{ valueAtRisk: forecasts, expectedShortfall: forecasts, volatility: forecasts, realised: forecasts },
    alpha: z.number(),
    coverage: coverage.nullable(),
  });
  const interval = z.object(each("estimate low high", figure)).nullable();
  const spreads = z.record(z.string(), figures.nullable());
  const ranked = z.array(z.object({ estimator: z.string(), included: z.boolean() }));
  const skill = z.object({ name: z.string(), ...each("sharpe difference", interval), pValue: figure });
  return z
    .object({
      notes,
      assets: z.array(z.string()),
      periodsPerYear: z.number(),
      riskFree: z.array(z.number()),
      strategies: z
        .array(performance.extend({ ...description, notes, repeatOf: z.string().optional(), risk: risk.optional() }))
        .min(1),
      benchmark: performance,
      leftOut: z.array(z.object({ ...each("asset reason first last", z.string()), rebalances: z.number() })),
      repeats: z.array(z.object({ name: z.string(), seeds: z.array(z.number()), metrics: spreads })),
      comparison: z
        .object({
          verdict: z.string(),
          strategies: z.array(skill),
          overfittingProbability: figure,
          confidenceSets: z.object(each("variance valueAtRisk", ranked)),
        })
        .optional(),
      evaluation: evaluationSchema(parts, spreads).optional(),
      provenance: z.object({
        study: z.object({ ...each("window cost seed", z.number()), strategies: z.array(z.object(description)) }),
        versions: z.record(z.string(), z.string()),
        data: z.object(each("hash first last kind", z.string())),
      }),
    })
    .superRefine(({ strategies, benchmark }, context) => {
      const periods = benchmark.dates.length;
      const uneven = [...strategies, { ...benchmark, risk: undefined }].findIndex(
        ({ dates, returns, rebalances, risk }) =>
          [dates, returns, risk?.valueAtRisk, risk?.expectedShortfall, risk?.realised].some(
            (list) => list && list.length !== periods,
          ) || rebalances.some(({ period }) => period >= periods),
      );
      const path = uneven < strategies.length ? ["strategies", uneven] : ["benchmark"];
      if (uneven >= 0) context.addIssue({ code: "custom", path, message: "lengths differ" });
    });
}

function evaluationSchema({ figure, figures }: Parts, spread: Schema): Schema {
  const square = z.array(z.array(figure));
  const strategy = z.object({
    name: z.string(),
    periods: z.array(figures),
    spread,
    holdings: z.object({ all: figure, aboveThreshold: figure, byGroup: z.record(z.string(), figure) }),
    moments: figures,
    worstCase: figures,
  });
  return z
    .object({
      threshold: z.number(),
      periods: z.array(z.object({ first: z.string() })),
      strategies: z.array(strategy).min(1),
      correlations: square,
      rankSum: z.object(each("annualReturn volatility sharpe rewardToSemivariability", square)),
      worstPeriods: z.object({ periods: z.array(z.int().min(0)) }),
    })
    .refine(({ periods, strategies, correlations, rankSum, worstPeriods }) => {
      const fits = ({ length }: unknown[]): boolean => length === strategies.length;
      const groups = strategies.map(({ holdings }) => Object.keys(holdings.byGroup).length);
      return (
        [correlations, ...Object.values(rankSum)].every((rows) => fits(rows) && rows.every(fits)) &&
        strategies.every((each, k) => each.periods.length === periods.length && groups[k] === groups[0]) &&
        worstPeriods.periods.every((k) => k < periods.length)
      );
    }, "lengths differ");
}
