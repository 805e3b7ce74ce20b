// Instruments as further assets of `optimize`, whose returns are their revalued gains.
import { type Matrix, matrix } from "@tailfolio/core-linalg";
import {
  type Estimator,
  InputError,
  type Limits,
  type Registry,
  type Returns,
  convertReturns,
} from "@tailfolio/core-plugin";
import type { HorizonForecast } from "@tailfolio/core-plugin/engine";
import type { LoadedReturns } from "@tailfolio/data";
import { forecastOfGains, gainsMatrix, scenariosOf, unitOfColumn, usualScenarios } from "../book/book-forecast.js";
import { BASE_CASH, type Position, type ValuedBook, hasInstruments, isUnit } from "../book/book.js";
import { continuousRate } from "../book/rate.js";
import { levelsToday } from "../book/revalue.js";
import { daysIn } from "../book/scenarios.js";
import { type BookRequest, valueBook } from "../book/value-book.js";
import { type FittedWindow, type ForecastingOptions, fitWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";
import { heldIn } from "../window/young.js";

export interface Sizing {
  /** The data's assets, then the instruments as they would have done in each period, at today's levels. */
  readonly table: LoadedReturns;
  /** The holdings with each instrument as a share of its column. */
  readonly book: ValuedBook;
  /** The columns that take no money, as futures do, and `FINANCING`, whose weight is the opposite of their sum. */
  readonly unfunded: readonly string[];
  /** The limits with that tie, so that the budget is of what is paid for. */
  tied<Given extends Limits>(limits: Given): Given;
  /** The estimator is fitted to the factors. The window and the forecast are of the table's columns. */
  fit(options: ForecastingOptions, registry: Registry): Promise<{ fitted: FittedWindow; forecast: HorizonForecast }>;
}

export const FINANCING = "financing";
/** Of the account's value. */
const MOST_FINANCED = 1000;

/** A linear programme has a row for each. */
const MOST_SCENARIOS = 10_000;

/** The book that the options give, if any, and the table of all that can be chosen. */
export async function accountIn(
  options: ForecastingOptions & BookRequest & { readonly universe?: unknown },
  data: LoadedReturns,
  registry: Registry,
): Promise<{ book?: ValuedBook; table: LoadedReturns; sizing?: Sizing }> {
  if (options.holdings === undefined && options.cash === undefined) return { table: data };
  const book = valueBook({ ...options, rate: await continuousRate(options.riskFree, data.returns) }, data, registry);
  if (!hasInstruments(book)) return { book, table: book.converted };
  if (options.universe !== undefined)
    throw new InputError("A universe is of shares, so it cannot be followed with instruments among the holdings.", {
      options: ["universe", "skip"],
    });
  const sizing = sizingOf(book);
  return { book: sizing.book, table: sizing.table, sizing };
}

function sizingOf(book: ValuedBook): Sizing {
  const { assets, periodsPerYear } = book.converted.returns;
  const instruments = [
    ...new Map(book.positions.filter((each) => !isUnit(each)).map((each) => [each.name, each])).values(),
  ];
  const names = instruments.map(({ name, type }) => (assets.includes(name) ? `${name} ${type}` : name));
  const units = instruments.map((position) => unitOfColumn(book, position));
  const isUnfunded = instruments.map(
    ({ instrument }, k) => instrument.value(levelsToday(book, instrument), book.asOf) !== units[k],
  );
  const unfunded = names.filter((_, k) => isUnfunded[k]);
  const financing = unfunded.length > 0 ? [FINANCING] : [];

  /** The assets' columns of `moves`, and the instruments'. A future's gain is over cash, which its financing pays back. */
  const joined = (
    moves: Parameters<typeof gainsMatrix>[3],
    periods: number,
    interest: number,
  ): { assets: string[]; values: Matrix } => {
    const date = book.asOf + daysIn(periods, periodsPerYear);
    const [{ factors, returns }, gains] = [moves.until(date), gainsMatrix(book, instruments, units, moves, date)];
    const isAsset = new Set(assets);
    const own = factors.flatMap((name, j) => (isAsset.has(name) ? j : []));
    const values = matrix(returns.rows, own.length + names.length + financing.length);
    for (let s = 0, at = 0; s < returns.rows; s++) {
      for (const j of own) values.data[at++] = returns.data[s * returns.columns + j];
      for (let k = 0; k < names.length; k++)
        values.data[at++] = gains.data[s * names.length + k] + (isUnfunded[k] ? interest : 0);
      if (financing.length > 0) values.data[at++] = interest;
    }
    return { assets: [...own.map((j) => factors[j]), ...names, ...financing], values };
  };
  const history = (given: Returns): Returns => {
    const returns = convertReturns(given, "simple");
    const { rows, columns, data } = returns.values;
    const moves = {
      factors: returns.assets,
      returns: matrix(
        rows,
        columns,
        data.map((move) => move || 0),
      ),
    };
    return { ...returns, ...joined({ until: () => moves }, 1, 0) };
  };
  const table = {
    ...book.converted,
    returns: history(book.table.returns),
    lastPrices: undefined,
    quoteRatios: undefined,
  };
  const columns = new Map(instruments.map(({ name }, k) => [name, k]));
  const asShares = (position: Position): Position[] => {
    if (isUnit(position)) return [position];
    const k = columns.get(position.name) as number;
    const value = position.quantity * units[k];
    const share = { ...position, name: names[k], type: "share", price: units[k], value };
    if (!isUnfunded[k]) return [share];
    const cash = { ...share, type: "cash", instrument: BASE_CASH, quantity: position.value, value: position.value };
    return [share, { ...share, name: FINANCING, price: 1, quantity: -value, value: -value }, cash];
  };
  return {
    table,
    book: {
      ...book,
      positions: book.positions.flatMap(asShares),
      levels: new Map([...book.levels, ...names.map((name, k) => [name, units[k]] as const), [FINANCING, 1]]),
    },
    unfunded: [...unfunded, ...financing],
    tied(limits) {
      if (financing.length === 0) return limits;
      const coefficients = Object.fromEntries([...unfunded, FINANCING].map((name) => [name, 1]));
      const bounds = { ...limits.bounds, [FINANCING]: { min: -MOST_FINANCED, max: MOST_FINANCED } };
      return { ...limits, bounds, linear: [...(limits.linear ?? []), { coefficients, min: 0, max: 0 }] };
    },
    async fit(options, registry) {
      const { horizon, paths } = options;
      const needed = [...new Set(book.positions.flatMap(({ instrument }) => instrument.factors))];
      const shares = new Map(assets.map((asset) => [asset, 1]));
      const fitted = await fitWindow(book.table, options, registry, heldIn(book.table.returns, needed, false), shares);
      const usualPaths = usualScenarios(book, MOST_SCENARIOS);
      const factors = forecastOf(fitted, { horizon, paths: (horizon ?? 1) === 1 ? undefined : paths, usualPaths });
      const scenarios = scenariosOf(book, fitted, factors, paths ?? usualPaths);
      // A cross-validation would fit the estimator to the instruments' own returns, which are no assets' returns.
      const estimator = Object.create(fitted.estimator, { crossValidationFolds: { value: undefined } }) as Estimator;
      const { assets: all, values } = joined(scenarios, factors.horizon, fitted.interest(factors.horizon));
      fitted.context.note(
        "An instrument's weight is its value, or a future's exposure, over the account's. A future takes no money, so its financing has the opposite weight. Its price in the orders is that of one contract, or of 1 of face.",
        { code: "whole-shares", level: "info" },
      );
      return {
        fitted: { ...fitted, estimator, all: table, returns: history(fitted.returns) },
        forecast: forecastOfGains(all, values, scenarios, factors.horizon, periodsPerYear),
      };
    },
  };
}
