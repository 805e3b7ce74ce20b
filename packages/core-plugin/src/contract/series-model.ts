import type { Vector } from "@tailfolio/core-linalg";
import type { Distribution, Random } from "@tailfolio/core-stats";

/** A model of one series of returns. It answers in the units of the series it is given. */
export interface SeriesModel {
  readonly minObservations: number;
  /** Refuses a series that is too short, constant or not finite with an `InputError`. */
  fit(series: Vector, options?: SeriesFitOptions): SeriesFit;
}

export interface SeriesFitOptions {
  /** The series' name, for messages. */
  readonly name?: string;
  /** This model's fit to a similar series, as a warm start. */
  readonly previous?: SeriesFit;
}

export type ParameterValues = Readonly<Record<string, number>>;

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
  /** The fit after further periods, with its parameters kept. */
  advance(newValues: Vector): SeriesFit;
  /** One path of the next `periods` periods. */
  simulate(periods: number, random: Random): Vector;
  /** A parameter has no entry where its standard error does not exist, as on a bound. */
  standardErrors?(): { readonly hessian: ParameterValues; readonly robust: ParameterValues };
}
