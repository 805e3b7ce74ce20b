// Joint scenarios of the factors under any estimator, for a book that has to be revalued in each.
import { copyMatrix, matrix, multiplyTransposedVector, multiplyVector } from "@tailfolio/core-linalg";
import {
  type Day,
  type Distribution,
  type Fit,
  type Forecast,
  type Matrix,
  type Note,
  type Paths,
  type Vector,
  blaming,
  independentPaths,
  isTailfolioError,
  scenarioForecast,
  meansOf,
} from "@tailfolio/core-plugin";
import { type HorizonForecast, type HorizonRequest, simulateOutcomes } from "@tailfolio/core-plugin/engine";
import { columnMeans, demean, mean, normalQuantile } from "@tailfolio/core-stats";
import type { Moves } from "./revalue.js";

export interface FactorScenarios {
  /** Up to the period in which a day falls. */
  until(day: Day): Moves;
  readonly probabilities?: Vector;
  /** The rows are the window's own periods, in order. */
  readonly chronological?: boolean;
  /** How many were drawn, if they were. */
  readonly paths?: number;
}

export interface ScenarioRequest extends Pick<HorizonRequest, "estimator" | "fit" | "window" | "context"> {
  readonly forecast: HorizonForecast;
  /** Whether its means are not the fit's own, so that what the fit draws must be moved to them. */
  readonly isRecentred?: boolean;
  /** The book's slope in each factor. */
  readonly slopes: Vector;
  readonly asOf: Day;
  /** The days within the horizon on which something expires. */
  readonly expiries: readonly Day[];
  /** How many to draw, where the forecast has none of its own. */
  readonly count: number;
}

/** A horizon of N periods ages the book by N / periodsPerYear years. */
export const daysIn = (periods: number, periodsPerYear: number): number => (365 * periods) / periodsPerYear;

/** The paths of so many expiries are kept apart. Beyond that, each takes the next of evenly spread periods. */
const MOST_STOPS = 24;

export function factorScenarios(request: ScenarioRequest): FactorScenarios {
  const { estimator, fit, window, forecast, slopes, asOf, expiries } = request;
  const { assets: factors, horizon } = forecast;
  const periodOf = (day: Day): number =>
    Math.min(Math.max(Math.round((day - asOf) / daysIn(1, window.periodsPerYear)), 1), horizon);
  const early = [...new Set(expiries.map(periodOf))].filter((period) => period < horizon).sort((a, b) => a - b);
  const stops = early.filter((_, k) => (early.length - 1 - k) % Math.ceil(early.length / MOST_STOPS) === 0);
  const isLog = horizon === 1 && window.kind === "log";
  const own = stops.length === 0 ? blaming(estimator, () => forecast.scenarios?.()) : undefined;
  if (own) {
    const moves = { factors, returns: isLog ? mapped(own.returns, Math.expm1) : own.returns };
    return { ...own, until: () => moves, paths: forecast.paths };
  }

  const [n, paths] = [factors.length, forecast.scenarios && forecast.paths ? forecast.paths : request.count];
  const kept = stops.map(() => matrix(paths, n));
  let done = 0;
  const watch = ({ count, data }: Paths): void => {
    for (let path = 0; path < count; path++, done++)
      stops.forEach((period, k) =>
        kept[k].data.set(data.subarray((path * horizon + period - 1) * n, (path * horizon + period) * n), done * n),
      );
  };
  // For one period, an estimator without dynamics has nothing to apologise for.
  const note: Note = (message, about) => void (horizon > 1 && request.context.note(message, about));
  const draw = (from: Fit): Matrix => {
    done = 0;
    return simulateOutcomes(
      { estimator, fit: from, window, context: { ...request.context, note }, paths, watch },
      horizon,
    );
  };
  let last = blaming(estimator, () => ownDraws(fit, draw));
  if (!last) {
    request.context.note(
      "The estimator gives no joint law of these factors, so the scenarios are the window's own periods, drawn at random and shifted to its forecast of the book's linear part.",
      { code: "simulated" },
    );
    const past = scenarioForecast(factors, window.values);
    last = draw({
      forecast: () => past,
      paths: (periods, count, random) => independentPaths(past, periods, count, random),
    });
  }
  if (request.isRecentred) {
    const wanted = meansOf(forecast);
    last = demean(
      last,
      columnMeans(last).map((drawn, j) => drawn - wanted[j]),
    );
  }
  if (!(forecast.scenarios && forecast.paths)) {
    const drawn = isLog ? mapped(last, (move) => Math.log1p(Math.max(move, -0.999))) : last;
    const matched = blaming(estimator, () => matchedTo(forecast, slopes, drawn));
    last = isLog ? mapped(matched, Math.expm1) : matched;
  }
  const moves = [...kept, last].map((returns) => ({ factors, returns }));
  return { paths, until: (day) => moves[[...stops, horizon].findIndex((period) => period >= periodOf(day))] };
}

/** A model of each portfolio alone may have only a longer horizon than a period, or fail on a factor that nobody holds alone. */
function ownDraws(fit: Fit, draw: (fit: Fit) => Matrix): Matrix | undefined {
  if (fit.paths) return draw(fit);
  try {
    return fit.forecast().horizon === 1 ? draw(fit) : undefined;
  } catch (error) {
    if (isTailfolioError(error) && error.kind === "not-converged") return undefined;
    throw error;
  }
}

const mapped = ({ rows, columns, data }: Matrix, change: (value: number) => number): Matrix =>
  matrix(rows, columns, data.map(change));

/**
 * Moves each scenario along the factors' regression on the book's linear part, until that part has the very law that the
 * forecast gives it. So a model of each portfolio's own tails keeps them, and a book that is nearly linear gets nearly the
 * linear figure, with little sampling error. What is uncorrelated with that part stays as it was drawn.
 */
function matchedTo(forecast: Forecast, slopes: Vector, drawn: Matrix): Matrix {
  const gross = slopes.reduce((total, slope) => total + Math.abs(slope), 0);
  if (!(gross > 0)) return drawn;
  const weights = slopes.map((slope) => slope / gross);
  const linear = multiplyVector(drawn, weights);
  const centre = mean(linear);
  const deviations = linear.map((value) => value - centre);
  const variance = deviations.reduce((total, value) => total + value * value, 0);
  if (!(variance > 0)) return drawn;
  const loadings = multiplyTransposedVector(drawn, deviations).map((value) => value / variance);
  const targets = evenQuantiles(forecast.portfolio(weights), drawn.rows);
  const order = Uint32Array.from(linear.keys()).sort((a, b) => linear[a] - linear[b]);
  const matched = copyMatrix(drawn);
  order.forEach((s, rank) => {
    for (let j = 0; j < drawn.columns; j++)
      matched.data[s * drawn.columns + j] += loadings[j] * (targets[rank] - linear[s]);
  });
  return matched;
}

/** The quantile in the middle of each of `count` equal slices. A quantile can be dear, so all but the outermost are interpolated. */
function evenQuantiles(law: Distribution, count: number): Vector {
  const quantiles = new Float64Array(count);
  const level = (rank: number): number => (rank + 0.5) / count;
  quantiles[0] = law.quantile(level(0));
  for (let from = 0; from < count - 1;) {
    const to = Math.min(from + 1 + Math.floor(Math.min(from, count - from) / 8), count - 1);
    quantiles[to] = law.quantile(level(to));
    const [start, end] = [from, to].map((rank) => normalQuantile(level(rank)));
    for (let rank = from + 1; rank < to; rank++)
      quantiles[rank] =
        quantiles[from] + ((quantiles[to] - quantiles[from]) * (normalQuantile(level(rank)) - start)) / (end - start);
    from = to;
  }
  return quantiles;
}
