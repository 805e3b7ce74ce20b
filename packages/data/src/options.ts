import { InputError, suggest, z } from "@tailfolio/core-plugin";

const date = z.string().regex(/^\d{4}(-\d\d){0,2}$/, "Write it as 2020-01-31, 2020-01 or 2020");
const isMap = (value: unknown): value is object => typeof value === "object" && value !== null && !Array.isArray(value);
const unit = z.enum(["decimal", "percent"]);

/** How to read files. Whatever is left out is detected from the contents and stated in the notes. */
export const readOptionsSchema = z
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
      .enum(["annual", "period"])
      .describe("Whether that column holds annual rates or each period's return (default: annual, unless named RF)"),
    riskFreeUnit: unit.describe("The unit of that column"),
  })
  .partial();

type Parsed = z.infer<typeof readOptionsSchema>;
interface OtherForms {
  currencies: Readonly<Record<string, string>>;
  exchangeRates: string;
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

  throw new InputError(`The option cannot be ${JSON.stringify(options[key])}. ${issue.message}.`, {
    code: "bad-option",
    options: [key],
  });
}
