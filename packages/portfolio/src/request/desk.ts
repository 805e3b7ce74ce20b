// The options of a risk desk's daily routine, and of the test of its record.
import { z } from "@tailfolio/core-plugin";
import type { DatedColumns } from "@tailfolio/data";
import type { BenchmarkOption, ByAsset } from "../options.js";
import { benchmarkLoader, loadRecord, loadWeights } from "./loaders.js";
import { NUMBERS_BY_NAME, grouped, model, option, reuse, unchecked } from "./option.js";
import { ACCOUNT, BENCHMARK_FORM, FORECAST, LABELS, LIMITS, READING } from "./parts.js";
import { readList, readNumber } from "./text.js";

/** What `readColumns` read, an object of columns, or rows of objects. A column of text holds the dates. */
export type RecordData =
  | DatedColumns
  | Readonly<Record<string, ArrayLike<number | string | null>>>
  | readonly Readonly<Record<string, number | string | null>>[];

export const TITLE = {
  /** The report's heading. */
  title: option(z.string(), "The report's heading"),
};

/** How a table of VaR forecasts and actual gains is read. */
export const RECORD = grouped("Reading a record of VaR", {
  /** Default: found by its heading. */
  varColumn: option(z.string(), "The column of VaR forecasts (default: by its heading)"),
  /** Default: found by its heading, if there is one. */
  shortfallColumn: option(z.string(), "The column of shortfall forecasts (default: by its heading, if there is one)"),
  /** Default: found by its heading. */
  gainColumn: option(z.string(), "The column of actual gains (default: by its heading)"),
  /** The sign of a loss among the actual gains. Default: negative, unless the column is called loss. */
  losses: option(
    z.enum(["negative", "positive"]),
    "The sign of a loss there (default: negative, unless it is called loss)",
  ),
  /** By how many rows a forecast stands before its gain. Default 0. */
  lag: option(
    z.int().min(0),
    "By how many rows a forecast stands before its gain: 1 if it has the date when it was made",
  ),
});

const names = z.union([z.string(), z.array(z.string()).readonly()]);
const NAMES = { json: { type: "string" }, many: true, parse: readList } as const;

export const DRIFT = {
  /** Replaces the estimator's expected returns. `"zero"` gives a forecast with no drift. */
  expectedReturns: model(
    "meanModels",
    "Replaces the estimator's expected returns: zero gives a forecast with no drift",
  ),
};

/** The questions that `risk` answers beside its forecast. */
export const ROUTINE = {
  ...grouped("The daily routine", {
    ...TITLE,
    /** Further levels to give VaR and shortfall at, such as `[0.975, 0.99]`. */
    confidence: option(
      z.union([z.number(), z.array(z.number()).readonly()]),
      "Further levels to give VaR and shortfall at, as in 0.975,0.99",
      { json: { type: "number" }, placeholder: "levels", many: true, parse: (text) => readList(text).map(readNumber) },
    ),
    ...LABELS,
    /** Break the risk down by these labels: `account`, `currency`, `type`, or any of the holdings' or of `labels`. */
    by: option(names, "Break the risk down by a label: account, currency, type, or one such as sector", {
      ...NAMES,
      placeholder: "label",
    }),
    /** An asset's name, a mix of the assets, or one series: gives `relative`. */
    benchmark: option(unchecked<BenchmarkOption>(), "What tracking error, beta and relative VaR are measured against", {
      ...BENCHMARK_FORM,
      load: benchmarkLoader(false),
    }),
    /** Explain the change since this date, or since `"previous"`, the date before the last. It takes a second fit. */
    since: option(z.string(), 'Explain the change in risk since this date, or since the "previous" one', {
      placeholder: "date",
    }),
    /** The holdings on the date `since`. Default: today's. */
    holdingsThen: reuse(ACCOUNT.holdings, { description: "The holdings on that date (default: today's)" }),
    /** The desk's own table of VaR forecasts and actual gains, to test beside today's forecast. */
    record: option(unchecked<RecordData>(), "A record of VaR forecasts and actual gains, to test in this report", {
      json: { type: "object" },
      placeholder: "file",
      load: loadRecord,
    }),
  }),
  ...grouped("What if", {
    /** Quantities to buy for cash, negative to sell: of positions or assets by name, or a book of new instruments. */
    trade: reuse(ACCOUNT.holdings, {
      description: "Quantities to buy for cash, or a file of them; a negative one is a sale",
      placeholder: "A=-400,B=500|file",
    }),
    /** Positions or assets from which to make the hedge of least variance. */
    hedge: option(names, "Find the hedge of least variance from these assets or positions", {
      ...NAMES,
      placeholder: "A,B",
    }),
    /** Weights to restore, with orders in whole shares. What they leave of 1 is cash. */
    target: option(unchecked<ByAsset>(), "Give the orders that restore these weights", {
      json: NUMBERS_BY_NAME,
      placeholder: "A=0.6,B=0.4|file",
      load: loadWeights,
    }),
    /** With `target`: new cash to invest, or with a minus sign to take out. */
    deposit: option(z.number(), "New cash for those orders, or with a minus sign cash to take out", {
      placeholder: "amount",
    }),
    /** With `target`: sell nothing. */
    buyOnly: option(z.boolean(), "Sell nothing, and spend the cash on what is furthest below its weight"),
    /** With `target`: the cost of the orders, as a fraction of their amount. */
    cost: option(z.number().min(0), "The cost of those orders, as a fraction of their amount", { unit: "cost" }),
  }),
  /** Limits to check, as `optimize` takes them. Only those that are given are checked. */
  limits: LIMITS.limits,
  ...grouped("Limits on VaR", {
    /** The most VaR, as a share of the portfolio. */
    maxVar: option(z.number().positive(), "The most VaR, as a share of the portfolio", { unit: "period-risk" }),
    /** The most VaR, in money. */
    maxVarMoney: option(z.number().positive(), "The most VaR, in money", { placeholder: "amount" }),
    /** The most VaR as a multiple of the benchmark's. */
    maxRelativeVar: option(z.number().positive(), "The most VaR as a multiple of the benchmark's: 2 under UCITS"),
    /** The most VaR in money of each group of a label, as in `{ account: 5000 }`, or of one, as in `{ "account:Trust": 2000 }`. */
    maxVarBy: option(
      unchecked<ByAsset>(),
      "The most VaR in money of each group of a label, or of one group: account=5000,account:Trust=2000",
      { json: NUMBERS_BY_NAME, placeholder: "label=amount" },
    ),
  }),
  ...RECORD,
};

const { dateColumn, headerRow, section, sheet, dateOrder, decimal, delimiter, encoding, missing } = READING;

/** The options for reading prices that suit any table of dates and numbers. */
export const SPELLING = { dateColumn, headerRow, section, sheet, dateOrder, decimal, delimiter, encoding, missing };

export const TEST_VAR = {
  /** The tail probability of the VaR: 0.01 for 99%. Default: what its heading says. */
  alpha: option(
    FORECAST.alpha.unwrap(),
    "The tail probability of the VaR: 0.01 for 99% (default: as its heading says)",
    {
      unit: "tail-probability",
    },
  ),
  /** The rows that each forecast and each gain cover, where they overlap. Default 1. */
  horizon: option(z.int().min(1), "The rows that each forecast and each gain cover, where they overlap (default: 1)"),
  /** The seed of the test of shortfall. Default 1. */
  seed: FORECAST.seed,
  ...TITLE,
  ...RECORD,
};
