// What every fit gets from its window, whoever wrote the estimator: side data, the data's frequency, and a guard on weights.
import type { DecisionContext } from "./contract/context.js";
import type { Estimator, Fit, FitContext } from "./contract/estimator.js";
import type { Forecast } from "./contract/forecast.js";
import { InputError } from "./errors.js";
import type { Returns } from "./returns.js";
import { warn } from "./warn.js";

type Sampling = Pick<Returns, "periodsPerYear" | "kind">;

/** Registered symbols, since a plugin may carry its own copy of this package. A spread of a forecast keeps them. */
const SAMPLING: unique symbol = Symbol.for("tailfolio.sampling");
const INFORMED: unique symbol = Symbol.for("tailfolio.informed");
/** `INFORMED` holds the method that was put in, so that a copy with another method is informed anew. */
type Marked = { [SAMPLING]?: Sampling; [INFORMED]?: unknown };

const DEFAULT_PERIODS_PER_YEAR = 252;

/** Runs `fit` with a context that has the window's side data. The fit is changed in place, so it keeps its identity. */
export function informedFit(
  estimator: Estimator,
  returns: Returns,
  context: FitContext,
  fit: (context: FitContext) => Fit,
): Fit {
  const { side = {}, periodsPerYear, kind } = returns;
  const missing = estimator.sideData?.find((name) => !Object.hasOwn(side, name));
  if (missing !== undefined) {
    throw new InputError(
      `The estimator needs the side data "${missing}". Give it with --side ${missing}=FILE, or with --side-levels if its values are to be used as they stand (side and sideLevels in the library).`,
    );
  }
  const fitted = fit({ ...context, side: (name) => (Object.hasOwn(side, name) ? side[name] : undefined) });
  return informFit(fitted, { periodsPerYear, kind });
}

/**
 * A frozen fit is left as it is. This runs in every period of a backtest, so it assigns functions that were named first:
 * V8 puts one that is written in the assignment among the long-lived objects, where it keeps the whole fit alive.
 */
export function informFit(fit: Fit, sampling: Sampling): Fit {
  if (typeof fit?.forecast !== "function" || (fit as Marked)[INFORMED] === fit.forecast) return fit;
  const { forecast, advance } = fit;
  const informed: Fit["forecast"] = (options) => informForecast(forecast.call(fit, options), sampling);
  const advanced: Fit["advance"] = advance && ((newRows) => informFit(advance.call(fit, newRows), sampling));
  try {
    fit.forecast = informed;
    if (advanced) fit.advance = advanced;
    (fit as Marked)[INFORMED] = fit.forecast;
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
  }
  return fit;
}

export function informForecast(forecast: Forecast, sampling: Sampling): Forecast {
  if (typeof forecast?.portfolio !== "function" || (forecast as Marked)[INFORMED] === forecast.portfolio)
    return forecast;
  const { portfolio, assets } = forecast;
  const guarded: Forecast["portfolio"] = (weights) => {
    if (weights?.length === assets.length) return portfolio.call(forecast, weights);
    throw new InputError(
      `The forecast has ${assets.length} assets, but got ${weights?.length ?? "no list of"} weights. Give one for each, in the order of its assets.`,
    );
  };
  try {
    (forecast as Marked)[SAMPLING] = forecast.horizon > 1 ? { ...sampling, kind: "simple" } : sampling;
    (forecast as Marked)[INFORMED] = forecast.portfolio = guarded;
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
  }
  return forecast;
}

/** The frequency and kind of the returns behind a forecast, if it came from an estimator's fit. */
export function samplingOf(forecast: Forecast): Sampling | undefined {
  return (forecast as Marked)[SAMPLING];
}

/** The context with what the data says. A caller who set another frequency than the default keeps it, with a warning. */
export function informedContext(forecast: Forecast, context: DecisionContext): DecisionContext {
  const sampling = samplingOf(forecast);
  if (!sampling) return context;
  const chosen = context.periodsPerYear !== DEFAULT_PERIODS_PER_YEAR;
  if (chosen && context.periodsPerYear !== sampling.periodsPerYear) {
    warn(
      `The context has ${context.periodsPerYear} periods a year, but the returns have ${sampling.periodsPerYear}. The context's number is used; leave it out to use the data's.`,
    );
  }
  const { periodsPerYear } = chosen || !(sampling.periodsPerYear > 0) ? context : sampling;
  return { ...context, periodsPerYear, returnKind: context.returnKind ?? sampling.kind };
}
