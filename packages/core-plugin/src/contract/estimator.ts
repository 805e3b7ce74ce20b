import type { Vector } from "@tailfolio/core-linalg";
import type { Distribution, Random } from "@tailfolio/core-stats";
import type { SpecLike } from "../definitions/spec.js";
import type { DependenceReport } from "../results/dependence.js";
import type { Returns } from "../returns.js";
import type { Context } from "./context.js";
import type { Forecast } from "./forecast.js";

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

export interface Estimator {
  /** The names of the side data without which it cannot be fitted. */
  readonly sideData?: readonly string[];
  /** The most assets that it can serve. Default 10,000, where one matrix of assets by assets takes 800 MB. */
  readonly maxAssets?: number;
  /** It learns from all the assets together, and heeds `FitContext.relevance`. So it is fitted again when that changes. */
  readonly poolsAssets?: boolean;
  /**
   * The risk of a portfolio that is chosen by its forecast is to be corrected for the optimiser's luck. For that, the
   * engine fits it this many times more, at least 2, each time without one in so many rows of the window.
   */
  readonly crossValidationFolds?: number;
  /** Refuses at once, with an `InputError`, a window of this size that could never be fitted. */
  check?(periods: number, assets: number): void;
  /** `returns` is finite, has no constant asset, and has passed `check`. */
  fit(returns: Returns, context: FitContext): Fit;
  /** The fit whose `state` this is, with no estimation. `window` holds every row that it had seen. */
  restore?(state: Json, window: Returns, context: FitContext): Fit;
}

export interface FitContext extends Context {
  /** This estimator's fit to an earlier window of the same assets, as a warm start. */
  readonly previous?: Fit;
  /** The rows are some of those of `previous`. Parameters that all assets share may be taken from it, to save time. */
  readonly keepsParameters?: boolean;
  /** Factors, a benchmark or regressors, with the window's rows and no later ones. An estimator is always given it. */
  side?(name: string): Returns | undefined;
  /**
   * Where the forecast is for one known portfolio: how much each asset may shape what the assets share, such as a market
   * factor. It is 1 for a holding and 0 for a column that is not held, which must then leave the others' forecast alone.
   */
  readonly relevance?: Vector;
  /** Another estimator by name, if a loaded plugin has it. */
  find?(spec: SpecLike): Estimator | undefined;
}

export interface ForecastOptions {
  /** The periods over which the portfolio is bought and held. A fit that has no such forecast of its own ignores it. */
  readonly horizon?: number;
  /** How many paths to use, if the fit simulates that horizon itself. */
  readonly paths?: number;
}

/** Simulated returns of the coming periods, of the same kind as the window's. */
export interface Paths {
  readonly count: number;
  readonly horizon: number;
  /** Asset `j` in period `t` of path `p` is at `(p * horizon + t) * assets + j`. */
  readonly data: Float64Array;
}

/** An estimator's fit to one window. It never changes. */
export interface Fit {
  /** The next period's, unless the model has a horizon of its own. The engine derives others from `paths` or `advance`. */
  forecast(options?: ForecastOptions): Forecast;
  /** `count` independent paths under the model's own dynamics. The engine asks in batches, with one stream. */
  paths?(horizon: number, count: number, random: Random): Paths;
  /** What `Estimator.restore` needs besides the window. */
  state?(): Json;
  /**
   * The fit after the periods that follow, with its parameters kept. A backtest calls it every period, so it
   * should be cheap. Without it, the estimator is fitted again on the window moved forward.
   */
  advance?(newRows: Returns): Fit;
  summary?(): FitSummary;
  /** How the window's correlations moved, for the report. */
  dependence?(weights: Vector): DependenceReport | undefined;
  /** A portfolio's one-step forecast for each of the window's last `periods` periods, with parameters from all of it. */
  inSample?(weights: Vector, periods: number): Distribution[];
  /** As `inSample`, with each period's whole forecast. */
  inSampleForecasts?(periods: number): Iterable<Forecast>;
  /**
   * A portfolio's returns less the means of `inSample`, over its standard deviations, where that is much cheaper than a
   * law for each period. They cover as many periods as were fitted, and end with the last row seen, also after `advance`.
   */
  standardisedErrors?(weights: Vector): Vector;
}

export interface FitSummary {
  readonly converged: boolean;
  readonly parameters: Readonly<Record<string, number>>;
  readonly logLikelihood?: number;
  readonly standardErrors?: Readonly<Record<string, number>>;
  /** The parameters that ended on a bound of their range. */
  readonly onBound?: readonly string[];
}

/** Expected returns, to replace those of any estimator. */
export interface MeanModel {
  /** Each asset's expected return over the forecast's horizon. */
  estimate(returns: Returns, forecast: Forecast, context: Context & { readonly riskFree: number }): Vector;
}
