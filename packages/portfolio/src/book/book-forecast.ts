// The one way from positions to risk: a forecast, and the weights on its columns that stand for any list of them.
import { matrix, multiplyTransposedVector } from "@tailfolio/core-linalg";
import {
  InputError,
  type Matrix,
  type Vector,
  lazy,
  momentsOf,
  scenarioForecast,
  weightedForecast,
} from "@tailfolio/core-plugin";
import type { HorizonForecast } from "@tailfolio/core-plugin/engine";
import { columnMeans } from "@tailfolio/core-stats";
import type { FittedWindow } from "../window/fitted-window.js";
import { type Position, type ValuedBook, isBaseCash, isUnit } from "./book.js";
import { levelsToday, revalue, slopesOf } from "./revalue.js";
import { type FactorScenarios, daysIn, factorScenarios } from "./scenarios.js";

export interface BookForecast {
  /** Of the factors if the book is linear in them, and otherwise of its instruments, each revalued in every scenario. */
  readonly forecast: HorizonForecast;
  /** `forecast.portfolio(weights)` is the gain of these positions over the book's capital, without the interest on `cash`. */
  weigh(positions: readonly Position[]): { weights: Vector; cash: number };
  /** From each column's share of a risk of these positions, to each position's. */
  byPosition(shares: Vector, positions: readonly Position[]): Vector;
}

export type Fitting = Pick<FittedWindow, "estimator" | "fit" | "returns" | "context" | "expectedReturns">;

const [USUAL_SCENARIOS, FEWEST_SCENARIOS, USUAL_VALUES] = [50_000, 10_000, 1e7];

export const isLinear = (positions: readonly Position[]): boolean =>
  positions.every(({ instrument }) => instrument.isLinear);

/** As many as keep the matrix of scenarios by positions, and that by factors, near 80 MB. */
export function usualScenarios(book: ValuedBook, most = USUAL_SCENARIOS): number {
  const width = Math.max(book.positions.length, book.table.returns.assets.length);
  return Math.min(Math.max(1000 * Math.floor(USUAL_VALUES / width / 1000), FEWEST_SCENARIOS), most);
}

/** Positions of one name and type hold the same instrument. */
const keyOf = (position: Position): string =>
  isUnit(position) ? position.instrument.factors[0] : `${position.type}\n${position.name}`;

/**
 * @param extra Positions beside the book's that may be asked about, such as a trade or a hedge.
 * @param count How many scenarios to draw, where the forecast has none of its own.
 */
export function bookForecast(
  book: ValuedBook,
  fitted: Fitting,
  factors: HorizonForecast,
  extra: readonly Position[] = [],
  count: number = usualScenarios(book),
): BookForecast {
  const all = [...book.positions, ...extra].filter((position) => !isBaseCash(position));
  if (isLinear(all)) return linearView(book, factors);
  const columns = [...new Map(all.map((position) => [keyOf(position), position])).values()];
  const scenarios = scenariosOf(book, fitted, factors, count);
  const units = columns.map((position) => unitOfColumn(book, position));
  const gains = gainsMatrix(
    book,
    columns,
    units,
    scenarios,
    book.asOf + daysIn(factors.horizon, fitted.returns.periodsPerYear),
  );
  const names = columns.map(({ name }) => name);
  const forecast = forecastOfGains(names, gains, scenarios, factors.horizon, fitted.returns.periodsPerYear);
  const indices = new Map(columns.map((position, j) => [keyOf(position), j]));
  return viewOf(book, forecast, (position) => {
    const j = indices.get(keyOf(position));
    if (j === undefined) throw new RangeError(`${position.name} has no column.`);
    return [[j, (position.quantity * units[j]) / book.capital]];
  });
}

export function forecastOfGains(
  names: readonly string[],
  gains: Matrix,
  { probabilities, chronological, paths }: FactorScenarios,
  horizon: number,
  periodsPerYear: number,
): HorizonForecast {
  const plain = probabilities ? weightedForecast(names, gains, probabilities) : scenarioForecast(names, gains);
  return {
    ...plain,
    // Most figures ask only for the means, and every pair of a thousand positions takes seconds.
    moments: lazy(() => ({
      mean: probabilities ? multiplyTransposedVector(gains, probabilities) : columnMeans(gains),
      get covariance(): Matrix {
        return momentsOf(plain).covariance;
      },
    })),
    horizon,
    paths,
    sampling: { periodsPerYear, kind: "simple" },
    scenarios: () => ({ returns: gains, probabilities, chronological }),
  };
}

/** The book to first order, which is exact for shares, cash and futures. */
export function linearView(book: ValuedBook, factors: HorizonForecast): BookForecast {
  const indices = new Map(factors.assets.map((name, j) => [name, j]));
  return viewOf(book, factors, (position) => {
    const { instrument, quantity, value, name } = position;
    return instrument.factors.map((factor, k) => {
      const j = indices.get(factor);
      if (j === undefined)
        throw new InputError(
          `${name} needs the history of ${factor}, which the window left out. Choose dates that it covers.`,
          { code: "left-out", assets: [factor], options: ["to", "window"] },
        );
      return [j, (isUnit(position) ? value : quantity * slopesOf(book, instrument)[k]) / book.capital];
    });
  });
}

function viewOf(
  book: ValuedBook,
  forecast: HorizonForecast,
  entriesOf: (position: Position) => readonly (readonly number[])[],
): BookForecast {
  const weigh: BookForecast["weigh"] = (positions) => {
    const weights = new Float64Array(forecast.assets.length);
    let cash = 0;
    for (const position of positions) {
      if (isBaseCash(position)) cash += position.value / book.capital;
      else for (const [j, weight] of entriesOf(position)) weights[j] += weight;
    }
    return { weights, cash };
  };
  const byPosition: BookForecast["byPosition"] = (shares, positions) => {
    const { weights } = weigh(positions);
    const shareOf = (position: Position): number =>
      entriesOf(position).reduce(
        (total, [j, weight]) => total + (weights[j] === 0 ? 0 : (shares[j] * weight) / weights[j]),
        0,
      );
    return Float64Array.from(positions, (position) => (isBaseCash(position) ? 0 : shareOf(position)));
  };
  return { forecast, weigh, byPosition };
}

export function scenariosOf(
  book: ValuedBook,
  { estimator, fit, returns, context, expectedReturns }: Fitting,
  forecast: HorizonForecast,
  count: number,
): FactorScenarios {
  const slopes = linearView(book, forecast).weigh(book.positions).weights;
  const expiries = book.positions.flatMap(({ instrument }) => instrument.expiry ?? []);
  return factorScenarios({
    estimator,
    fit,
    window: returns,
    context,
    forecast,
    slopes,
    isRecentred: expectedReturns !== undefined,
    asOf: book.asOf,
    expiries,
    count,
  });
}

/**
 * The money that one unit counts for, so that its column is a return: its value, or its exposure if it can be worth less
 * than nothing, as a future can.
 */
export function unitOfColumn(book: ValuedBook, { instrument }: Position): number {
  const today = levelsToday(book, instrument);
  const valueAt = (growth: number): number => instrument.value(today.with(0, growth * today[0]), book.asOf);
  const value = valueAt(1);
  const isPaidFor = value > 0 && Math.min(valueAt(0.2), valueAt(5)) > -0.01 * (instrument.multiplier ?? 1);
  return isPaidFor ? value : Math.abs(slopesOf(book, instrument)[0]) || 1;
}

/** Scenarios by columns. */
export function gainsMatrix(
  book: ValuedBook,
  columns: readonly Position[],
  units: readonly number[],
  scenarios: Pick<FactorScenarios, "until">,
  date: number,
): Matrix {
  const gains = matrix(scenarios.until(date).returns.rows, columns.length);
  revalue(book, columns, scenarios.until, date, (j, own) => {
    for (let s = 0; s < own.length; s++) gains.data[s * columns.length + j] = own[s] / units[j];
  });
  return gains;
}
