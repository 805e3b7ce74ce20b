import type { Vector } from "@tailfolio/core-linalg";
import type { Distribution } from "@tailfolio/core-stats";
import type { Returns } from "../returns.js";
import type { Context } from "./context.js";
import type { Forecast } from "./forecast.js";

export interface Estimator {
  /** Refuses at once, with an `InputError`, a window of this size that could never be fitted. */
  check?(periods: number, assets: number): void;
  /** `returns` is finite, has no constant asset, and has passed `check`. */
  fit(returns: Returns, context: FitContext): Fit;
}

export interface FitContext extends Context {
  /** This estimator's fit to an earlier window of the same assets, as a warm start. */
  readonly previous?: Fit;
}

/** An estimator's fit to one window. It never changes. */
export interface Fit {
  forecast(): Forecast;
  /**
   * The fit after the periods that follow, with its parameters kept. A backtest calls it every period, so it
   * should be cheap. Without it, the estimator is fitted again on the window moved forward.
   */
  advance?(newRows: Returns): Fit;
  summary?(): FitSummary;
  /** A portfolio's one-step forecast for each of the window's last `periods` periods, with parameters from all of it. */
  inSample?(weights: Vector, periods: number): Distribution[];
}

export interface FitSummary {
  readonly converged: boolean;
  readonly parameters: Readonly<Record<string, number>>;
  readonly logLikelihood?: number;
  readonly standardErrors?: Readonly<Record<string, number>>;
}

/** Expected returns, to replace those of any estimator. */
export interface MeanModel {
  /** Each asset's expected return over the forecast's horizon. */
  estimate(returns: Returns, forecast: Forecast, context: Context & { readonly riskFree: number }): Vector;
}
