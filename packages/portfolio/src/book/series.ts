// The curve and the indices of implied volatility, on the dates of the prices.
import { type Day, InputError, type Note, type Returns, type Vector, dayOf, findingsIn } from "@tailfolio/core-plugin";
import { type Levels, type TableData, levelsFromTable } from "@tailfolio/data";
import { listOf } from "./prose.js";

export type LevelData = Levels | TableData;

/** A last value is carried over a week of holidays, or a period of the prices if that is longer. */
const MOST_CARRIED = 10;

export class Series {
  readonly #days: readonly Day[];
  readonly #values: readonly number[];

  constructor(dates: readonly string[], values: readonly (number | null)[]) {
    const known = dates
      .flatMap((date, t) => (typeof values[t] === "number" ? [[dayOf(date), values[t]]] : []))
      .sort(([a], [b]) => a - b);
    [this.#days, this.#values] = [known.map(([day]) => day), known.map(([, value]) => value)];
  }

  get extent(): string {
    const [first, last] = [this.#days[0], this.#days.at(-1)].map((day) =>
      new Date((day ?? 0) * 86_400_000).toISOString().slice(0, 10),
    );
    return this.#days.length > 0 ? `runs from ${first} to ${last}` : "has no values";
  }

  /** At the start of the first period, then at the end of each. NaN where no value is recent. */
  on({ dates, periodsPerYear }: Returns): Vector {
    const length = Math.max(Math.round(365 / periodsPerYear), 1);
    let k = 0;
    return Float64Array.from([dayOf(dates[0]) - length, ...dates.map(dayOf)], (day) => {
      while (this.#days[k + 1] <= day) k++;
      return this.#days[k] <= day && day - this.#days[k] <= Math.max(MOST_CARRIED, length) ? this.#values[k] : NaN;
    });
  }
}

export function levelsIn(data: LevelData, option: string, note: Note): Levels {
  if (typeof data !== "object" || data === null)
    throw new InputError("Read this file with loadLevels of @tailfolio/data/node, and pass the result.", {
      options: [option],
    });
  const levels = "dates" in data && "columns" in data ? (data as Levels) : levelsFromTable(data);
  for (const each of findingsIn(levels)) note(each.message, each);
  return levels;
}

/** The years that a heading such as "3 Mo", "10Y", "DGS6MO" or "DGS10" stands for. */
export function tenorOf(heading: string): number | undefined {
  const [, count, unit = "y"] =
    /^D?GS(\d+)(M)?O?$/i.exec(heading) ??
    /^(?:BC_|US|UST)?(\d+(?:\.\d+)?)(?:[ _-]?([ymw])(?:rs?|ears?|os?|onths?|ks?|eeks?)?)?$/i.exec(heading.trim()) ??
    /\b(\d+)-([ym])(?:ear|onth) constant/i.exec(heading) ??
    [];
  return count === undefined ? undefined : +count / { y: 1, m: 12, w: 52 }[unit.toLowerCase() as "y"];
}

export interface CurvePoint {
  readonly years: number;
  /** Today's par yield, as a decimal. */
  readonly level: number;
  /** Its change in each period. */
  changes(returns: Returns): Vector;
}

/**
 * The tenors that have a value today. One that has none in most of the window would only repeat its neighbours, so it is
 * left to interpolation, unless it is at an end.
 */
export function curveOf(
  files: readonly Levels[],
  returns: Returns,
  window: number | undefined,
  note: Note,
): CurvePoint[] {
  const about = { code: "bad-curve", options: ["curve"] };
  const columns = files.flatMap(({ dates, columns: all }) =>
    Object.entries(all).map(([heading, values]) => ({ heading, years: tenorOf(heading), dates, values })),
  );
  const unknown = columns.filter(({ years }) => !years).map(({ heading }) => heading);
  if (unknown.length === columns.length)
    throw new InputError(
      `The curve has no column that names a tenor, among ${listOf(unknown)}. Head them as in 3 Mo, 10 Yr or DGS10.`,
      about,
    );
  if (unknown.length > 0)
    note(`The curve's ${listOf(unknown)} name no tenor of a par yield, and were left out.`, about);
  const isPercent = columns.some(
    ({ heading, years, values }) =>
      years && (/GS\d/i.test(heading) || values.some((value) => Math.abs(value ?? 0) > 0.25)),
  );
  // Files of several years, or of one tenor each, are joined.
  const tenors = [...new Set(columns.flatMap(({ years }) => years || []))].sort((a, b) => a - b);
  const series = tenors.map((tenor) => {
    const own = columns.filter(({ years }) => years === tenor);
    return new Series(
      own.flatMap(({ dates }) => dates),
      own.flatMap(({ values }) => values.map((value) => value && value / (isPercent ? 100 : 1))),
    );
  });
  const levels = series.map((each) => each.on(returns));
  const current = tenors.flatMap((_, k) => (Number.isNaN(levels[k].at(-1)) ? [] : k));
  if (current.length === 0)
    throw new InputError(
      `The curve ${series[0].extent}, and has no value on or shortly before ${returns.dates.at(-1)}. Give a fuller file, or an earlier last date.`,
      { ...about, options: ["curve", "to"] },
    );
  const counts = levels.map(
    (own) => own.subarray(-(window ?? own.length)).filter((level) => !Number.isNaN(level)).length,
  );
  const kept = current.filter((k) => 2 * counts[k] >= Math.max(...counts) || k === current.at(-1));
  note(`The curve was read as par yields ${isPercent ? "in per cent" : "as decimals"}, at ${kept.length} tenors.`, {
    code: "side-data",
    level: "info",
  });
  const known = new WeakMap<Returns, Vector[]>();
  const changesOf = (rows: Returns): Vector[] =>
    known.get(rows) ??
    (known
      .set(
        rows,
        interpolatedChanges(
          tenors,
          series.map((each) => each.on(rows)),
        ),
      )
      .get(rows) as Vector[]);
  return kept.map((k) => ({
    years: tenors[k],
    level: levels[k][returns.dates.length],
    changes: (rows) => changesOf(rows)[k],
  }));
}

/** Changes are interpolated and not levels, so that a tenor does not jump on the day when it is first issued. */
function interpolatedChanges(tenors: readonly number[], levels: readonly Vector[]): Vector[] {
  const raw = levels.map((own) => own.subarray(1).map((level, t) => level - own[t]));
  return raw.map((own, k) =>
    own.map((change, t) => {
      if (!Number.isNaN(change)) return change;
      const below = raw.findLastIndex((other, j) => j < k && !Number.isNaN(other[t]));
      const above = raw.findIndex((other, j) => j > k && !Number.isNaN(other[t]));
      if (below < 0 || above < 0) return raw[Math.max(below, above)]?.[t] ?? NaN;
      return (
        raw[below][t] +
        ((raw[above][t] - raw[below][t]) * (tenors[k] - tenors[below])) / (tenors[above] - tenors[below])
      );
    }),
  );
}
