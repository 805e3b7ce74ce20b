import { type Matrix, column, fromColumns } from "@tailfolio/core-linalg";
import { InputError, type Returns, convertReturns } from "@tailfolio/core-plugin";
import { dayOfIso, frequencyOf, isoDate } from "./calendar.js";
import { readCompanion, withRemedyForFile } from "./companion.js";
import { readExchangeRates } from "./currency/read-rates.js";
import type { RateSeries } from "./currency/rates.js";
import { gridOfRows } from "./formats/grid.js";
import { rowsOf } from "./formats/json.js";
import { type NamedReading, type Source, assemble, readGrid, refuseInput, withFileName } from "./dataset.js";
import type { ReadExtensions } from "./formats/open.js";
import { type Note, Notes, type Remarks, counted, info } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import { endsWithin, snapToPeriods, startOfPeriod, unfinishedPeriod, valuesAsOf } from "./series/as-of.js";
import { DEFAULT_MAX_GAP } from "./series/gaps.js";
import { type Panel, aboutFlaw, observed } from "./series/panel.js";
import { toReturns } from "./series/to-returns.js";
import { type TableData, splitSources } from "./read.js";

export interface SideDataOptions extends ReadOptions {
  /** `returns` (default) compounds the file's prices or returns over each row. `levels` takes its last value as it is. */
  readonly values?: "returns" | "levels";
}

export interface SideData extends Remarks {
  /** With the dates of the returns. NaN where the file does not cover a row. */
  readonly series: Returns;
}

/**
 * Reads factors, a benchmark or regressors, and aligns them to the rows of `returns`, for `Returns.side`. A row holds
 * only what was known on its date. `options.assets` picks columns, and options that choose dates have no effect.
 * @param sources The file, and any that `options.exchangeRates` names.
 * @throws InputError if the rows cannot be matched, the file's returns are less frequent, or it covers no row.
 * @example
 * ```ts
 * import { readReturns, readSideData } from "@tailfolio/data";
 *
 * const { returns } = await readReturns({ name: "a.csv", content: "date,A\n2024-01-30,100\n2024-01-31,102\n" });
 * const index = { name: "index.csv", content: "date,SPX\n2024-01-30,4925\n2024-01-31,4846\n" };
 * const { series } = await readSideData(index, returns);
 * console.log({ ...returns, side: { factors: series } });
 * ```
 */
export async function readSideData(
  sources: Source | readonly Source[],
  returns: Returns,
  given: SideDataOptions = {},
  extensions: ReadExtensions = {},
): Promise<SideData> {
  const options = readOptionsOf(given);
  const { tables, rateFiles } = splitSources([sources].flat(), options);
  if (tables.length !== 1)
    throw new InputError(`Side data is read from one file, not ${tables.length}.`, { code: "bad-option" });
  const { reading, notes } = await readCompanion(tables[0], options, extensions);
  return alignReading(
    reading,
    returns,
    given.values,
    options,
    await readExchangeRates(rateFiles, options, extensions),
    notes,
  );
}

/** `readSideData` for a table in memory. One without dates must have a row for each of the returns. */
export function sideDataFromTable(table: TableData | Returns, returns: Returns, given: SideDataOptions = {}): SideData {
  const options = readOptionsOf(given);
  splitSources([], options);
  const notes = new Notes();
  if (!isReturns(table))
    return alignReading(
      readGrid(gridOfRows(rowsOf(table)), "", options, notes),
      returns,
      given.values,
      options,
      [],
      notes,
    );
  if (String(table.dates) === String(returns.dates) && !options.assets)
    return { series: given.values === "levels" ? table : convertReturns(table, returns.kind), ...notes.said() };
  const days = table.dates.map(dayOfIso);
  const dated = !days.some(Number.isNaN);
  const { assets, values } = table;
  const panel = {
    assets,
    days: dated ? days : days.map((_, t) => t + 1),
    dated,
    values,
    percent: new Set<string>(),
    flaws: [],
    facts: new Map(),
  };
  const known = { ...options, input: table.kind === "log" ? "log-returns" : "returns", unit: "decimal" } as const;
  return alignReading({ panel, caption: "", file: "" }, returns, given.values, known, [], notes);
}

function isReturns(table: TableData | Returns): table is Returns {
  return "periodsPerYear" in table && "kind" in table && typeof table.kind === "string";
}

function readOptionsOf({ values = "returns", ...options }: SideDataOptions): ReadOptions {
  checkReadOptions(options);
  if (values !== "returns" && values !== "levels")
    throw new InputError(`Side data cannot be read as "${String(values)}". Give returns or levels.`, {
      code: "bad-option",
      options: ["values"],
    });
  return {
    ...options,
    from: undefined,
    to: undefined,
    frequency: undefined,
    periodsPerYear: undefined,
    returns: undefined,
  };
}

function alignReading(
  reading: NamedReading,
  returns: Returns,
  wanted: SideDataOptions["values"],
  options: ReadOptions,
  rates: readonly RateSeries[],
  notes: Notes,
): SideData {
  const { file, panel } = reading;
  const ends = returns.dates.map(dayOfIso);
  const dataset = assemble(
    [wanted === "levels" ? { ...reading, own: { asset: reading.own?.asset } } : reading],
    wanted === "levels" ? { assets: options.assets, input: "prices" } : options,
    notes,
    refuseInput,
  );
  const note = file === "" ? notes.general : notes.about(file);
  // The file's series are not among the assets, so what is said of them holds whichever assets are held.
  const quiet: Note = (message, about) => {
    if (about?.code !== "frequency") note(message, { ...about, assets: undefined });
  };
  const maxGap = options.maxGap ?? DEFAULT_MAX_GAP;
  const [first, last] = [startOfPeriod(ends[0], returns.periodsPerYear), ends[ends.length - 1]];
  const uncovered = (): InputError =>
    new InputError(
      `It runs from ${isoDate(panel.days[0])} to ${isoDate(panel.days[panel.days.length - 1])}, and covers none of the returns from ${returns.dates[0]} to ${returns.dates.at(-1)}. Give a file for those dates.`,
      { code: "dates-not-covered" },
    );
  try {
    let series: Pick<Returns, "assets" | "values">;
    if (!panel.dated || ends.some(Number.isNaN)) {
      series =
        wanted === "levels"
          ? dataset.panel
          : convertReturns(toReturns(dataset, options, quiet, refuseInput).returns, returns.kind);
      if (panel.dated || series.values.rows !== ends.length)
        throw new InputError(
          `The side data has ${series.values.rows} rows and the returns ${ends.length}, and they cannot be matched without dates in both. Add a column of dates.`,
          { code: "no-dates" },
        );
      note("The side data has no dates, so it was matched to the returns row by row.", info("side-data"));
    } else if (wanted === "levels")
      series = { assets: dataset.panel.assets, values: levelsAsOf(dataset.panel, ends, maxGap) };
    else {
      // Faults far outside the returns' dates do not matter. A month may be dated by any of its days.
      const reach = frequencyOf(panel.days).name === "daily" ? 0 : 31;
      if (panel.days[0] > last + reach || panel.days[panel.days.length - 1] < first) throw uncovered();
      const range = { from: isoDate(first - 7 - reach), to: isoDate(last + reach) };
      const own = toReturns(dataset, { ...options, ...range }, quiet, refuseInput, rates);
      const start = dataset.contents[0].input === "prices" ? own.span[0] : undefined;
      const compounded = compoundInto(own.returns, start, [first, ...ends], maxGap, note);
      series = convertReturns({ ...own.returns, values: compounded }, returns.kind);
    }
    if (series.values.data.every(Number.isNaN)) throw uncovered();
    const { dates, kind, periodsPerYear } = returns;
    return {
      series: { assets: series.assets, dates, values: series.values, kind, periodsPerYear },
      ...notes.said(),
    };
  } catch (error) {
    throw withRemedyForFile(file, withFileName(file, error));
  }
}

function levelsAsOf(panel: Panel, ends: readonly number[], maxGap: number): Matrix {
  for (const flaw of panel.flaws) refuseInput(flaw.message, aboutFlaw(flaw));
  return fromColumns(
    panel.assets.map((asset, j) => {
      const { days, values } = observed(panel, j);
      const levels = valuesAsOf(days, values, ends, maxGap + 365 / frequencyOf(days).periodsPerYear);
      return panel.percent.has(asset) ? levels.map((level) => level / 100) : levels;
    }),
  );
}

/** A weekend and a holiday. */
const SLACK = 4;

/** The returns over each period between two of `bounds`. `start` is the day of the first price, if there are prices. */
function compoundInto(
  own: Returns,
  start: number | undefined,
  bounds: readonly number[],
  maxGap: number,
  note: Note,
): Matrix {
  const ownDays = own.dates.map(dayOfIso);
  const [frequency, wanted] = [frequencyOf([start ?? ownDays[0], ...ownDays]), frequencyOf(bounds)];
  if (frequency.name !== wanted.name && frequency.periodsPerYear < wanted.periodsPerYear) {
    const canResample = frequency.name === "weekly" || frequency.name === "monthly";
    const remedy = canResample ? ", or resample the returns" : "";
    throw new InputError(
      `It is ${frequency.name}, but the returns are ${wanted.name}. Give a ${wanted.name} file${remedy}.`,
      { code: "mixed-frequencies", values: canResample ? { frequency: frequency.name } : undefined },
    );
  }
  const [begun, ...days] = snapToPeriods(
    [start ?? startOfPeriod(ownDays[0], frequency.periodsPerYear), ...ownDays],
    bounds,
  );
  const final = days[days.length - 1];
  if (
    frequency.name === "daily" &&
    wanted.name !== "daily" &&
    endsWithin(final + SLACK, bounds) &&
    endsWithin(final, bounds)
  ) {
    note(`It ${unfinishedPeriod(final, bounds)}`, { code: "unfinished-period", options: ["to"] });
    days[days.length - 1] = bounds[bounds.length - 1];
  }
  const idle = new Set<number>();
  const compounded = own.assets.map((_, j) => {
    const values = column(own.values, j);
    let k = 0;
    return bounds.slice(1).map((end, t) => {
      while (days[k] <= bounds[t]) k++;
      const from = k;
      let total = 0;
      for (; days[k] <= end; k++)
        total = own.kind === "log" ? total + values[k] : total + values[k] + total * values[k];
      const [before, latest] = [days[from - 1] ?? begun, days[k - 1] ?? begun];
      const isCovered = before <= bounds[t] + (start === undefined || t === 0 ? SLACK : 0) && before < end;
      // Past the file's end, a holiday cannot be told from a file that was not brought up to date.
      const isRecent = end - latest <= (k < days.length ? maxGap : k > from ? SLACK : 0);
      if (!isCovered || !isRecent || k === 0 || (k > from && bounds[t] - before > maxGap)) return NaN;
      if (k > from) return total;
      idle.add(t);
      return Number.isNaN(values[k - 1]) ? NaN : 0;
    });
  });
  if (idle.size > 0)
    note(
      `It has no row for ${counted(idle.size, "date")} of the returns, where its return is zero and its move counts on the next.`,
      info("side-data"),
    );
  return fromColumns(compounded);
}
