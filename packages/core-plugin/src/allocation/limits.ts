import { z } from "zod";
import type { Limits, Range } from "../contract/constraints.js";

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

export const limitsSchema: z.ZodType<Limits, Limits> = z.strictObject({
  minWeight: z
    .number()
    .optional()
    .describe("The least weight of each asset; below 0 allows short positions (default: 0)"),
  maxWeight: z.number().optional().describe("The most weight of each asset (default: 1)"),
  bounds: byName(z.strictObject(range).refine(hasSide, NO_SIDE)).optional(),
  groups: byName(
    z.strictObject({ assets: z.array(z.string()).min(1).readonly(), ...range }).refine(hasSide, NO_SIDE),
  ).optional(),
  linear: z
    .array(
      z
        .strictObject({ name: z.string().optional(), coefficients: byName(z.number()), ...range })
        .refine(hasSide, NO_SIDE),
    )
    .readonly()
    .optional(),
  maxGross: z.number().positive().optional().describe("The most that the absolute weights may sum to: 1.6 for 130/30"),
  maxTurnover: z
    .number()
    .nonnegative()
    .optional()
    .describe("The most that the absolute changes in weight may sum to at one rebalance"),
  tradingCost: z
    .number()
    .nonnegative()
    .lt(1)
    .optional()
    .describe("What the objective is charged for each unit of turnover, against one horizon's return"),
  maxHoldings: z.number().int().positive().optional().describe("The most assets to hold; met by a heuristic"),
  minPosition: z
    .number()
    .nonnegative()
    .max(1)
    .optional()
    .describe("The least absolute weight of an asset that is held; met by a heuristic"),
  targetVolatility: z
    .number()
    .positive()
    .optional()
    .describe("Mix with cash so that the forecast volatility is this, a year"),
  maxLeverage: z
    .number()
    .positive()
    .optional()
    .describe("The most that the volatility target may invest, as a multiple of wealth (default: 1)"),
});

/** Whether `allocate` needs `context.holdings`, so that a backtest must solve its windows in order. */
export function dependsOnHoldings(limits: Limits = {}): boolean {
  return limits.maxTurnover !== undefined || (limits.tradingCost ?? 0) > 0;
}
