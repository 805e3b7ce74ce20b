import { InputError, suggest, z } from "@tailfolio/core-plugin";

export const CALENDAR_STEPS = ["weekly", "monthly", "quarterly", "yearly"] as const;

const stepMessage = `Give a whole number of periods, or one of ${CALENDAR_STEPS.join(", ")}`;

/** The settings of a study that are plain values. The command line's flags and a study file's keys come from these. */
export const settingsSchema = z.object({
  window: z.int().min(2).describe("Fit on this many returns before each rebalance"),
  step: z
    .union([z.int().min(1), z.enum(CALENDAR_STEPS)], { error: stepMessage })
    .describe(`Rebalance every so many periods, or ${CALENDAR_STEPS.join(", ")}`),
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
    .lt(0.5)
    .default(0)
    .describe("The cost of trading, as a fraction of the amount traded: 0.001 is 10 basis points"),
  alpha: z.number().gt(0).lt(1).default(0.05).describe("The tail probability of the VaR and shortfall forecasts"),
  seed: z.int().default(1).describe("The seed of everything random"),
  varForecasts: z.boolean().default(true).describe("Forecast and test each period's VaR and shortfall"),
  compare: z.boolean().default(true).describe("Test the strategies against 1/N and against luck"),
  blockSize: z.int().min(1).default(16).describe("Rebalances in one job. Warm starts run within a job"),
});

export type SettingsInput = z.input<typeof settingsSchema>;
export type Settings = z.output<typeof settingsSchema>;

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
  if (value === undefined) throw new InputError(`The study needs "${key}". ${schema.shape[key].description}.`);
  throw new InputError(
    `The study's ${key} cannot be ${typeof value === "number" ? value : JSON.stringify(value)}. ${message}.`,
  );
}
