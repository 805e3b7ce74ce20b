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
type Marked = { [SAMPLING]?: Sampling; [INFORMED]?: object };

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

/** Whether the object can be changed and has not been yet. A copy of a changed one has not. */
function claim(target: object): boolean {
  if (!Object.isExtensible(target) || (target as Marked)[INFORMED] === target) return false;
  Object.defineProperty(target, INFORMED, { value: target });
  return true;
}

export function informFit(fit: Fit, sampling: Sampling): Fit {
  if (typeof fit?.forecast !== "function" || !claim(fit)) return fit;
  const { forecast, advance } = fit;
  const informed: Fit = { forecast: (options) => informForecast(forecast.call(fit, options), sampling) };
  if (advance) informed.advance = (newRows) => informFit(advance.call(fit, newRows), sampling);
  for (const [key, method] of Object.entries(informed)) Reflect.set(fit, key, method);
  return fit;
}

export function informForecast(forecast: Forecast, sampling: Sampling): Forecast {
  if (typeof forecast?.portfolio !== "function" || !claim(forecast)) return forecast;
  const { portfolio, assets } = forecast;
  const guarded: Forecast["portfolio"] = (weights) => {
    if (weights?.length === assets.length) return portfolio.call(forecast, weights);
    throw new InputError(
      `The forecast has ${assets.length} assets, but got ${weights?.length ?? "no list of"} weights. Give one for each, in the order of its assets.`,
    );
  };
  Reflect.set(forecast, "portfolio", guarded);
  (forecast as Marked)[SAMPLING] = forecast.horizon > 1 ? { ...sampling, kind: "simple" } : sampling;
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
