import { allFinite, filled } from "@tailfolio/core-linalg";
import { allocate } from "./allocation/allocate.js";
import type { Allocation, AllocationRequest } from "./allocation/request.js";
import type { DecisionContext } from "./contract/context.js";
import type { Estimator, Fit, FitContext, MeanModel } from "./contract/estimator.js";
import type { Forecast } from "./contract/forecast.js";
import { blaming, identify } from "./definitions/blame.js";
import { PluginError } from "./errors.js";
import { estimatorFinder } from "./definitions/registry.js";
import { fitEstimator } from "./fitting.js";
import { informedContext } from "./informed-fit.js";
import { lazy } from "./lazy.js";
import { type Returns, periodicRate } from "./returns.js";
import { refuseExplosion } from "./views/explosion.js";
import { type CorrectedAllocation, allocateCorrected, limitsRisk } from "./selection/corrected-allocation.js";
import { type Evidence, foldsOf } from "./selection/cross-validation.js";
import { withMean } from "./allocation/with-mean.js";

export interface Choice extends AllocationRequest {
  /** Where the forecast came from, so that a failure that starts in the forecast names it. */
  readonly estimator?: Estimator;
  /** The fit behind the forecast. With it, a cross-validation need not estimate the parameters again. */
  readonly fit?: Fit;
  /** Replaces the forecast's expected returns. */
  readonly expectedReturns?: MeanModel;
  /** The returns behind the forecast; asked for only where they are needed. */
  window(): Returns;
  /** False where only the weights are wanted, which saves the cross-validation unless a limit depends on it. */
  readonly statesRisk?: boolean;
}

/** From an estimator's forecast to checked weights. Also gives the forecast that the objective saw, and its correction. */
export async function choosePortfolio(
  choice: Choice,
): Promise<Allocation & { readonly forecast: Forecast } & Pick<CorrectedAllocation, "correction">> {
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
  const { estimator, expectedReturns, statesRisk = true } = choice;
  const window = lazy(() => choice.window());
  refuseExploding(choice.forecast, window);
  const context = { window, ...informedContext(choice.forecast, choice.context) };
  const forecast = expectedReturns
    ? withExpectedReturns(choice.forecast, expectedReturns, window(), context)
    : choice.forecast;
  const request = { ...choice, forecast, context };
  if (!estimator?.crossValidationFolds || !(statesRisk || limitsRisk(choice.limits)))
    return { ...(await allocate(request)), forecast };

  return { ...(await allocateCorrected(request, evidenceOf(choice, estimator, window(), context))), forecast };
}

function evidenceOf(choice: Choice, estimator: Estimator, window: Returns, given: DecisionContext): Evidence {
  const { expectedReturns, registry, fit } = choice;
  const count = estimator.crossValidationFolds ?? 2;
  const riskFree = periodicRate(given.riskFree, choice.forecast.horizon);
  const context = { ...given, riskFree, note: () => undefined, find: registry && estimatorFinder(registry) };
  const onePeriodFrom = (returns: Returns, warm?: Partial<FitContext>): Forecast =>
    blaming(estimator, () => {
      const forecast = fitEstimator(estimator, returns, { ...context, ...warm }).forecast();
      return forecast.onePeriod?.() ?? forecast;
    });
  const ofFold = (rows: Returns): Forecast => {
    const forecast = onePeriodFrom(rows, { previous: fit, keepsParameters: true });
    return expectedReturns ? withExpectedReturns(forecast, expectedReturns, rows, context) : forecast;
  };
  const folds = lazy(() => foldsOf(window, count, ofFold));
  return { window, folds, forecastAlone: onePeriodFrom, keepsMeans: expectedReturns !== undefined };
}

/** An objective would steer round an asset whose forecast explodes, and so hide it. */
function refuseExploding(forecast: Forecast, window: () => Returns): void {
  if (!forecast.moments) return;
  const equal = filled(forecast.assets.length, 1 / forecast.assets.length);
  const { mean, variance } = forecast.portfolio(equal);
  refuseExplosion([mean, Math.sqrt(variance)], equal, forecast.horizon, () => window().values);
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
