import { z } from "@tailfolio/core-plugin";

/** Below a half, so that a confidence level such as 0.95 is not taken for it. */
export const tailOption = (description = "The probability of the worst tail"): z.ZodDefault<z.ZodNumber> =>
  z
    .number()
    .positive()
    .max(0.5, "Give the tail's probability, at most 0.5: 0.05 for 95% confidence")
    .default(0.05)
    .describe(description);
