import { type Vector, filled, sum } from "@tailfolio/core-linalg";
import {
  type Estimator,
  type Fit,
  type FitContext,
  InputError,
  type Json,
  type Paths,
  type Returns,
  blaming,
  lazy,
  meansOf,
} from "@tailfolio/core-plugin";
import type { Random } from "@tailfolio/core-stats";
import { splitAtFit } from "../covariance/saved-window.js";
import { type Calibration, type Tails, calibratedForecast, calibrationOf, reshaped, shapeFor } from "./calibration.js";
import { shapeOf } from "./shape.js";
import { type TrackRecord, onePeriodOf, trackRecordOf } from "./track-record.js";

/** What a calibrated fit shares with those advanced from it. */
interface Origin {
  readonly fit: Fit;
  readonly periods: number;
  readonly tails: Tails;
  /** The portfolio whose errors set the level of all: equal weights in the assets that count. */
  readonly reference: Vector;
}

function originOf(fit: Fit, { values }: Returns, tails: Tails, context: FitContext): Origin {
  const { relevance = filled(values.columns, 1) } = context;
  const total = sum(relevance);
  return { fit, periods: values.rows, tails, reference: relevance.map((share) => share / total) };
}

/** The wrapped estimator's fit behind each calibrated one, for warm starts. */
const innerFits = /* @__PURE__ */ new WeakMap<Fit, Fit>();

export function fitCalibrated(estimator: Estimator, tails: Tails, returns: Returns, context: FitContext): Fit {
  const previous = context.previous && innerFits.get(context.previous);
  const fit = blaming(estimator, () => estimator.fit(returns, { ...context, previous }));
  if (onePeriodOf(fit).horizon !== 1)
    throw new InputError(
      "Only forecasts of one period can be calibrated. Wrap another estimator, and give the horizon outside it.",
      { options: ["horizon"] },
    );
  return calibratedFit(originOf(fit, returns, tails, context), trackRecordOf(fit, returns));
}

/** The state is that of the first fit. The rows since are played again, which brings back the errors made on them. */
export function restoreCalibrated(
  estimator: Estimator,
  tails: Tails,
  state: Json,
  seen: Returns,
  context: FitContext,
): Fit {
  const [window, later] = splitAtFit(state, seen);
  const { inner = null } = state as Readonly<Record<string, Json>>;
  const own = { ...context, side: (name: string) => window.side?.[name] };
  const fit = blaming(estimator, () =>
    estimator.restore && inner !== null ? estimator.restore(inner, window, own) : estimator.fit(window, own),
  );
  const record = trackRecordOf(fit, window);
  const latest = later.values.rows > 0 ? record.advance?.(later) : record;
  return calibratedFit(originOf(fit, window, tails, context), latest ?? record);
}

function calibratedFit(origin: Origin, record: TrackRecord): Fit {
  const { fit: inner, advance } = record;
  const { tails } = origin;
  const next = lazy(() => onePeriodOf(inner));
  const calibration = lazy(() => calibrationOf(record, origin.reference));
  const fit: Fit = {
    forecast: lazy(() => calibratedForecast(next(), record, calibration(), tails)),
    state: () => ({ periods: origin.periods, inner: origin.fit.state?.() ?? null }),
    summary() {
      const { converged = true, parameters = {}, ...rest } = inner.summary?.() ?? {};
      const { scale, autocorrelation } = calibration();
      return { ...rest, converged, parameters: { scale, autocorrelation, ...parameters } };
    },
  };
  if (advance) fit.advance = (newRows) => calibratedFit(origin, advance(newRows));
  const { paths, inSample, inSampleForecasts, dependence } = inner;
  const steady = (): Calibration => ({ ...calibration(), autocorrelation: 0 });
  if (paths) {
    fit.paths = (horizon: number, count: number, random: Random): Paths =>
      scalePaths(paths.call(inner, horizon, count, random), meansOf(next()), calibration().scale);
  }
  if (inSample) {
    fit.inSample = (weights, periods) => {
      const { errors, scale } = calibration();
      const shape = tails === "own" ? shapeFor(record, steady(), weights) : shapeOf(errors);
      return inSample.call(inner, weights, periods).map((law) => reshaped(law, scale, shape));
    };
  }
  if (inSampleForecasts) {
    fit.inSampleForecasts = function* (periods) {
      for (const past of inSampleForecasts.call(inner, periods))
        yield calibratedForecast(past, record, steady(), tails);
    };
  }
  // Calibration leaves the correlations alone. The report's density is the wrapped model's own.
  if (dependence) fit.dependence = (weights) => dependence.call(inner, weights);
  if (inner.standardisedErrors)
    fit.standardisedErrors = (weights) => record.errors(weights).map((error) => error / calibration().scale);
  innerFits.set(fit, inner);
  return fit;
}

function scalePaths(paths: Paths, means: Vector, scale: number): Paths {
  const { data } = paths;
  for (let at = 0; at < data.length; at += means.length)
    for (let j = 0; j < means.length; j++) data[at + j] = means[j] + scale * (data[at + j] - means[j]);
  return paths;
}
