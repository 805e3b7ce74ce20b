// Dated forecasts, scores and members, set on the rows of the returns with what was known at each row's close.
import { matrix } from "@tailfolio/core-linalg";
import { InputError, type Note, type Returns } from "@tailfolio/core-plugin";
import { sampleQuantile } from "@tailfolio/core-stats";
import { dayOfIso } from "./calendar.js";
import { symbolMatcher } from "./holdings/symbols.js";
import { counted, listOf } from "./notes.js";
import type { DatedUniverse } from "./universe.js";

export type DatedKind = "forecasts" | "scores" | "universe";

/** A weekend and a holiday. */
const SLACK = 4;
/** Real forecasts are a small part of an asset's volatility. Perfect foresight has a median of two thirds of it. */
const LARGEST_FORECAST = 0.5;

/**
 * The table with the assets and dates of `returns`. Row t holds the last row dated on or before date t, and NaN where
 * there is none. What is amiss with the table is noted by name.
 * @param isSelection Whether the returns hold only some chosen assets, so that the table may well have others.
 * @throws InputError if the table has none of the assets, or starts after the last date.
 */
export function onRowsOf(
  returns: Returns,
  table: DatedUniverse,
  kind: DatedKind,
  note: Note,
  isSelection = false,
): Returns {
  const { assets, dates, periodsPerYear } = returns;
  const what = kind === "universe" ? "The universe" : `The table of ${kind}`;
  const refusal = (problem: string, code: string): InputError =>
    new InputError(`${what} ${problem}`, { code, options: [kind] });
  if (Number.isNaN(dayOfIso(dates[0])))
    throw refusal("has dates, but the data has none. Add a column of dates.", "no-dates");
  if (table.dates.some((date, t) => Number.isNaN(dayOfIso(date)) || date <= table.dates[t - 1]))
    throw refusal("needs ascending dates, written as 2024-01-31.", "bad-date");
  if (!(table.dates[0] <= dates[dates.length - 1]))
    throw refusal(`starts on ${table.dates[0]}, after the data's last date, ${dates.at(-1)}.`, "dates-not-covered");

  const match = symbolMatcher(assets);
  const exact = new Set(table.assets);
  // BRK.B stands for BRK-B only in a table that has no BRK-B.
  const meant = table.assets.map((name) => [match(name)].find((asset) => asset === name || !exact.has(asset ?? "")));
  const sources = new Map(meant.map((asset, j) => [asset, j]));
  const absent = assets.filter((asset) => !sources.has(asset));
  const unknown = table.assets.filter((_, j) => meant[j] === undefined);
  if (absent.length === assets.length)
    throw refusal(
      `names ${listOf(unknown, 3)}, and none of the assets, ${listOf(assets, 3)}. Name them alike.`,
      "unknown-asset",
    );
  const about = { code: "dated-input", options: [kind] };
  if (unknown.length > 0) {
    const effect =
      kind === "universe"
        ? "cannot be held, which flatters a backtest if they are the ones that failed"
        : "went unused";
    note(`${what} names assets that are not in the data, so they ${effect}: ${listOf(unknown)}.`, {
      ...about,
      level: isSelection && absent.length === 0 ? "info" : "warning",
    });
  }
  if (absent.length > 0) {
    const effect = kind === "universe" ? "are never held" : "count as 0";
    note(`${what} lacks some assets, which ${effect}: ${listOf(absent)}.`, {
      ...about,
      level: kind === "universe" && unknown.length === 0 ? "info" : "warning",
      assets: absent,
    });
  }

  const values = matrix(dates.length, assets.length);
  const columns = assets.map((asset) => sources.get(asset));
  let [known, empty] = [-1, 0];
  dates.forEach((date, t) => {
    const before = known;
    while (table.dates[known + 1] <= date) known++;
    columns.forEach((source, j) => {
      const value = known < 0 || source === undefined ? NaN : table.values.data[known * table.assets.length + source];
      values.data[t * assets.length + j] = value;
      if (known > before && source !== undefined && Number.isNaN(value)) empty++;
    });
  });
  if (empty > 0 && kind !== "universe")
    note(`${what} has ${counted(empty, "empty cell")}, and each counts as 0.`, { ...about, level: "info" });
  if (!table.hasSpells)
    noteEarlyEnd(table, returns, (message) => note(`${what} ${message}`, { ...about, options: [kind, "to"] }));
  const aligned = { assets, dates, values, kind: "simple" as const, periodsPerYear };
  if (kind === "forecasts") checkUnit(aligned, returns, note);
  return aligned;
}

/** A last row that has to serve for longer than any before it did. */
function noteEarlyEnd({ dates, values }: DatedUniverse, returns: Returns, tell: (message: string) => void): void {
  const last = Math.floor(values.data.findLastIndex((value) => !Number.isNaN(value)) / values.columns);
  const days = dates.slice(0, last + 1).map(dayOfIso);
  const steps = days.slice(1).map((day, t) => day - days[t]);
  const usual = Math.max(steps.length > 0 ? sampleQuantile(steps, 0.9) : 0, 365 / returns.periodsPerYear);
  const end = returns.dates[returns.dates.length - 1];
  if (last < 0) tell("has no values.");
  else if (dayOfIso(end) - days[last] > 1.25 * usual + SLACK)
    tell(
      `ends on ${dates[last]}, but the data runs to ${end}, so its last row serves all the time between. Give a fuller one, or end earlier.`,
    );
}

/** The median size of the numbers that are not 0, among at most some thousands of them. */
function typicalSize(data: Float64Array): number {
  const sizes = data.filter((value) => Math.abs(value) > 0).map(Math.abs);
  const stride = Math.ceil(sizes.length / 9973);
  return sizes.length > 0
    ? sampleQuantile(
        sizes.filter((_, k) => k % stride === 0),
        0.5,
      )
    : 0;
}

function checkUnit({ assets, dates, values }: Returns, returns: Returns, note: Note): void {
  const wild = values.data.findIndex((value) => value <= -1 || value === Infinity);
  const remedy =
    "Give the expected simple return of one period, as a decimal; or give them as scores, which have no unit.";
  const about = { code: "unit", options: ["forecasts", "scores"] };
  if (wild >= 0) {
    const [asset, date] = [assets[wild % assets.length], dates[Math.floor(wild / assets.length)]];
    throw new InputError(
      `The forecast for ${asset} on ${date} is ${values.data[wild]}, which is no return. ${remedy}`,
      {
        ...about,
        assets: [asset],
      },
    );
  }
  // The median size of a normal return is 0.6745 of its volatility.
  const [size, volatility] = [typicalSize(values.data), typicalSize(returns.values.data) / 0.6745];
  if (size <= LARGEST_FORECAST * volatility) return;
  const percent = (value: number): string => `${Number((100 * value).toPrecision(2))}%`;
  note(
    `The forecasts are typically ${percent(size)} for one period, whose volatility is ${percent(volatility)}. They look like per cent, a year's returns, or returns known with hindsight. ${remedy}`,
    about,
  );
}
