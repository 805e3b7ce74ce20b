import { InputError, suggest, z } from "@tailfolio/core-plugin";

const date = z.string().regex(/^\d{4}(-\d\d){0,2}$/, "Write it as 2020-01-31, 2020-01 or 2020");
const isMap = (value: unknown): value is object => typeof value === "object" && value !== null && !Array.isArray(value);
const unit = z.enum(["decimal", "percent"]);

const sharedOptions = z
  .strictObject({
    assets: z.array(z.string()).min(1).describe("Use only these assets, in this order"),
    from: date.describe("Date of the first return"),
    to: date.describe("Date of the last return"),
    input: z.enum(["prices", "returns", "log-returns"]).describe("What the files hold"),
    unit: unit.describe("The unit of the returns in the files"),
    returns: z.enum(["simple", "log"]).describe("What models see (default: log for a file of log returns)"),
    frequency: z.enum(["weekly", "monthly"]).describe("Resample to this frequency"),
    periodsPerYear: z.number().positive().describe("Periods in a year (default: from the dates)"),
    holidays: z
      .enum(["carry", "drop"])
      .describe("On a date that some assets lack, carry their last price (default) or drop the date"),
    maxGap: z.number().int().min(0).describe("Calendar days for which a price may be carried (default: 10)"),
    maxStale: z
      .number()
      .int()
      .min(0)
      .describe("Calendar days after which a repeated price counts as missing, as for a dead stock (default: 21)"),
    dividends: z
      .enum(["add", "ignore"])
      .describe("Reinvest the dividends that stand beside an unadjusted price, or take the price as adjusted"),
    zeroPrice: z.enum(["refuse", "loss"]).describe("Refuse a price of zero (default), or take it as a total loss"),
    layout: z.enum(["wide", "long", "single"]).describe("A column for each asset, a row for each price, or one asset"),
    column: z.string().describe("The column of prices or returns (default: the adjusted close, then the close)"),
    dateColumn: z.string().describe('The name or number of the column of dates, or "none"'),
    assetColumn: z.string().describe("The name or number of the column of tickers in a long table"),
    headerRow: z.number().int().min(0).describe("The row with the column names; 0 if there is none"),
    section: z.number().int().min(1).describe("Which of several tables in one file to read (default: 1)"),
    sheet: z.string().describe("The sheet of a workbook, or the file in a zip archive"),
    dateOrder: z.enum(["dmy", "mdy", "ymd"]).describe("The order of day, month and year in dates like 01/02/03"),
    dating: z
      .enum(["day", "close", "average"])
      .describe(
        "What a weekly or monthly value is: that of the day written, or the close or average of the period that begins then (default: the close, if all are dated Monday or the 1st)",
      ),
    timeZone: z.string().describe("The zone whose days time stamps belong to, such as Asia/Tokyo or UTC"),
    decimal: z.enum(["point", "comma"]).describe("The decimal mark"),
    delimiter: z.string().min(1).describe('The character between cells, or "tab" or "space"'),
    encoding: z.string().describe("The text encoding, such as windows-1250 or shift_jis"),
    missing: z.array(z.string()).describe("Further cell values that mean no value"),
    baseCurrency: z.string().describe("Convert prices and returns to this currency, such as EUR"),
    currencies: z
      .preprocess(
        (given) => (isMap(given) ? Object.entries(given).map((entry) => entry.join("=")) : given),
        z.array(z.string()),
      )
      .describe("The currency of assets whose files do not say, as SAP=EUR or *.L=GBp"),
    exchangeRates: z
      .preprocess((given) => [given].flat(), z.array(z.string()))
      .describe("Files of exchange rates, with columns such as EURUSD for dollars per euro"),
    rateQuotes: z
      .string()
      .regex(/^(per|in)-[a-z]{3}$/i, "Write it as per-EUR or in-USD")
      .describe(
        "For rates named by one currency: per-EUR if they are its units per euro, in-EUR if its value in euros",
      ),
    riskFreeColumn: z
      .string()
      .describe("The column to use in a file of risk-free rates (default: RF, or the only one)"),
    riskFreeKind: z
      .enum(["annual", "period", "discount", "bond", "money-market"])
      .describe(
        "What that column holds: a year's or a period's return, a bill's discount rate, a bond-equivalent yield, or an overnight rate on 360 days (default: by its name, or annual)",
      ),
    riskFreeUnit: unit.describe("The unit of that column"),
  })
  .partial();

/** What can be said of one file. */
export const fileOptionsSchema = sharedOptions
  .pick({
    input: true,
    unit: true,
    dividends: true,
    layout: true,
    column: true,
    dateColumn: true,
    assetColumn: true,
    headerRow: true,
    section: true,
    sheet: true,
    dateOrder: true,
    dating: true,
    timeZone: true,
    decimal: true,
    delimiter: true,
    encoding: true,
    missing: true,
    rateQuotes: true,
  })
  .extend({
    asset: z.string().trim().min(1).optional().describe("The name of the file's one asset"),
    currency: z.string().optional().describe("The currency of the file's prices, such as USD, or GBp for pence"),
  });
export type FileOptions = z.infer<typeof fileOptionsSchema>;

/** Options by file as a list of FILE:OPTION=VALUE, if they are not one already. */
export function fileOptionEntries(given: unknown): unknown {
  if (!isMap(given) || !Object.values(given).every(isMap)) return given;
  return Object.entries(given).flatMap(([file, own]) =>
    Object.entries(own).flatMap(([key, value]) => [value ?? []].flat().map((item) => `${file}:${key}=${String(item)}`)),
  );
}

/** How to read files. Whatever is left out is detected from the contents and stated in the notes. */
export const readOptionsSchema = sharedOptions.extend({
  fileOptions: z
    .preprocess(fileOptionEntries, z.array(z.string()))
    .optional()
    .describe("Options for one file, as sap.csv:dateOrder=dmy, or its asset's name, as sap.csv:asset=SAP"),
});

type Parsed = z.infer<typeof readOptionsSchema>;
interface OtherForms {
  currencies: Readonly<Record<string, string>>;
  exchangeRates: string;
  fileOptions: Readonly<Record<string, FileOptions>>;
}
export type ReadOptions = {
  readonly [Key in keyof Parsed]?:
    | (NonNullable<Parsed[Key]> extends string[] ? readonly string[] : Parsed[Key])
    | (Key extends keyof OtherForms ? OtherForms[Key] : never);
};

export function checkOptionNames(owner: string, options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new InputError(`There is no option "${unknown}" for ${owner}. ${suggest(unknown, known)}`, {
      code: "bad-option",
    });
}

export function checkReadOptions(options: ReadOptions): void {
  checkOptionNames("reading data", options, Object.keys(readOptionsSchema.shape));
  const issue = readOptionsSchema.safeParse(options).error?.issues[0];
  if (!issue) return;
  const key = issue.path[0] as keyof ReadOptions;

  throw new InputError(
    `The value of "${key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}" cannot be ${JSON.stringify(options[key])}. ${issue.message}.`,
    {
      code: "bad-option",
      options: [key],
    },
  );
}
