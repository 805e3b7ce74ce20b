// From what the user asks for to stress results.
import { type Forecast, InputError, type Returns, type Vector, lazy, suggest } from "@tailfolio/core-plugin";
import { type StressResult, blaming, doubtUnit } from "@tailfolio/core-plugin/engine";
import type { ValuedBook } from "../book/book.js";
import { gainsOf } from "../book/revalue.js";
import { type ByAsset, type Stress, checkedByAsset } from "../options.js";
import type { FittedWindow } from "../window/fitted-window.js";
import { isDated, rowsBetween } from "../window/dates.js";
import { CRISES } from "./crises.js";
import { RATES, followingMoves, tenorsOf } from "./follow.js";
import { Replay } from "./replay.js";
import { shockedReturn } from "./shock.js";

export interface StressRequest {
  readonly fitted: FittedWindow;
  readonly forecast: Forecast;
  readonly weights: Vector;
  /** A book that is not linear, and is revalued in place of the weights. No time passes. */
  readonly book?: ValuedBook;
  /** All the rows there are, for a period outside those that were selected. */
  history(): Promise<Returns>;
}

const DAY = 86_400_000;
const DATE = String.raw`\d{4}(?:-\d\d){0,2}`;
const DATES = new RegExp(String.raw`^(${DATE})(?:\.\.(${DATE}))?$`);
const ROWS = /^(\d+)\.\.(\d+)$/;
const WORST = /^worst(?::([1-9]\d*))?$/;

const MOST_RATE_SHOCK = 0.2;
const isRate = (name: string, assets: readonly string[], book?: ValuedBook): boolean =>
  assets.includes(name) ? book?.kindOf(name) === "rate" : name === RATES;

/** Refuses at once what could never be run, so that no fit is waited for in vain. */
export function checkStress(stress: Stress, { assets, dates }: Returns, book?: ValuedBook): void {
  if (typeof stress !== "string") {
    const moves = [
      ...checkedByAsset(
        "shocks",
        stress?.shock,
        book && tenorsOf(book).length > 0 ? [...assets, RATES] : assets,
        "shock",
      ),
    ];
    if (moves.length === 0)
      throw new InputError(`A shock needs an asset and its move, as in ${assets[0]}=-0.2.`, { options: ["shock"] });
    const [rate, change] =
      moves.find(([name, value]) => isRate(name, assets, book) && Math.abs(value) >= MOST_RATE_SHOCK) ?? [];
    if (change !== undefined)
      throw new InputError(
        `${rate} cannot move by ${change}, which is ${100 * change} percentage points. For one point, give 0.01.`,
        { options: ["shock"] },
      );
    const [asset, move] = moves.find(([, value]) => value < -1) ?? [];
    if (move !== undefined)
      throw new InputError(`${asset} cannot move by ${move}: -1 is a total loss. For ${move}%, give ${move / 100}.`, {
        options: ["shock"],
      });
  } else if (!WORST.test(stress) && stress !== "crises") boundsOf(stress, dates);
}

function boundsOf(stress: string, dates: readonly string[]): readonly [from: string, to: string] {
  if (Object.hasOwn(CRISES, stress)) {
    if (isDated(dates)) return CRISES[stress];
    throw new InputError(`The data has no dates, so it cannot show ${stress}. Give rows, as in 100..120.`, {
      options: ["stress"],
    });
  }
  const [, from, to = from] = (isDated(dates) ? DATES : ROWS).exec(stress) ?? [];
  const exists = (date: string): boolean =>
    !isDated(dates) || new Date(Date.parse(date) || 0).toISOString().startsWith(date);
  if (from === undefined || !exists(from) || !exists(to)) {
    const example = isDated(dates) ? "2008-09-15..2008-11-20" : "100..120";
    const names = ["crises", "worst", ...Object.keys(CRISES)];
    throw new InputError(
      `Cannot read the stress "${stress}". Write a period as ${example}, or name one. ${suggest(stress, names)}`,
      { options: ["stress"] },
    );
  }
  if (isDated(dates) ? from.slice(0, to.length) > to : +from > +to)
    throw new InputError(`The stress ${stress} ends before it starts. Write it as ${to}..${from}.`, {
      options: ["stress"],
    });
  return [from, to];
}

export async function runStress(stresses: readonly Stress[], request: StressRequest): Promise<StressResult[]> {
  const { fitted, weights, book } = request;
  const selected = lazy(() => new Replay(fitted.all.returns, fitted.returns, weights, book));
  const whole = lazy(async () => new Replay(await request.history(), fitted.returns, weights, book));
  const results: StressResult[] = [];
  for (const stress of stresses) {
    if (typeof stress !== "string") results.push(shock(stress.shock, request));
    else if (WORST.test(stress)) results.push(...worst(selected(), WORST.exec(stress)?.[1], request.forecast.horizon));
    else if (stress === "crises") results.push(...crises(selected(), fitted));
    else {
      const bounds = boundsOf(stress, fitted.all.returns.dates);
      results.push(period(stress, bounds, covers(selected(), bounds) ? selected() : await whole(), fitted));
    }
  }
  const filled = [...new Set(results.flatMap((result) => result.filled ?? []))];
  if (filled.length > 0) {
    fitted.context.note(
      `In some stress results ${filled.join(", ")} had no prices, and ${filled.length > 1 ? "were" : "was"} filled in from the window's relation to the other assets. That leaves out shocks of their own.`,
      { code: "stress-coverage", assets: filled },
    );
  }
  return results;
}

function shock(given: ByAsset, { fitted, forecast, weights, book }: StressRequest): StressResult {
  const moves = Object.entries(given);
  const absent = fitted.leftOut.find(({ asset }) => Object.hasOwn(given, asset));
  if (absent)
    throw new InputError(`${absent.asset} cannot be shocked, since the window left it out: ${absent.reason}.`, {
      options: ["shock"],
    });
  for (const [asset, move] of moves)
    if (move > 1)
      doubtUnit("period-return", `The shock to ${asset} of`, move).forEach((note) =>
        fitted.context.note(note, { code: "unit", options: ["shock"] }),
      );
  const columns = moves.map(([asset]) => forecast.assets.indexOf(asset));
  return {
    name: moves.map(([asset, move]) => `${asset}=${move}`).join(","),
    return: blaming(fitted.estimator, () =>
      book
        ? gainsOf(book, followingMoves(book, forecast, Object.keys(given), [Object.values(given)]))[0]
        : shockedReturn(
            forecast,
            weights,
            columns,
            Float64Array.from(moves, ([, move]) => move),
          ),
    ),
  };
}

const periodInDays = ({ periodsPerYear }: Replay): number => 365.25 / periodsPerYear;

/** Whether the rows reach both ends, give or take the days on which markets are closed. */
function covers(replay: Replay, [from, to]: readonly [string, string]): boolean {
  const { dates } = replay;
  if (!isDated(dates)) return +from >= +dates[0] && +to <= +dates[dates.length - 1];
  const lastDay =
    to.length === 4
      ? Date.UTC(+to, 12, 0)
      : to.length === 7
        ? Date.UTC(+to.slice(0, 4), +to.slice(5), 0)
        : Date.parse(to);
  const slack = (periodInDays(replay) + 3) * DAY;
  return Date.parse(dates[0]) <= Date.parse(from) + slack && Date.parse(dates[dates.length - 1]) >= lastDay - 4 * DAY;
}

/** A crisis ends on a day, and weekly or monthly rows have it in the return that follows. */
function rowsOf(name: string, [from, to]: readonly [string, string], replay: Replay): [number, number] {
  const [start, end] = rowsBetween(replay.dates, from, to);
  const isInside = Object.hasOwn(CRISES, name) && periodInDays(replay) > 4 && replay.dates[end - 1] !== to;
  return [start, isInside ? Math.min(end + 1, replay.dates.length) : end];
}

function replayed(name: string, replay: Replay, [start, end]: readonly [number, number]): StressResult {
  const { return: outcome, filled } = replay.over(start, end);
  return {
    name,
    return: outcome,
    from: replay.dates[start],
    to: replay.dates[end - 1],
    filled: filled.length > 0 ? filled : undefined,
  };
}

function period(
  name: string,
  bounds: readonly [string, string],
  replay: Replay,
  { context }: FittedWindow,
): StressResult {
  const rows = rowsOf(name, bounds, replay);
  const extent = `The data runs from ${replay.dates[0]} to ${replay.dates.at(-1)}`;
  if (rows[0] >= rows[1])
    throw new InputError(
      `${extent}, and has no return from ${bounds[0]} to ${bounds[1]}. Give a longer history, or another stress.`,
      { options: ["stress"] },
    );
  const result = replayed(name, replay, rows);
  if (Number.isNaN(result.return)) {
    throw new InputError(
      `${result.filled?.join(", ")} had no prices in part of ${name}, nor had any asset to fill them in from. Add an index with a longer history.`,
      { options: ["stress"] },
    );
  }
  if (!covers(replay, bounds))
    context.note(`${extent}, so the stress ${name} covers only ${result.from} to ${result.to}.`, {
      code: "stress-coverage",
    });
  return result;
}

function crises(replay: Replay, { context }: FittedWindow): StressResult[] {
  const results = Object.entries(isDated(replay.dates) ? CRISES : {}).flatMap(([name, bounds]) => {
    const days = (Date.parse(bounds[1]) - Date.parse(bounds[0])) / DAY;
    // A week's crash cannot be seen in monthly rows.
    if (!covers(replay, bounds) || 2 * days < periodInDays(replay)) return [];
    const result = replayed(name, replay, rowsOf(name, bounds, replay));
    return Number.isNaN(result.return) ? [] : result;
  });
  if (results.length === 0)
    context.note("The data covers none of the named crises.", { code: "stress-coverage", level: "info" });
  return results;
}

function worst(replay: Replay, given: string | undefined, horizon: number): StressResult[] {
  const { dates, periodsPerYear } = replay;
  if (given !== undefined && +given > dates.length)
    throw new InputError(`The data has ${dates.length} returns, so it has no stretch of ${given}.`, {
      options: ["stress"],
    });
  const usual = [1, horizon, ...[12, 4, 1].map((parts) => Math.round(periodsPerYear / parts))];
  const lengths = given ? [+given] : [...new Set(usual)].filter((length) => length >= 1 && 2 * length <= dates.length);
  return lengths
    .sort((a, b) => a - b)
    .flatMap((length) =>
      replay.worst(length, given ? 3 : 1).map((start, k) => {
        const name = `${["", "second ", "third "][k]}worst ${length === 1 ? "period" : `${length} periods`}`;
        return replayed(name, replay, [start, start + length]);
      }),
    );
}
