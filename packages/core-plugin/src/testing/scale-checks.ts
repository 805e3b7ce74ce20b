// An estimator answers in the unit and for the period of the returns that it was given.
import { type Vector, dot, multiplyVector } from "@tailfolio/core-linalg";
import { type Distribution, empirical, mean, seededRandom, standardDeviation } from "@tailfolio/core-stats";
import type { Fit } from "../contract/estimator.js";
import type { Forecast } from "../contract/forecast.js";
import type { Returns } from "../returns.js";
import { demand, demandClose, demandSame } from "./check.js";
import { spreadOf } from "./distribution-checks.js";

/** Under the root of 12, so that annualised monthly figures fail too. */
const LEEWAY = 2.5;
/** The 90% range of a normal law, in standard deviations. */
const NORMAL_SPREAD = 3.29;
const RECENT_ROWS = [10, 25, 75, Infinity];
const PATHS = 4000;

function likelyCause(ratio: number, periodsPerYear: number): string {
  const isNear = (factor: number): boolean => Math.abs(Math.log(ratio / factor)) < Math.log(2);
  if (isNear(100)) return " Is it in per cent? Returns are decimals.";
  if (isNear(Math.sqrt(periodsPerYear)) || isNear(periodsPerYear))
    return " Is it annualised? A forecast covers its own horizon.";
  return " A forecast is in decimal returns, over its own horizon.";
}

/** The forecast's spread and mean must be of the size of the portfolio's own past, recent or whole. */
export function demandScale(what: string, forecast: Forecast, returns: Returns, weights: Vector): void {
  const history = multiplyVector(returns.values, weights);
  const root = Math.sqrt(forecast.horizon);
  const seen = RECENT_ROWS.map((rows) => root * standardDeviation(history.subarray(-Math.min(rows, history.length))));
  const usual = seen[seen.length - 1];
  const law = forecast.portfolio(weights);
  const deviation = spreadOf(law) / NORMAL_SPREAD;
  demand(
    deviation <= LEEWAY * Math.max(...seen) && deviation >= Math.min(...seen) / LEEWAY,
    `${what} has ${(deviation / usual).toPrecision(3)} times the volatility of the returns.${likelyCause(deviation / usual, returns.periodsPerYear)}`,
  );
  const drift = forecast.horizon * mean(history);
  demand(
    Math.abs(law.mean) <= Math.abs(drift) + Math.max(...seen),
    `${what} has the mean ${law.mean}, where the returns have ${drift}.${likelyCause(Math.abs(law.mean / drift), returns.periodsPerYear)}`,
  );
}

/** Paths repeat from a seed, and their first period is the forecast of that period. */
export function demandPaths(fit: Fit, weights: Vector): void {
  if (!fit.paths) return;
  const [horizon, n] = [3, weights.length];
  const { data } = fit.paths(horizon, PATHS, seededRandom(1));
  demand(
    data?.length === PATHS * horizon * n && data.every(Number.isFinite),
    "Paths hold count by horizon by assets finite values.",
  );
  const kept = data.slice();
  demandSame("The same random stream gave other paths.", fit.paths(horizon, PATHS, seededRandom(1)).data, kept);
  const inPeriod = (t: number): Distribution =>
    empirical(
      Float64Array.from({ length: PATHS }, (_, p) =>
        dot(weights, kept.subarray((p * horizon + t) * n, (p * horizon + t + 1) * n)),
      ),
    );
  const own = fit.forecast();
  const wanted = (own.horizon === 1 ? own : own.onePeriod?.())?.portfolio(weights);
  if (!wanted) return;
  const spread = spreadOf(wanted);
  demandClose("The spread of the paths' first period", spreadOf(inPeriod(0)), spread, 0.2);
  demandClose("The mean of the paths' first period", inPeriod(0).mean, wanted.mean, 0.05, spread);
  demand(
    Math.abs(Math.log(spreadOf(inPeriod(2)) / spread)) < Math.log(1.45),
    "The paths' third period is not of the size of the first. Give each period's own return, not the compounded one.",
  );
}
