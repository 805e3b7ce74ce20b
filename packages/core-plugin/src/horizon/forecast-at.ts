// The one mechanism that carries any estimator's forecast to any horizon.
import { type Matrix, type Vector, matrix } from "@tailfolio/core-linalg";
import { deriveSeed, seededRandom } from "@tailfolio/core-stats";
import type { Context } from "../contract/context.js";
import type { Estimator, Fit, Paths } from "../contract/estimator.js";
import type { Forecast } from "../contract/forecast.js";
import { blaming, identify } from "../definitions/blame.js";
import { InputError, NotConvergedError } from "../errors.js";
import { informForecast } from "../informed-fit.js";
import type { Returns } from "../returns.js";
import { scenarioForecast } from "../views/scenario-forecast.js";
import { pathSource } from "./path-source.js";

export const MAX_HORIZON = 10_000;
const DEFAULT_PATHS = 10_000;
const FEWEST_PATHS = 100;
/** The most calls of `advance` that a default spends. */
const MOST_STEPS = 50_000;
/** The most values that a default draws, about ten seconds' work, and that any request may draw or keep. */
const [USUAL_DRAWS, MOST_DRAWS, MOST_OUTCOMES] = [2e8, 2e10, 1e8];
/** Paths come in batches of about this many values, so memory does not grow with the horizon. */
const BATCH_VALUES = 1 << 19;

export interface HorizonRequest {
  readonly estimator: Estimator;
  readonly fit: Fit;
  /** The returns that `fit` has seen last. */
  readonly window: Returns;
  /** In periods. Default: the fit's own. */
  readonly horizon?: number;
  /** How many paths to simulate, exactly. */
  readonly paths?: number;
  /** How many to simulate without `paths`, where that is affordable. Default 10,000. */
  readonly usualPaths?: number;
  readonly context: Context;
  /** Sees each batch, with every value compounded to the simple return from the start up to its period. */
  readonly watch?: (compounded: Paths) => void;
}

export interface HorizonForecast extends Forecast {
  /** How many paths it was simulated from. Absent if nothing was simulated. */
  readonly paths?: number;
  /** A portfolio's return on each path, where a fit simulates each portfolio's own and so has no scenarios. */
  outcomes?(weights: Vector): Vector;
}

export function checkHorizon(horizon: number): void {
  if (!Number.isInteger(horizon) || horizon < 1 || horizon > MAX_HORIZON)
    throw new InputError(`The horizon cannot be ${horizon}. Give a whole number of at most ${MAX_HORIZON} periods.`, {
      code: "bad-option",
      options: ["horizon"],
    });
}

/**
 * The forecast of the compounded simple return of a portfolio that is bought and held for `horizon` periods: the fit's
 * own if it has one, and otherwise simulated from `context.seed`.
 * @throws InputError if the estimator has another horizon of its own.
 */
export function forecastAt(request: HorizonRequest): HorizonForecast {
  const { estimator, fit, window, horizon } = request;
  if (horizon === undefined) return blaming(estimator, () => fit.forecast());
  checkHorizon(horizon);
  if (request.paths !== undefined) countPaths(request, horizon, false);
  return blaming(estimator, () => {
    const own = fit.forecast({ horizon, paths: request.paths });
    if (own.horizon === horizon) return own;
    if (own.horizon !== 1) {
      throw new InputError(
        `The horizon is ${horizon}, but ${identify(estimator)} forecasts ${own.horizon} periods. Set one horizon, not both.`,
        { code: "bad-option", options: ["horizon"] },
      );
    }
    const outcomes = simulateOutcomes(request, horizon);
    const forecast: HorizonForecast = {
      ...scenarioForecast(own.assets, outcomes),
      horizon,
      paths: outcomes.rows,
      scenarios: () => ({ returns: outcomes }),
      onePeriod: () => own,
    };
    return informForecast(forecast, { periodsPerYear: window.periodsPerYear, kind: "simple" });
  });
}

function countPaths(
  { paths, usualPaths = DEFAULT_PATHS, window }: HorizonRequest,
  horizon: number,
  stepwise: boolean,
): number {
  const n = window.assets.length;
  if (paths === undefined) {
    const affordable = Math.min(
      USUAL_DRAWS / (horizon * n),
      MOST_OUTCOMES / 10 / n,
      stepwise ? MOST_STEPS / horizon : Infinity,
    );
    return Math.min(usualPaths, Math.max(1000, 1000 * Math.floor(affordable / 1000)));
  }
  const most = Math.floor(Math.min(MOST_DRAWS / (horizon * n), MOST_OUTCOMES / n));
  if (Number.isInteger(paths) && paths >= FEWEST_PATHS && paths <= most) return paths;
  throw new InputError(
    `Cannot simulate ${paths} paths of ${n} assets over ${horizon} periods. Give a whole number from ${FEWEST_PATHS} to ${most}.`,
    { code: "bad-option", options: ["paths"] },
  );
}

/** Paths by assets: the simple returns over the horizon, under the fit's own dynamics whatever its forecast offers. */
export function simulateOutcomes(request: HorizonRequest, horizon: number): Matrix {
  const { estimator, fit, window, context, watch } = request;
  const n = window.assets.length;
  const source = pathSource(fit, window, context);
  const outcomes = matrix(countPaths(request, horizon, source.stepwise), n);
  const random = seededRandom(deriveSeed(context.seed, "paths"));
  const batchSize = Math.max(Math.floor(BATCH_VALUES / (horizon * n)), 1);
  const compounded = new Float64Array(Math.min(batchSize, outcomes.rows) * horizon * n);
  for (let done = 0; done < outcomes.rows; done += batchSize) {
    const count = Math.min(batchSize, outcomes.rows - done);
    const { data } = source.draw(horizon, count, random);
    if (data?.length !== count * horizon * n)
      throw new RangeError(`its paths must hold ${count} by ${horizon} by ${n} values.`);
    compound(data, compounded, horizon, n, window.kind === "log");
    for (let path = 0; path < count; path++) {
      const last = ((path + 1) * horizon - 1) * n;
      for (let j = 0; j < n; j++) outcomes.data[(done + path) * n + j] = compounded[last + j];
    }
    watch?.({ count, horizon, data: compounded.subarray(0, data.length) });
  }
  const wild = outcomes.data.findIndex((value) => !Number.isFinite(value));
  if (wild < 0) return outcomes;
  throw new NotConvergedError(
    `Under ${identify(estimator)}, a simulated path of ${window.assets[wild % n]} is not finite within ${horizon} periods. Use a shorter horizon or another estimator.`,
    { code: "forecast-explodes", options: ["horizon", "estimator"] },
  );
}

/** A price that reaches zero stays there. */
function compound(returns: Float64Array, out: Float64Array, horizon: number, n: number, isLog: boolean): void {
  for (let start = 0; start < returns.length; start += horizon * n) {
    for (let k = start, end = start + horizon * n; k < end; k++) {
      const growth = isLog ? Math.exp(returns[k]) : Math.max(1 + returns[k], 0);
      out[k] = (k < start + n ? growth : (1 + out[k - n]) * growth) - 1;
    }
  }
}
