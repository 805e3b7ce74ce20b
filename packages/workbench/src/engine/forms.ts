// The fields of each form, from the schemas that the command line's flags come from.
import { settingsSchema } from "@tailfolio/backtest";
import { type OptionSchemas, definitionOption, optionalDefinitionOption, z } from "@tailfolio/core-plugin";
import { limitsSchema } from "@tailfolio/core-plugin/engine";
import { readOptionsSchema } from "@tailfolio/data";

const { alpha, seed, ...walking } = settingsSchema.shape;
const riskFree = z.number().gt(-1).lt(1).optional().describe("The annual return on cash, as a decimal: 0.02 is 2%");

const forecasting = {
  estimator: definitionOption("estimators", "What forecasts the returns"),
  horizon: z.int().min(1).optional().describe("Periods for which the portfolio is bought and held (default: 1)"),
  alpha: alpha.describe("The tail probability: 0.01 for a 99% VaR"),
  window: z.int().min(2).optional().describe("Use only the last so many returns (default: all)"),
  riskFree,
  paths: z.int().min(100).optional().describe("How many paths to simulate for the horizon"),
  seed,
};

/** Which file holds exchange rates is said beside the file. */
const reading = Object.entries(readOptionsSchema.shape).filter(
  ([key]) => key !== "exchangeRates" && !key.startsWith("riskFree"),
);

export const FORMS = {
  reading: Object.fromEntries(reading),
  risk: {
    ...forecasting,
    stress: z.array(z.string()).optional().describe("Periods to replay: 2008-09-15..2008-11-20, covid, crises, worst"),
    shock: z
      .record(z.string(), z.number())
      .optional()
      .describe("Move some assets, and let the others follow: A=-0.2,B=0.02"),
  },
  choice: {
    objective: definitionOption("objectives", "What makes one portfolio better than another"),
    ...forecasting,
    expectedReturns: optionalDefinitionOption("meanModels", "Replaces the estimator's expected returns"),
    solver: optionalDefinitionOption("solvers", "Chosen from the problem if left out"),
    cost: z.number().min(0).lt(0.5).optional().describe("The cost of the trades: 0.001 is 10 basis points"),
  },
  limits: (limitsSchema as z.ZodObject).shape,
  study: {
    ...walking,
    window: z
      .int()
      .min(2)
      .optional()
      .describe("Fit on this many returns before each rebalance (default: two years, or 60)"),
    weights: z.record(z.string(), z.number()).optional().describe("Also hold a fixed mix: A=0.6,B=0.4"),
    benchmark: z
      .union([z.string(), z.record(z.string(), z.number())])
      .optional()
      .describe("An asset, or a mix as A=0.6,B=0.4 (default: equal weights)"),
    alpha,
    riskFree,
    seed,
  },
} satisfies Record<string, OptionSchemas>;

export type FormName = keyof typeof FORMS;
