// Which columns of a desk's table are its VaR, its shortfall and its gains, and which sign is a loss.
import { InputError, type Note, suggest } from "@tailfolio/core-plugin";
import type { DeskRecord } from "@tailfolio/core-plugin/engine";
import { sampleQuantile } from "@tailfolio/core-stats";
import type { DatedColumns } from "@tailfolio/data";
import type { Options } from "../request/option.js";
import type { RECORD, RecordData } from "../request/desk.js";

export interface ReadRecord extends DeskRecord {
  /** The tail probability that the VaR's heading states. */
  readonly statedAlpha?: number;
  /** The headings of the columns, and what turns a loss or a gain into each one's sign. */
  readonly columns: Readonly<Partial<Record<Role, { readonly name: string; readonly sign: number }>>>;
}

const HEADINGS = {
  expectedShortfall: /(^|[^a-z])(es|etl|cvar|tvar|avar)([^a-z]|$)|shortfall|tail loss/i,
  valueAtRisk: /(^|[^a-z])var([^a-z]|$)|value.?at.?risk/i,
  realised:
    /p\s*[&/n]?\s*l([^a-z]|$)|profit|gain|loss|return|actual|reali[sz]ed|result|outcome|gewinn|verlust|guv|ergebnis/i,
} as const;
type Role = keyof typeof HEADINGS;
const OPTIONS = { valueAtRisk: "varColumn", expectedShortfall: "shortfallColumn", realised: "gainColumn" } as const;
const NAMES = {
  valueAtRisk: "VaR forecasts",
  expectedShortfall: "shortfall forecasts",
  realised: "actual gains",
} as const;

/** A VaR that is not between these multiples of the typical gain is in another unit. */
const PLAUSIBLE = [0.25, 60];

export function columnsOf(data: RecordData): Pick<DatedColumns, "dates" | "columns"> {
  if ("columns" in data && "dates" in data && "notes" in data) return data as DatedColumns;
  const rows = Array.isArray(data) ? (data as readonly Record<string, unknown>[]) : undefined;
  const all: [string, unknown[]][] = rows
    ? Object.keys(rows[0] ?? {}).map((name) => [name, rows.map((row) => row[name])])
    : Object.entries(data).map(([name, cells]) => [name, Array.from(cells as ArrayLike<unknown>)]);
  if (new Set(all.map(([, cells]) => cells.length)).size !== 1)
    throw new InputError("A record needs columns of one length, or rows of objects.");
  const isText = ([, cells]: (typeof all)[number]): boolean => cells.some((cell) => typeof cell === "string");
  const dates = all.find(isText)?.[1].map(String) ?? all[0][1].map((_, t) => String(t + 1));
  const numbers = all.filter((each) => !isText(each));
  const columns = numbers.map(([name, cells]) => [name, Float64Array.from(cells, (cell) => (cell ?? NaN) as number)]);
  return { dates, columns: Object.fromEntries(columns) };
}

/** "VaR 99%", "VaR_975" and "VaR 1%" state a tail probability. */
function alphaIn(heading: string): number | undefined {
  const text = /(?<![\d.])(9\d(?:[.,]\d+|5)?|0[.,]\d+|[\d.,]+(?= ?%))(?![\d.]| ?-?d)/i.exec(heading)?.[1];
  if (text === undefined) return undefined;
  const number = Number(text.replace(",", "."));
  const share = number > 100 ? number / 1000 : number >= 1 || /%/.test(heading) ? number / 100 : number;
  return Number(Math.min(share, 1 - share).toPrecision(10));
}

function headingOf(
  role: Role,
  names: readonly string[],
  options: Options<typeof RECORD>,
  alpha: number | undefined,
): string | undefined {
  const given = options[OPTIONS[role]];
  const about = { options: [OPTIONS[role]] };
  if (given !== undefined && !names.includes(given))
    throw new InputError(`The record has no column of numbers called ${given}. ${suggest(given, names)}`, about);
  if (given !== undefined) return given;
  const roleOf = (name: string): string | undefined =>
    Object.entries(HEADINGS).find(([, words]) => words.test(name))?.[0];
  const all = names.filter((name) => roleOf(name) === role);
  const atLevel = all.filter((name) => alpha !== undefined && alphaIn(name) === alpha);
  const found = atLevel.length > 0 ? atLevel : all;
  if (found.length === 1 || (found.length === 0 && role === "expectedShortfall")) return found[0];
  throw new InputError(
    found.length === 0
      ? `No column of ${NAMES[role]} was found among ${names.join(", ")}. Name it.`
      : `The ${NAMES[role]} could be ${found.join(" or ")}. Name one.`,
    about,
  );
}

const median = (values: Float64Array): number => sampleQuantile(values.filter(Number.isFinite), 0.5);

/** @throws InputError if a column is missing or could be several, or the forecasts and the gains are in different units. */
export function readRecord(
  data: RecordData,
  options: Options<typeof RECORD>,
  alpha: number | undefined,
  note: Note,
): ReadRecord {
  const { dates, columns: all } = columnsOf(data);
  const { lag = 0 } = options;
  const names = Object.keys(all);
  const risk = headingOf("valueAtRisk", names, options, alpha) as string;
  const statedAlpha = alphaIn(risk);
  const found = headingOf("expectedShortfall", names, options, alpha ?? statedAlpha);
  const gain = headingOf("realised", names, options, undefined) as string;
  const isOtherLevel = found !== undefined && (alphaIn(found) ?? statedAlpha ?? alpha) !== (statedAlpha ?? alpha);
  if (isOtherLevel)
    note(`${found} is at another level than ${risk}, so it is not tested.`, { code: "desk-record", level: "info" });
  const shortfall = isOtherLevel ? undefined : found;
  const empty = [risk, gain].find((name) => !all[name].some(Number.isFinite));
  if (empty !== undefined) throw new InputError(`The record's column ${empty} is empty.`);

  const isLosses = /loss|verlust/i.test(gain) && !/profit|gain|gewinn/i.test(gain);
  const gainSign = (options.losses ?? (isLosses ? "positive" : "negative")) === "positive" ? -1 : 1;
  const forecast = (name: string): { name: string; sign: number } => ({ name, sign: median(all[name]) < 0 ? -1 : 1 });
  const columns = {
    valueAtRisk: forecast(risk),
    expectedShortfall: shortfall === undefined ? undefined : forecast(shortfall),
    realised: { name: gain, sign: gainSign },
  };
  const valuesOf = ({ name, sign }: { name: string; sign: number }, delay: number): number[] =>
    dates.map((_, t) => sign * (all[name][t - delay] ?? NaN) + 0);
  const ratio = Math.abs(median(all[risk])) / median(all[gain].filter(Boolean).map(Math.abs));
  if (dates.length >= 20 && (ratio < PLAUSIBLE[0] || ratio > PLAUSIBLE[1]))
    throw new InputError(
      `${risk} is typically ${Number(ratio.toPrecision(2))} times the size of ${gain}, so they are not in one unit. Give both in money, or both in per cent.`,
      { code: "unit" },
    );
  const side = (sign: number): string => (sign > 0 ? "positive" : "negative");
  return {
    dates,
    valueAtRisk: valuesOf(columns.valueAtRisk, lag),
    expectedShortfall: columns.expectedShortfall && valuesOf(columns.expectedShortfall, lag),
    realised: valuesOf(columns.realised, 0),
    reading: `A loss was taken to be ${side(-gainSign)} in ${gain}, and ${side(columns.valueAtRisk.sign)} in ${risk}. Each gain is set against the VaR ${lag === 0 ? "in its own row" : `${lag} ${lag === 1 ? "row" : "rows"} before it`}.`,
    statedAlpha,
    columns,
  };
}
