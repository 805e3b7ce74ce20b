import { allFinite, filled } from "@tailfolio/core-linalg";
import { allocate } from "./allocation/allocate.js";
import type { Allocation, AllocationRequest } from "./allocation/request.js";
import type { DecisionContext } from "./contract/context.js";
import type { Estimator, MeanModel } from "./contract/estimator.js";
import type { Forecast } from "./contract/forecast.js";
import { blaming, identify } from "./definitions/blame.js";
import { PluginError } from "./errors.js";
import { informedContext } from "./informed-fit.js";
import { lazy } from "./lazy.js";
import type { Returns } from "./returns.js";
import { refuseExplosion } from "./views/explosion.js";
import { withMean } from "./allocation/with-mean.js";

export interface Choice extends AllocationRequest {
  /** Where the forecast came from, so that a failure that starts in the forecast names it. */
  readonly estimator?: Estimator;
  /** Replaces the forecast's expected returns. */
  readonly expectedReturns?: MeanModel;
  /** The returns behind the forecast; asked for only where they are needed. */
  window(): Returns;
}

/** From an estimator's forecast to checked weights. Also gives the forecast that the objective saw. */
export async function choosePortfolio(choice: Choice): Promise<Allocation & { readonly forecast: Forecast }> {
  try {
    return await choose(choice);
  } catch (error) {
    if (choice.estimator) blaming(choice.estimator, () => examine(choice.forecast));
    throw error;
  }
}

/** A forecast's views are computed inside objectives and solvers, which would get the blame for their throws and NaNs. */
function examine(forecast: Forecast): void {
  const n = forecast.assets.length;
  const moments = forecast.factors?.() ?? forecast.moments?.();
  const views = [moments?.mean, moments?.covariance.data, forecast.scenarios?.().returns.data];
  const portfolio = forecast.portfolio(filled(n, 1 / n));
  if (
    views.every((view) => !view || allFinite(view)) &&
    !Number.isNaN(portfolio.mean + portfolio.variance + portfolio.quantile(0.05))
  )
    return;
  throw new RangeError("its forecast holds a value that is not a finite number.");
}

async function choose(choice: Choice): ReturnType<typeof choosePortfolio> {
  const { expectedReturns } = choice;
  let { forecast } = choice;
  const window = lazy(() => choice.window());
  // An objective would steer round an asset whose forecast explodes, and so hide it.
  if (forecast.moments) {
    const equal = filled(forecast.assets.length, 1 / forecast.assets.length);
    const { mean, variance } = forecast.portfolio(equal);
    refuseExplosion([mean, Math.sqrt(variance)], equal, forecast.horizon, () => window().values);
  }
  const context = { window, ...informedContext(forecast, choice.context) };
  if (expectedReturns) forecast = withExpectedReturns(forecast, expectedReturns, window(), context);
  return { ...(await allocate({ ...choice, forecast, context })), forecast };
}

/** The forecast with a model's expected returns in place of its own. */
export function withExpectedReturns(
  forecast: Forecast,
  expectedReturns: MeanModel,
  window: Returns,
  context: DecisionContext,
): Forecast {
  const mean = blaming(expectedReturns, () => expectedReturns.estimate(window, forecast, context));
  if (mean?.length !== forecast.assets.length || !mean.every(Number.isFinite)) {
    throw new PluginError(`Failure in ${identify(expectedReturns)}: it must give one finite number for each asset.`, {
      code: "plugin-fault",
    });
  }
  return withMean(forecast, mean);
}
