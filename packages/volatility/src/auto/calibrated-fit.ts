import type { Vector } from "@tailfolio/core-linalg";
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
import { type Tails, calibratedForecast, calibrationOf, reshaped, shapeFor } from "./calibration.js";
import { shapeOf } from "./shape.js";
import { type TrackRecord, onePeriodOf, trackRecordOf } from "./track-record.js";

/** What a calibrated fit shares with those advanced from it. */
interface Origin {
  readonly fit: Fit;
  readonly periods: number;
  readonly tails: Tails;
}

/** The wrapped estimator's fit behind each calibrated one, for warm starts. */
const innerFits = /* @__PURE__ */ new WeakMap<Fit, Fit>();

export function fitCalibrated(estimator: Estimator, tails: Tails, returns: Returns, context: FitContext): Fit {
  const previous = context.previous && innerFits.get(context.previous);
  const fit = blaming(estimator, () => estimator.fit(returns, { ...context, previous }));
  if (onePeriodOf(fit).horizon !== 1)
    throw new InputError("Only forecasts of one period can be calibrated. Wrap another estimator, and give --horizon.");
  return calibratedFit({ fit, periods: returns.values.rows, tails }, trackRecordOf(fit, returns));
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
  return calibratedFit({ fit, periods: window.values.rows, tails }, latest ?? record);
}

function calibratedFit(origin: Origin, record: TrackRecord): Fit {
  const { fit: inner, advance } = record;
  const { tails } = origin;
  const next = lazy(() => onePeriodOf(inner));
  const calibration = lazy(() => calibrationOf(record, next().assets.length));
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
  const { paths, inSample } = inner;
  if (paths) {
    fit.paths = (horizon: number, count: number, random: Random): Paths =>
      scalePaths(paths.call(inner, horizon, count, random), meansOf(next()), calibration().scale);
  }
  if (inSample) {
    fit.inSample = (weights, periods) => {
      const steady = { ...calibration(), autocorrelation: 0 };
      const shape = tails === "own" ? shapeFor(record, steady, weights) : shapeOf(steady.errors);
      return inSample.call(inner, weights, periods).map((law) => reshaped(law, steady.scale, shape));
    };
  }
  innerFits.set(fit, inner);
  return fit;
}

function scalePaths(paths: Paths, means: Vector, scale: number): Paths {
  const { data } = paths;
  for (let at = 0; at < data.length; at += means.length)
    for (let j = 0; j < means.length; j++) data[at + j] = means[j] + scale * (data[at + j] - means[j]);
  return paths;
}
