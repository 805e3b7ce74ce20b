import { z } from "zod";
import { lazy } from "../lazy.js";
import { type ResultOf, haveOneLength, testResult } from "./parts.js";

export const dependenceSchema = lazy(() =>
  z
    .object({
      dates: z.array(z.string()).min(1),
      /** The conditional correlation in each period: its mean over all pairs, then that of some pairs of the largest holdings. */
      correlations: z.array(z.object({ name: z.string(), values: z.array(z.number()) })).min(1),
      /** That the correlations of the standardised residuals do not follow their own past. */
      constantCorrelation: testResult(),
      /** Of the portfolio's standardised return in the coming period. */
      density: z
        .object({ at: z.array(z.number()), values: z.array(z.number()) })
        .refine(haveOneLength, "lengths differ"),
    })
    .refine(
      ({ dates, correlations }) => correlations.every(({ values }) => values.length === dates.length),
      "lengths differ",
    ),
);

/** How the assets of a model with conditional correlations move together. */
export type DependenceReport = ResultOf<typeof dependenceSchema>;
