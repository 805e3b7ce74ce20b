import { type Vector, dot, multiplyVector, row } from "@tailfolio/core-linalg";
import { type Fit, type Forecast, type Returns, sliceReturns } from "@tailfolio/core-plugin";
import type { Distribution } from "@tailfolio/core-stats";

/** A fit, and the errors that its one-step forecasts of any portfolio made in a window of the latest periods. */
export interface TrackRecord {
  readonly fit: Fit;
  errors(weights: Vector): Vector;
  /** Absent if the fit cannot advance. */
  advance?(newRows: Returns): TrackRecord;
}

export function trackRecordOf(fit: Fit, window: Returns): TrackRecord {
  if (fit.standardisedErrors) return ownRecord(fit);
  const inSample = (weights: Vector): Vector => {
    const returns = multiplyVector(window.values, weights);
    // A model with no forecasts of the past is judged by today's.
    const laws = fit.inSample?.(weights, returns.length) ?? [onePeriodOf(fit).portfolio(weights)];
    return returns.map((value, t) => standardise(value, laws[t] ?? laws[0]));
  };
  return growingRecord(fit, inSample, [], window.values.rows);
}

function ownRecord(fit: Fit): TrackRecord {
  const { advance } = fit;
  return {
    fit,
    errors: (weights) => (fit as Required<Fit>).standardisedErrors(weights),
    advance: advance && ((newRows) => ownRecord(advance.call(fit, newRows))),
  };
}

/** A period after the fitted window, with the forecast that was made for it. */
type Outcome = readonly [forecast: Forecast, returns: Vector];

function growingRecord(
  fit: Fit,
  inSample: (weights: Vector) => Vector,
  later: readonly Outcome[],
  length: number,
): TrackRecord {
  const advance = (newRows: Returns): TrackRecord => {
    let current = fit;
    const outcomes = [...later];
    for (let t = 0; t < newRows.values.rows; t++) {
      outcomes.push([onePeriodOf(current), row(newRows.values, t).slice()]);
      current = (current as Required<Fit>).advance(sliceReturns(newRows, t, t + 1));
    }
    return growingRecord(current, inSample, outcomes.slice(-length), length);
  };
  return {
    fit,
    errors(weights) {
      const errors = new Float64Array(length);
      const kept = length - later.length;
      if (kept > 0) errors.set(inSample(weights).subarray(later.length));
      later.forEach(
        ([forecast, returns], t) =>
          (errors[kept + t] = standardise(dot(returns, weights), forecast.portfolio(weights))),
      );
      return errors;
    },
    advance: fit.advance && advance,
  };
}

export function onePeriodOf(fit: Fit): Forecast {
  const forecast = fit.forecast();
  return forecast.horizon === 1 ? forecast : (forecast.onePeriod?.() ?? forecast);
}

function standardise(value: number, { mean, variance }: Distribution): number {
  return variance > 0 ? (value - mean) / Math.sqrt(variance) : 0;
}
