import { type Vector, dot, matrix } from "@tailfolio/core-linalg";
import { type Forecast, InputError, type Moments, ellipticalForecast, lazy } from "@tailfolio/core-plugin";
import { type Distribution, locationScale } from "@tailfolio/core-stats";
import { shapeOf, wideningOf } from "./shape.js";
import type { TrackRecord } from "./track-record.js";

/** `own`: each portfolio has the tails of its own errors. `common`: all have those of the equal-weight portfolio's. */
export type Tails = "own" | "common";

/** About how many parameters a model fits for one portfolio: a mean, a level, and how its variance moves. */
const PARAMETERS = 4;
/** The autocorrelation is shrunk to zero below this many standard errors (James and Stein's positive part). */
const EVIDENCE = 1;
const MOST_SHIFT = 0.4;

/** What the errors of the equal-weight portfolio say of all forecasts. */
export interface Calibration {
  readonly errors: Vector;
  /** Multiplies every standard deviation. */
  readonly scale: number;
  readonly autocorrelation: number;
}

/** @param reference The weights of the assets that count. */
export function calibrationOf(record: TrackRecord, reference: Vector): Calibration {
  const errors = record.errors(reference);
  const periods = errors.length;
  const squares = dot(errors, errors);
  // Errors in the sample are smaller than those to come, by Akaike's (1970) final prediction error.
  const optimism = (periods + PARAMETERS) / Math.max(periods - PARAMETERS, periods / 2);
  if (!(squares > 0)) return { errors, scale: Math.sqrt(optimism), autocorrelation: 0 };
  const seen = dot(errors.subarray(1), errors.subarray(0, -1)) / squares;
  return {
    errors,
    scale: wideningOf(errors) * Math.sqrt((optimism * squares) / periods),
    autocorrelation: seen === 0 ? 0 : seen * Math.max(1 - EVIDENCE ** 2 / (periods * seen * seen), 0),
  };
}

/** The law of a portfolio's next standardised error. */
export function shapeFor(
  record: TrackRecord,
  { errors: market, autocorrelation }: Calibration,
  weights: Vector,
): Distribution {
  const errors = record.errors(weights);
  // Autocorrelation moves the tails and not the mean, or one day's move would decide every objective that weighs returns.
  const exposure = dot(errors, market) / Math.sqrt(dot(errors, errors) * dot(market, market)) || 0;
  const shift = exposure * autocorrelation * market[market.length - 1];
  return shapeOf(errors, Math.min(Math.max(shift, -MOST_SHIFT), MOST_SHIFT));
}

/** A forecast's mean and scaled variance, with `shape` in place of its own law. */
export function reshaped({ mean, variance }: Distribution, scale: number, shape: Distribution): Distribution {
  if (Number.isFinite(variance)) return locationScale(shape, mean, scale * Math.sqrt(variance));
  throw new InputError("The estimator forecasts no finite variance, so its errors cannot be calibrated. Wrap another.");
}

/** It drops scenarios and co-moments, which are those of the tails that it replaces. */
export function calibratedForecast(
  inner: Forecast,
  record: TrackRecord,
  calibration: Calibration,
  tails: Tails,
): Forecast {
  const { assets } = inner;
  const { scale } = calibration;
  const times = (values: Vector): Vector => values.map((value) => scale * scale * value);
  const moments =
    inner.moments &&
    lazy((): Moments => {
      const { mean, covariance } = (inner as Required<Forecast>).moments();
      return { mean, covariance: matrix(covariance.rows, covariance.columns, times(covariance.data)) };
    });
  const factors =
    inner.factors &&
    lazy(() => {
      const view = (inner as Required<Forecast>).factors();
      const { rows, columns, data } = view.covariance;
      return { ...view, covariance: matrix(rows, columns, times(data)), specific: times(view.specific) };
    });
  const riskMatrix = inner.riskMatrix?.bind(inner);
  const withShape = (shapeAt: (weights: Vector) => Distribution): Forecast => ({
    assets,
    horizon: 1,
    portfolio: (weights) => reshaped(inner.portfolio(weights), scale, shapeAt(weights)),
    ...(moments && { moments }),
    ...(factors && { factors }),
    ...(riskMatrix && { riskMatrix }),
  });
  if (tails === "common") {
    const shape = lazy(() => shapeOf(calibration.errors));
    return { ...withShape(shape), ...(moments && { standardised: shape }) };
  }
  const withTailsOf = (weights: Vector): Forecast => {
    const shape = shapeFor(record, calibration, weights);
    if (moments && !factors && !riskMatrix) return ellipticalForecast(assets, moments, shape);
    return { ...withShape(() => shape), ...(moments && { standardised: () => shape }) };
  };
  return {
    ...withShape((weights) => shapeFor(record, calibration, weights)),
    around: withTailsOf,
    ...(moments && { withTailsOf }),
  };
}
