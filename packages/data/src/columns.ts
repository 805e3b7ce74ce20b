import { column } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { isoDate } from "./calendar.js";
import { readCompanion } from "./companion.js";
import { type Source, refuseInput } from "./dataset.js";
import type { ReadExtensions } from "./formats/open.js";
import type { Remarks } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import { aboutFlaw } from "./series/panel.js";

/** Columns of numbers by their headings, oldest first. NaN is no value. */
export interface DatedColumns extends Remarks {
  /** ISO dates, or the rows' numbers. */
  readonly dates: readonly string[];
  readonly columns: Readonly<Record<string, Float64Array>>;
  /** The columns whose cells or headings say per cent. Their values are decimals here. */
  readonly percent: readonly string[];
}

/**
 * Reads any table of dates and numbers as it stands, with the tolerance of `readReturns` for how it is spelt.
 * @throws InputError if a cell is not a number, or a date has two values.
 * @example
 * ```ts
 * import { readColumns } from "@tailfolio/data";
 *
 * const { columns } = await readColumns({ name: "desk.csv", content: "Date;VaR;P&L\n31.01.2024;1.200,5;-300,25\n" });
 * console.log(columns.VaR);
 * ```
 */
export async function readColumns(
  source: Source,
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<DatedColumns> {
  checkReadOptions(options);
  const { reading, notes } = await readCompanion(source, { layout: "wide", ...options }, extensions);
  const { assets, days, dated, values, flaws } = reading.panel;
  for (const flaw of flaws) refuseInput(flaw.message, aboutFlaw(flaw));
  if (days.length === 0) throw new InputError(`${reading.file} has no rows of numbers.`);
  const percent = assets.filter((name) => reading.panel.percent.has(name));
  const columns = assets.map((name, j) => [name, column(values, j).map((x) => (percent.includes(name) ? x / 100 : x))]);
  return { dates: days.map(dated ? isoDate : String), columns: Object.fromEntries(columns), percent, ...notes.said() };
}
