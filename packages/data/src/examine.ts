// What a person needs to check a reading by eye.
import { column, matrix } from "@tailfolio/core-linalg";
import { InputError, convertReturns, suggest } from "@tailfolio/core-plugin";
import { readExchangeRates } from "./currency/read-rates.js";
import { type Source, assemble, nameAfterFiles, readSources } from "./dataset.js";
import { checkFileNames } from "./file-options.js";
import type { ReadExtensions } from "./formats/open.js";
import { type Inspection, inspectReadings } from "./inspect.js";
import { Notes } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import { splitSources } from "./read.js";
import { labelOf, writtenLabelOf } from "./series/panel.js";
import { toReturns } from "./series/to-returns.js";
import { STALE_RUN, findOddities } from "./series/warnings.js";

/** One asset from its first value to its last. `gaps` and `jumps` are positions in `dates`. */
export interface PriceHistory {
  readonly dates: readonly string[];
  /** As the file has them, or for returns what 100 grew to. Null where there is none. */
  readonly prices: readonly (number | null)[];
  /**
   * The first and last row of each stretch with no price, or with one that stays the same for five periods; and the
   * rows on either side of dates that the files lack altogether.
   */
  readonly gaps: readonly (readonly [first: number, last: number])[];
  /** The moves that look like unadjusted splits. */
  readonly jumps: readonly number[];
}

export interface Examination {
  readonly inspection: Inspection;
  /** The assets that each file has, by its name as the notes give it. */
  readonly assetsByFile: Readonly<Record<string, readonly string[]>>;
  /** @throws InputError if the files have no such asset. */
  historyOf(asset: string): PriceHistory;
}

/**
 * Says how `readReturns` reads the contents of some files, and gives each asset's prices to plot. Data that `readReturns`
 * refuses for its values, such as a price of zero, is examined all the same.
 * @throws InputError for a file that cannot be read.
 */
export async function examineSources(
  sources: Source | readonly Source[],
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<Examination> {
  checkReadOptions(options);
  const { tables, rateFiles } = splitSources([sources].flat(), options);
  checkFileNames(options, [...[sources].flat().map(({ name }) => name), ...(extensions.otherFiles ?? [])]);
  const notes = new Notes();
  const names = tables.map(({ name }) => name);
  const readings = await readSources(names, (index) => tables[index].content, options, notes, extensions);
  const rates = await readExchangeRates(rateFiles, options, extensions);
  const inspection = inspectReadings(readings, options, notes, rates);
  return {
    inspection,
    assetsByFile: Object.fromEntries(nameAfterFiles(readings).map(({ file, panel }) => [file, panel.assets])),
    historyOf(asset) {
      const { first, last } = inspection.series.find(({ name }) => name === asset) ?? {};
      const known = inspection.series.map(({ name }) => name);
      if (!first || !last)
        throw new InputError(`There is no asset ${asset}. ${suggest(asset, known)}`, { code: "unknown-asset" });
      const ignore = (): void => undefined;
      const dataset = assemble(readings, options, new Notes(), ignore);
      const { panel } = dataset;
      let dates: readonly string[] = panel.days.map((day) => labelOf(panel, day));
      let prices = column(panel.values, panel.assets.indexOf(asset));
      if (inspection.input !== "prices") {
        const returns = convertReturns(toReturns(dataset, options, ignore, ignore, rates).returns, "simple");
        let level = 100;
        dates = returns.dates;
        prices = column(returns.values, returns.assets.indexOf(asset)).map((value) =>
          Number.isNaN(value) ? NaN : (level *= 1 + value),
        );
      }
      const written = new Map(panel.days.map((day) => [labelOf(panel, day), writtenLabelOf(panel, asset, day)]));
      dates = dates.map((date) => written.get(date) ?? date);
      const [start, end] = [Math.max(dates.indexOf(first.date), 0), dates.indexOf(last.date) + 1 || dates.length];
      return describe(dates.slice(start, end), prices.subarray(start, end));
    },
  };
}

const DAY = 86_400_000;
/** Markets close for this long over a holiday. */
const LONGEST_CLOSURE = 10 * DAY;

function missingDates(dates: readonly string[]): [number, number][] {
  const times = dates.map((date) => (/^\d{4}-/.test(date) ? Date.parse(date) : NaN));
  const steps = times.slice(1).map((time, t) => time - times[t]);
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
  return steps.flatMap((step, t): [number, number][] =>
    step > Math.max(1.6 * usual, LONGEST_CLOSURE) ? [[t, t + 1]] : [],
  );
}

function describe(dates: readonly string[], prices: Float64Array): PriceHistory {
  const gaps: [number, number][] = [];
  for (let first = 1, last; first < prices.length; first = last + 1) {
    const isMissing = Number.isNaN(prices[first]);
    const continues = (t: number): boolean => (isMissing ? Number.isNaN(prices[t]) : prices[t] === prices[t - 1]);
    for (last = first; continues(first) && last + 1 < prices.length && continues(last + 1);) last++;
    if (isMissing || last - first + 1 >= STALE_RUN) gaps.push([first, last]);
  }
  gaps.push(...missingDates(dates));
  gaps.sort(([a], [b]) => a - b);
  const { jumps } = findOddities(matrix(prices.length, 1, prices), "prices", { start: 1, end: prices.length });
  return {
    dates,
    prices: Array.from(prices, (price) => (Number.isNaN(price) ? null : price)),
    gaps,
    jumps: jumps.map(({ t }) => t),
  };
}
