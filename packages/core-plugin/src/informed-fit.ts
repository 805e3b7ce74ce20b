// What every fit gets from its window, whoever wrote the estimator: side data, the data's frequency, and a guard on weights.
import type { DecisionContext } from "./contract/context.js";
import type { Estimator, Fit, FitContext } from "./contract/estimator.js";
import type { Forecast, Sampling } from "./contract/forecast.js";
import { InputError } from "./errors.js";
import { membersOf } from "./members.js";
import type { Returns } from "./returns.js";
import { warn } from "./warn.js";

/** What a stand-in was made from. The symbol is registered, since a plugin may carry its own copy of this package. */
const ORIGINAL: unique symbol = Symbol.for("tailfolio.original");
type StandIn<Value> = Value & { readonly [ORIGINAL]?: Value };

/** Derived views are cached by forecast, so one forecast must always get the same stand-in. */
const standIns = /* @__PURE__ */ new WeakMap<Forecast, Forecast>();

/** Runs `fit` with a context that has the window's side data. As `previous`, the estimator gets back its own fit. */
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
      `The estimator needs the side data "${missing}". Give it as returns, or as levels if its values are to be used as they stand.`,
      { code: "side-data", options: ["side", "sideLevels"] },
    );
  }
  const previous = (context.previous as StandIn<Fit> | undefined)?.[ORIGINAL] ?? context.previous;
  const fitted = fit({ ...context, previous, side: (name) => (Object.hasOwn(side, name) ? side[name] : undefined) });
  return informFit(fitted, { periodsPerYear, kind });
}

/** An object with every member of `original` but those replaced. The original is not touched, and may be frozen. */
function standIn<Value extends object>(original: Value, replaced: Partial<Value>): Value {
  const copy = Object.assign(membersOf(original), replaced);
  // Not enumerable, so that a spread with other methods is informed anew.
  return Object.defineProperty(copy, ORIGINAL, { value: original });
}

/** The fit with forecasts that know their `sampling`, and refuse the wrong number of weights. */
export function informFit(fit: Fit, sampling: Sampling): Fit {
  if (typeof fit?.forecast !== "function" || Object.hasOwn(fit, ORIGINAL)) return fit;
  const { advance } = fit;
  const forecast: Fit["forecast"] = (options) => informForecast(fit.forecast(options), sampling);
  const advanced: Fit["advance"] = advance && ((newRows) => informFit(advance.call(fit, newRows), sampling));
  return standIn(fit, advanced ? { forecast, advance: advanced } : { forecast });
}

export function informForecast(forecast: Forecast, sampling: Sampling): Forecast {
  if (typeof forecast?.portfolio !== "function" || Object.hasOwn(forecast, ORIGINAL)) return forecast;
  const known = standIns.get(forecast);
  if (known) return known;
  const { assets, horizon } = forecast;
  const portfolio: Forecast["portfolio"] = (weights) => {
    if (weights?.length === assets.length) return forecast.portfolio(weights);
    throw new InputError(
      `The forecast has ${assets.length} assets, but got ${weights?.length ?? "no list of"} weights. Give one for each, in the order of its assets.`,
      { code: "bad-argument" },
    );
  };
  const informed = standIn(forecast, { portfolio, sampling: horizon > 1 ? { ...sampling, kind: "simple" } : sampling });
  standIns.set(forecast, informed);
  return informed;
}

/** The frequency and kind of the returns behind a forecast, if it came from an estimator's fit. */
export function samplingOf(forecast: Forecast): Sampling | undefined {
  return forecast.sampling;
}

/** The context with what the data says. A caller who set a frequency keeps it, with a warning if the data has another. */
export function informedContext(forecast: Forecast, context: DecisionContext): DecisionContext {
  const { sampling } = forecast;
  if (!sampling) return context;
  const chosen = context.periodsPerYear !== context.assumedPeriodsPerYear;
  if (chosen && context.periodsPerYear !== sampling.periodsPerYear) {
    warn(
      `The context has ${context.periodsPerYear} periods a year, but the returns have ${sampling.periodsPerYear}. The context's number is used; leave it out to use the data's.`,
    );
  }
  const { periodsPerYear } = chosen || !(sampling.periodsPerYear > 0) ? context : sampling;
  return { ...context, periodsPerYear, returnKind: context.returnKind ?? sampling.kind };
}
