import type { Matrix, Vector } from "@tailfolio/core-linalg";
import type { Distribution, Random } from "@tailfolio/core-stats";
import type { Returns } from "../returns.js";
import type { Json } from "./estimator.js";
import type { ParameterValues } from "./model-parameter.js";

export type { ModelParameter, ParameterValues } from "./model-parameter.js";

/** A model of one series of returns. It answers in the units of the series it is given. */
export interface SeriesModel {
  readonly minObservations: number;
  /** The names of the side data without which it cannot be fitted. */
  readonly sideData?: readonly string[];
  /** Refuses a series that is too short, constant or not finite with an `InputError`. */
  fit(series: Vector, options?: SeriesFitOptions): SeriesFit;
  /** The fit whose `state` this is, with no estimation. `series` holds every return that it had seen. */
  restore?(state: Json, series: Vector, options?: SeriesFitOptions): SeriesFit;
  /** The one-step form at given parameters. Only a model that has this can be carried by a Markov chain. */
  dynamics?(parameters: ParameterValues): Dynamics;
}

export interface SeriesFitOptions {
  /** The series' name, for messages. */
  readonly name?: string;
  /** This model's fit to a similar series, as a warm start. */
  readonly previous?: SeriesFit;
  /** Side data by name, with a row for each return. */
  readonly side?: Returns["side"];
}

/** A series model's fit. It never changes. */
export interface SeriesFit {
  readonly parameters: ParameterValues;
  /** How many of the parameters were estimated, for information criteria. All of them if absent. */
  readonly estimated?: number;
  readonly observations: number;
  readonly converged: boolean;
  /** The estimated parameters that ended on a bound, or on a limit such as that of stationarity. */
  readonly onBound?: readonly string[];
  readonly logLikelihood: number;
  /** The conditional mean of each period of the series. */
  readonly means: Vector;
  /** The conditional variance of each period of the series. */
  readonly variances: Vector;
  /** The share of a shock to the variance that is left after one period. */
  readonly persistence?: number;
  /** The conditional distribution of period `t` of the series. */
  distributionAt(t: number): Distribution;
  /** The distribution of the next period. */
  forecast(): Distribution;
  /** The mean and variance of each of the next `horizon` periods. */
  forecastPath(horizon: number): { readonly means: Vector; readonly variances: Vector };
  /** The fit after further periods, with its parameters kept. `side` has their rows of any side data. */
  advance(newValues: Vector, side?: Returns["side"]): SeriesFit;
  /** One path of the next `periods` periods. */
  simulate(periods: number, random: Random): Vector;
  /** A parameter has no entry where its standard error does not exist, as on a bound. */
  standardErrors?(): { readonly hessian: ParameterValues; readonly robust: ParameterValues };
  /** What `SeriesModel.restore` needs besides the series. */
  state?(): Json;
  /** Refuses with an `InputError` where the coming variance is not the whole state. */
  dynamics?(): Dynamics;
  /** For many paths of `horizon` periods. Without it they are stepped by `advance`, which is far slower. */
  walker?(horizon: number): SeriesWalker;
  /** The slope of each period's log-likelihood in each parameter that is estimated and off its bounds. */
  scores?(): { readonly names: readonly string[]; readonly values: Matrix };
  /** The variance that follows each of these residuals, from a period whose variance is `variance`. */
  newsImpact?(residuals: Vector, variance: number): Vector;
}

/** A fit that moves in place along a simulated path. */
export interface SeriesWalker {
  /** Of the coming period. */
  readonly mean: number;
  readonly variance: number;
  /** The law of the standardised return, if it is the same in every period. */
  readonly innovations?: Distribution;
  /** A return of the coming period, from the model's own law. */
  draw(random: Random): number;
  /** Moves past a period with this return. `random` draws whatever else the period brings. */
  observe(value: number, random: Random): void;
  /** Goes back to the end of the series. */
  restart(): void;
}

/** A model whose whole state is the coming variance h: the return is mean + sqrt(h) z. */
export interface Dynamics {
  readonly mean: number;
  /** The law of z, with mean 0 and variance 1. */
  readonly innovations: Distribution;
  readonly persistence: number;
  /** Where the expected h settles (for EGARCH ln h, for APARCH s^delta), as a variance. Infinite if it does not. */
  readonly longRunVariance: number;
  /** The variance that follows a period with this variance and innovation. */
  nextVariance(variance: number, innovation: number): number;
}
