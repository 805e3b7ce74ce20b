import { column } from "@tailfolio/core-linalg";
import type { Finding, ReturnKind } from "@tailfolio/core-plugin";
import {
  type TestResult,
  archLmTest,
  jarqueBeraTest,
  kurtosis,
  mean,
  skewness,
  standardDeviation,
} from "@tailfolio/core-stats";
import type { RateSeries } from "./currency/rates.js";
import { type NamedReading, assemble } from "./dataset.js";
import type { Notes, Refuse } from "./notes.js";
import type { ReadOptions } from "./options.js";
import type { Contents } from "./series/contents.js";
import { keepDays, spansOf, writtenLabelOf } from "./series/panel.js";
import { toReturns } from "./series/to-returns.js";

/** A value as the file has it. */
export interface Observation {
  readonly date: string;
  readonly value: number;
}

/** Of an asset's decimal returns, for one period. What too few or constant returns cannot give is left out. */
export interface SeriesStatistics {
  readonly mean: number;
  readonly standardDeviation: number;
  readonly minimum: number;
  readonly maximum: number;
  readonly skewness?: number;
  /** 3 for the normal distribution. */
  readonly kurtosis?: number;
  readonly jarqueBera?: TestResult;
  readonly archLm?: TestResult & { readonly lags: number };
}

export interface InspectedSeries {
  readonly name: string;
  readonly first: Observation;
  readonly last: Observation;
  /** How many values the file has for it, and on how many of the table's dates it has none. */
  readonly observations: number;
  readonly missing: number;
  /** Absent with fewer than two returns. */
  readonly statistics?: SeriesStatistics;
}

/** How files were read. `input` and `unit` are the first asset's; the notes give each file's. */
export interface Inspection extends Contents {
  readonly periodsPerYear: number;
  /** The kind of returns that the statistics describe, and how many periods they cover. */
  readonly returns: ReturnKind;
  readonly periods: number;
  readonly series: InspectedSeries[];
  readonly notes: string[];
  /** The notes as data. An inspection that an earlier release saved has none. */
  readonly findings?: Finding[];
}

const ARCH_LAGS = 5;

/** Data that other commands refuse, such as a price of zero, is read all the same and noted. */
export function inspectReadings(
  readings: readonly NamedReading[],
  options: ReadOptions,
  notes: Notes,
  rates: readonly RateSeries[] = [],
): Inspection {
  const tolerate: Refuse = (message, about) => notes.general(`Other commands refuse this data. ${message}`, about);
  const dataset = assemble(readings, options, notes, tolerate);
  const { returns, span } = toReturns(dataset, options, notes.general, tolerate, rates);
  const [from, to] = [options.from ? span[0] : -Infinity, options.to ? span[1] : Infinity];
  const panel = keepDays(dataset.panel, (t) => dataset.panel.days[t] >= from && dataset.panel.days[t] <= to);
  const { first, last, count } = spansOf(panel.values);
  const positions = new Map(returns.assets.map((asset, j) => [asset, j]));
  const series = panel.assets.flatMap((name, j): InspectedSeries[] => {
    if (count[j] === 0) return [];
    const at = (t: number): Observation => ({
      date: writtenLabelOf(panel, name, panel.days[t]),
      value: panel.values.data[t * panel.assets.length + j],
    });
    const position = positions.get(name);
    const values =
      position === undefined ? [] : column(returns.values, position).filter((value) => !Number.isNaN(value));
    const summary = {
      name,
      first: at(first[j]),
      last: at(last[j]),
      observations: count[j],
      missing: panel.days.length - count[j],
    };
    return [values.length > 1 ? { ...summary, statistics: describe(Float64Array.from(values)) } : summary];
  });
  const { periodsPerYear, kind, dates } = returns;
  return { ...dataset.contents[0], periodsPerYear, returns: kind, periods: dates.length, series, ...notes.said() };
}

function describe(values: Float64Array): SeriesStatistics {
  const [minimum, maximum] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const basic = { mean: mean(values), standardDeviation: standardDeviation(values), minimum, maximum };
  if (minimum === maximum || values.length < 4) return basic;
  const shape = {
    ...basic,
    skewness: skewness(values),
    kurtosis: kurtosis(values),
    jarqueBera: jarqueBeraTest(values),
  };
  if (values.length < 4 * ARCH_LAGS) return shape;
  const archLm = archLmTest(
    values.map((value) => value - basic.mean),
    ARCH_LAGS,
  );
  return Number.isFinite(archLm.statistic) ? { ...shape, archLm: { ...archLm, lags: ARCH_LAGS } } : shape;
}
