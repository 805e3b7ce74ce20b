import { z } from "@tailfolio/core-plugin";
import { metricsSchema } from "./performance.js";
import { type Plain, spreadSchema } from "./plain.js";

export const crossValidationSchema = z.lazy(() =>
  z.object({
    /** The consecutive stretches that the data was cut into. */
    folds: z.array(z.object({ first: z.string(), last: z.string() })),
    testFolds: z.int(),
    /** Rows left out of training on both sides of a test fold, and further rows after it. */
    purge: z.int(),
    embargo: z.int(),
    /** The number of ways to choose the test folds, each with a fit of its own. */
    splits: z.int(),
    strategies: z.array(
      z.object({
        name: z.string(),
        /** Splits in which it found no portfolio. Their test folds keep the holdings. */
        fallbacks: z.int(),
        /** Each path goes through all the data, out of sample. */
        paths: z.array(metricsSchema),
        /** Of each metric over the paths. */
        spread: z.record(z.string(), spreadSchema.nullable()),
      }),
    ),
  }),
);
/** Combinatorial purged cross-validation. */
export type CrossValidation = Plain<typeof crossValidationSchema>;
