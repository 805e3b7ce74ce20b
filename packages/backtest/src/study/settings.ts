import { InputError, suggest, z } from "@tailfolio/core-plugin";

export const CALENDAR_STEPS = ["weekly", "monthly", "quarterly", "yearly"] as const;

const stepMessage = `Give a whole number of periods, or one of ${CALENDAR_STEPS.join(", ")}, never`;
const yearlyRate = z.number().min(0).optional().meta({ unit: "yearly-rate" });

/**
 * The settings of a study that are plain values. The command line's flags and a study file's keys come from these.
 * A new one must have no default here: the settings are part of the digest by which a study finds its checkpoints.
 */
export const settingsSchema = z.object({
  window: z.int().min(2).optional().describe("Fit on this many returns before each rebalance"),
  step: z
    .union([z.int().min(1), z.enum([...CALENDAR_STEPS, "never"])], { error: stepMessage })
    .optional()
    .describe(`Rebalance every so many periods, or ${CALENDAR_STEPS.join(", ")}; never is buy and hold`),
  expanding: z.boolean().default(false).describe("Let the window grow from its first size instead of rolling"),
  start: z.string().optional().describe("The first date held, if later than the window allows"),
  refit: z
    .int()
    .min(1)
    .default(1)
    .describe("Estimate parameters at every so many rebalances, and only update the state in between"),
  cost: z
    .number()
    .min(0)
    .lt(0.5, "Give a fraction of the amount traded: 0.001 is 10 basis points, or 0.1%")
    .default(0)
    .meta({
      unit: "cost",
      description: "The cost of trading, as a fraction of the amount traded: 0.001 is 10 basis points",
    }),
  alpha: z
    .number()
    .gt(0)
    .lt(1, "It is the tail probability: give 0.01 for a 99% VaR")
    .default(0.05)
    .meta({ unit: "tail-probability", description: "The tail probability of the VaR and shortfall: 0.01 for 99%" }),
  seed: z.int().default(1).describe("The seed of everything random"),
  varForecasts: z.boolean().default(true).describe("Forecast and test each period's VaR and shortfall"),
  compare: z.boolean().default(true).describe("Test the strategies against the benchmark and against luck"),
  blockSize: z.int().min(1).default(16).describe("Rebalances in one job. Warm starts run within a job"),
  horizon: z
    .int()
    .min(1)
    .optional()
    .describe("Choose by, and test, the forecast of the compounded return over so many periods"),
  paths: z
    .int()
    .min(1)
    .optional()
    .describe("How many paths to simulate for the horizon (default: by the size of the problem)"),
  delay: z.int().min(0).optional().describe("Trade so many periods after each decision"),
  band: z
    .number()
    .min(0)
    .lt(1, "Give a weight as a decimal: 0.05 is five points")
    .optional()
    .describe("Trade only if some weight is further than this from its target: 0.05 is five points"),
  borrowFee: yearlyRate.describe("The fee on the value held short, as a compounding annual rate"),
  cashSpread: yearlyRate.describe("What borrowed cash pays above the risk-free rate, as a compounding annual rate"),
  portfolioSize: z
    .number()
    .positive()
    .optional()
    .describe("The starting wealth in money. With volumes, trades then pay square-root market impact"),
  costAware: z.boolean().optional().describe("Charge each objective the costs that the ledger will charge"),
  skill: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .describe("The information coefficient that scores are taken to have (default: 0.05)"),
  select: z
    .string()
    .optional()
    .describe("Add a strategy that follows whichever was best so far by this metric, such as sharpe"),
  selectWindow: z.int().min(2).optional().describe("Select on the last so many periods (default: all so far)"),
  folds: z
    .int()
    .min(3)
    .max(50)
    .optional()
    .describe("Add combinatorial purged cross-validation, on so many stretches of the data"),
  testFolds: z.int().min(1).optional().describe("The folds that each split tests on (default: 2)"),
  purge: z
    .int()
    .min(0)
    .optional()
    .describe("Rows left out of training on both sides of a test fold (default: the horizon)"),
  embargo: z
    .int()
    .min(0)
    .optional()
    .describe("Further rows left out of training after a test fold (default: 1% of the rows)"),
});

export type SettingsInput = z.input<typeof settingsSchema>;
export type GivenSettings = z.output<typeof settingsSchema>;

/** As a result records them. The window is 0 where no strategy needs one. */
export const savedSettingsSchema = (): z.ZodType =>
  settingsSchema.extend({ window: z.int().min(0), cost: z.number(), seed: z.int() }).required({ step: true });
export type Settings = GivenSettings & Required<Pick<GivenSettings, "window" | "step">>;

export function refuseUnknownKeys(value: object, known: readonly string[], owner: string): void {
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new InputError(`${owner} has no setting "${unknown}". ${suggest(unknown, known)}`);
}

export function parseSettings<Schema extends z.ZodObject>(schema: Schema, given: object): z.output<Schema> {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const key = String(path[0]);
  const value = (given as Record<string, unknown>)[key];
  throw new InputError(
    `The study's ${key} cannot be ${typeof value === "number" ? value : JSON.stringify(value)}. ${message}.`,
    { options: [key] },
  );
}

const PREREQUISITES = {
  paths: "horizon",
  selectWindow: "select",
  testFolds: "folds",
  purge: "folds",
  embargo: "folds",
} as const;

export function refuseIdleSettings(settings: GivenSettings): void {
  for (const [key, needed] of Object.entries(PREREQUISITES)) {
    if (key in settings && settings[key as keyof GivenSettings] !== undefined && settings[needed] === undefined)
      throw new InputError("One of two settings has no effect without the other. Give both, or neither.", {
        options: [key, needed],
      });
  }
}
