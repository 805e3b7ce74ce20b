import { z } from "@tailfolio/core-plugin";
import type { Plain } from "./plain.js";

const byName = z.custom<Record<string, number>>(
  (value) =>
    typeof value === "object" && value !== null && Object.values(value).every((gain) => typeof gain === "number"),
  "Expected a number for each name",
);

export const attributionSchema = z.lazy(() =>
  z.object({
    /** With `cash` and `costs`, they sum to `finalWealth` - 1. */
    assets: byName,
    cash: z.number(),
    /** Negative: trading, holding and borrowing. */
    costs: z.number(),
    /** By label, its groups. Their gains sum to those of the assets. */
    labels: z
      .array(
        z.object({
          label: z.string(),
          groups: z.array(
            z.object({
              name: z.string(),
              gain: z.number(),
              /** Against a benchmark that is a mix: from holding more or less of the group, and from choosing within it. */
              allocation: z.number().optional(),
              selection: z.number().optional(),
            }),
          ),
        }),
      )
      .optional(),
    /** `total`, the final wealth less the benchmark's, is `cash` plus `costs` plus any one label's allocation and selection. */
    active: z.object({ total: z.number(), cash: z.number(), costs: z.number() }).optional(),
    /** With the side data `factors`. With `specific`, they sum to the gains of the assets. */
    factors: byName.optional(),
    specific: z.number().optional(),
  }),
);
/** The money gained from a starting wealth of 1. */
export type Attribution = Plain<typeof attributionSchema>;
