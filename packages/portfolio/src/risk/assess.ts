// The figures of one portfolio under a forecast that stands.
import { type Coverage, inSampleCoverage, riskRecord } from "@tailfolio/backtest";
import {
  type Finding,
  type Forecast,
  InputError,
  type Returns,
  type Vector,
  noteTo,
  said,
  selectAssets,
  sliceReturns,
} from "@tailfolio/core-plugin";
import {
  type HorizonForecast,
  type RiskResultWith,
  blaming,
  squareRootOfTime,
  statedLaw,
} from "@tailfolio/core-plugin/engine";
import { locationScale } from "@tailfolio/core-stats";
import type { LoadedReturns } from "@tailfolio/data";
import { shortfallContributions, varianceContributions } from "@tailfolio/optimizers";
import { type BookForecast, bookForecast, isLinear, linearView } from "../book/book-forecast.js";
import { type ValuedBook, hasInstruments } from "../book/book.js";
import { describeBook } from "../book/describe-book.js";
import type { Stress } from "../options.js";
import { runStress } from "../stress/stress.js";
import { noteAssumedReturn } from "../window/assumed-return.js";
import { asJson, byAsset, describePortfolio, inMoney, riskOf } from "../window/describe.js";
import type { FittedWindow } from "../window/fitted-window.js";
import { figuresByPosition } from "./by-position.js";
import type { Detail } from "./details.js";
import { distributionOf } from "./distribution.js";
import { factorRisk } from "./factor-risk.js";
import { type Fan, describeFan } from "./fan.js";
import { type Positions, layOut } from "./positions.js";
import { revaluedFan, revaluedRecord } from "./revalued.js";
import { changesIfSold } from "./sales.js";

/** The forecast for one portfolio, as plain JSON. */
export type RiskResult = RiskResultWith<Coverage>;

export interface Outlook {
  readonly fitted: FittedWindow;
  readonly forecast: HorizonForecast;
  /** As many as were asked for. */
  readonly paths?: number;
  fan(): Fan | undefined;
  history(): Promise<LoadedReturns>;
}

export interface Question {
  readonly positions: Positions;
  readonly stresses: readonly Stress[];
  readonly details: readonly Detail[];
  readonly last?: number;
  /** The book's, where it has been revalued already. */
  readonly view?: BookForecast;
}

export async function assess(outlook: Outlook, question: Question): Promise<RiskResult> {
  const { positions, stresses, details, last } = question;
  // What is said of this portfolio must not stay with the forecast, which may be asked about another.
  const own: Finding[] = [];
  const fitted = {
    ...outlook.fitted,
    context: { ...outlook.fitted.context, note: noteTo(own) },
  };
  const { estimator, fit, returns, context, alpha } = fitted;
  const { value, book } = positions;
  const history = async (): Promise<Returns> =>
    (book?.extend(await outlook.history()) ?? (await outlook.history())).returns;
  const view = question.view ?? (book && bookForecast(book, fitted, outlook.forecast, [], outlook.paths));
  const { forecast } = view ?? outlook;
  const instruments = book && view && hasInstruments(book) ? { book, view } : undefined;
  const revalued = book && !isLinear(book.positions) ? book : undefined;
  const { weights, cash } = instruments?.view.weigh(instruments.book.positions) ?? layOut(positions, fitted);
  // By factor, which the columns of a revalued book are not.
  const slopes = revalued ? linearView(revalued, outlook.forecast).weigh(revalued.positions).weights : weights;
  if (revalued && last !== undefined)
    throw new InputError(
      "The in-sample test is of fixed weights, which options and bonds do not have. Ask for the detail, whose track record revalues them.",
      { options: ["last", "detail"] },
    );
  if (value !== undefined && !revalued && returns.kind === "log" && forecast.horizon === 1)
    context.note(
      "The forecast is of a log return, which overstates large losses of money. For money, use simple returns.",
      { code: "log-returns", values: { returns: "simple" } },
    );

  const stress =
    stresses.length > 0
      ? await runStress(stresses, { fitted, forecast: outlook.forecast, weights: slopes, history, book: revalued })
      : undefined;
  const next = forecast.horizon > 1 ? blaming(estimator, () => forecast.onePeriod?.()) : undefined;
  const interest = cash * fitted.interest(forecast.horizon);
  const fan = details.includes("fan") && !revalued ? outlook.fan() : undefined;
  const figures = {
    ...(instruments
      ? figuresByPosition(instruments.book, instruments.view, fitted, outlook.forecast)
      : {
          contributions: contributionsOf(fitted, forecast, weights),
          ifSold: positions.weights || details.length > 0 ? changesIfSold(fitted, forecast, weights) : undefined,
        }),
    factors: blaming(estimator, () => factorRisk(forecast, weights)),
    stress: stress?.map((each) => ({ ...each, money: value && value * each.return })),
    squareRootOfTime:
      next && squareRootOfTime(riskOf(fitted, next, weights, interest / forecast.horizon), forecast.horizon),
    coverage:
      last === undefined
        ? undefined
        : inSampleCoverage({ estimator, fit, returns, weights, alpha, periods: last, context }),
    distribution: details.includes("distribution")
      ? blaming(estimator, () => distributionOf(locationScale(statedLaw(forecast, weights), interest, 1), alpha))
      : undefined,
    fan:
      revalued && details.includes("fan")
        ? revaluedFan(revalued, fitted, forecast.horizon, forecast.portfolio(weights), cash)
        : fan && describeFan(fitted, fan, weights, cash),
    ...(details.includes("record") &&
      recordOf(
        fitted,
        revalued ? Float64Array.from(returns.assets, (name) => positions.weights?.get(name) ?? 0) : weights,
        revalued,
      )),
    dependence: details.includes("dependence") ? blaming(estimator, () => fit.dependence?.(slopes)) : undefined,
    fit: blaming(estimator, () => fit.summary?.()),
  };
  const described = describePortfolio(fitted, forecast, weights, cash);
  noteAssumedReturn(fitted, forecast.horizon, described.forecast, true, context.note);
  const held = new Set(positions.factors ?? returns.assets.filter((_, j) => weights[j] !== 0));
  const findings = [...described.findings, ...own].map((each) => (positions.weights ? quietUnless(held, each) : each));
  const currency = value === undefined ? undefined : (book?.currency ?? fitted.all.currency?.code);
  const money = value === undefined ? undefined : inMoney(described.forecast, value);
  return asJson({
    ...described,
    ...said([...(book?.findings ?? []), ...findings]),
    command: "risk",
    value: book?.value ?? value,
    currency,
    money,
    ...(book && describeBook(book)),
    ...figures,
  });
}

/** What is wrong with assets that are not held cannot change a decision about those that are. */
function quietUnless(held: ReadonlySet<string>, each: Finding): Finding {
  return each.assets?.some((asset) => held.has(asset)) === false ? { ...each, level: "info" } : each;
}

/**
 * Of one period whatever the horizon, since overlapping forecasts would test little at great cost. Each has a window as
 * long as today's if the history allows, and otherwise all the rows before it.
 */
function recordOf(
  fitted: FittedWindow,
  weights: Vector,
  revalued: ValuedBook | undefined,
): Pick<RiskResult, "record" | "recordCoverage"> {
  const { all, returns, estimator, alpha, seed, context } = fitted;
  const own = selectAssets(
    all.returns,
    returns.assets.map((asset) => all.returns.assets.indexOf(asset)),
  );
  const lastGap = own.values.data.findLastIndex((value) => !Number.isFinite(value));
  const unbroken = sliceReturns(own, Math.floor(lastGap / own.assets.length) + 1);
  // The window is the longer where a young holding's past was filled in.
  const history = unbroken.dates.length < returns.dates.length ? returns : unbroken;
  const window = history.dates.length >= 1.5 * returns.dates.length ? returns.dates.length : undefined;
  const record = riskRecord(history, {
    estimator,
    weights,
    alpha,
    window,
    seed,
    find: context.find,
    ...(revalued && revaluedRecord(revalued, fitted)),
  });
  if (!record?.coverage) {
    context.note("The history is too short to test this VaR out of sample.", { code: "track-record" });
    return {};
  }
  const { dates, valueAtRisk, realised, coverage } = record;
  return { record: { dates, valueAtRisk, realised } as RiskResult["record"], recordCoverage: coverage };
}

function contributionsOf(fitted: FittedWindow, forecast: Forecast, weights: Vector): RiskResult["contributions"] {
  const [variance, expectedShortfall] = blaming(fitted.estimator, () => [
    varianceContributions(forecast, weights),
    shortfallContributions(forecast, weights, fitted.alpha),
  ]).map((shares) => shares && byAsset(fitted, shares));
  return { variance, expectedShortfall };
}
