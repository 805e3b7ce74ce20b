import { z } from "zod";
import type { Constraint } from "../contract/constraint.js";
import type { Limits, Range } from "../contract/constraints.js";
import type { RiskMeasure } from "../contract/risk-measure.js";
import { isInstance } from "../definitions/definition.js";
import type { SpecLike } from "../definitions/spec.js";

/** A schema for values by asset or group name. Unlike `z.record`, it keeps a name such as `__proto__`. */
export function byName<Value>(
  value: z.ZodType<Value>,
): z.ZodType<Readonly<Record<string, Value>>, Readonly<Record<string, Value>>> {
  const isTable = (given: unknown): boolean => typeof given === "object" && given !== null && !Array.isArray(given);
  return z
    .custom<Readonly<Record<string, Value>>>(isTable, "Give a value for each name")
    .transform((table) => new Map<string, unknown>(Object.entries(table)))
    .pipe(z.map(z.string(), value))
    .transform((entries) => Object.fromEntries(entries));
}

const range = { min: z.number().optional(), max: z.number().optional() };
const hasSide = ({ min, max }: Range): boolean => min !== undefined || max !== undefined;
const NO_SIDE = "Give min, max or both";

const model = <Model>(): z.ZodType<Model | SpecLike, Model | SpecLike> =>
  z.custom((value) => typeof value === "string" || (typeof value === "object" && value !== null), "Give a name");

export const limitsSchema: z.ZodType<Limits, Limits> = z.strictObject({
  minWeight: z.number().optional().meta({
    unit: "weight",
    description: "The least weight of each asset; below 0 allows short positions (default: 0)",
  }),
  maxWeight: z.number().optional().meta({ unit: "weight", description: "The most weight of each asset (default: 1)" }),
  budget: z.number().optional().meta({
    unit: "weight",
    description: "What the weights sum to, with the rest in cash; 0 is market neutral (default: 1)",
  }),
  bounds: byName(z.strictObject(range).refine(hasSide, NO_SIDE)).optional().meta({ unit: "weight" }),
  groups: byName(z.strictObject({ assets: z.array(z.string()).min(1).readonly(), ...range }).refine(hasSide, NO_SIDE))
    .optional()
    .meta({ unit: "weight" }),
  linear: z
    .array(
      z
        .strictObject({ name: z.string().optional(), coefficients: byName(z.number()), ...range })
        .refine(hasSide, NO_SIDE),
    )
    .readonly()
    .optional(),
  neutral: z
    .union([z.string(), z.array(z.string()).readonly()])
    .optional()
    .describe(
      "Each group of this label sums to 0, or to a benchmark mix's; factors does so for a factor model's exposures",
    ),
  minGroup: byName(z.number()).optional().meta({ unit: "weight" }),
  maxGroup: byName(z.number()).optional().meta({ unit: "weight" }),
  maxGross: z.number().positive().optional().describe("The most that the absolute weights may sum to: 1.6 for 130/30"),
  maxTurnover: z.number().nonnegative().optional().meta({
    unit: "weight",
    description: "The most that the absolute changes in weight may sum to at one rebalance",
  }),
  tradingCost: z.number().nonnegative().lt(1).optional().meta({
    unit: "cost",
    description: "What the objective is charged for each unit of turnover, against one horizon's return",
  }),
  maxHoldings: z.number().int().positive().optional().describe("The most assets to hold"),
  minPosition: z
    .number()
    .nonnegative()
    .max(1)
    .optional()
    .describe("The least absolute weight of an asset that is held"),
  maxNodes: z
    .number()
    .int()
    .nonnegative()
    .optional()
    .describe(
      "The most problems to solve in search of the best holdings (default: 10,000 up to 20 assets, then fewer)",
    ),
  maxRisk: z
    .union(
      [byName(z.number()), z.array(z.strictObject({ measure: model<RiskMeasure>(), max: z.number() })).readonly()],
      "Give a cap for each measure, as in { es: 0.02 }",
    )
    .optional()
    .meta({ unit: "period-risk" }),
  maxTrackingError: z.number().positive().optional().meta({
    unit: "yearly-volatility",
    description: "The most volatility of the return less the benchmark's, a year",
  }),
  maxActiveWeight: z.number().nonnegative().optional().meta({
    unit: "period-risk",
    description: "How far each weight may be from the benchmark's",
  }),
  maxActiveShare: z.number().nonnegative().optional().meta({
    unit: "weight",
    description: "The most that half the sum of the distances from the benchmark's weights may be",
  }),
  minBeta: z.number().optional().describe("The least forecast beta to the benchmark"),
  maxBeta: z.number().optional().describe("The most forecast beta to the benchmark"),
  l2: z
    .number()
    .nonnegative()
    .optional()
    .describe(
      "Add this times the sum of the squared weights to one period's variance, or to the objective's other risk",
    ),
  constraints: z.array(model<Constraint>()).readonly().optional(),
  targetVolatility: z.number().positive().optional().meta({
    unit: "yearly-volatility",
    description: "Mix with cash so that the forecast volatility is this, a year",
  }),
  maxLeverage: z
    .number()
    .positive()
    .optional()
    .describe("The most that the volatility target may invest, as a multiple of wealth (default: 1)"),
});

/**
 * Whether `allocate` needs `context.holdings`, so that a backtest must solve its windows in order.
 * A constraint that is only named might; `resolveLimits` settles it.
 */
export function dependsOnHoldings(limits: Limits = {}): boolean {
  return (
    limits.maxTurnover !== undefined ||
    (limits.tradingCost ?? 0) > 0 ||
    (limits.constraints ?? []).some((given) => !isInstance(given) || Boolean((given as Constraint).needsHoldings))
  );
}
