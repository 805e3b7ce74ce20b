// The options of a risk desk's daily routine, and of the test of its record.
import { z } from "@tailfolio/core-plugin";
import { grouped, option } from "./option.js";
import { FORECAST, READING } from "./parts.js";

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
