import { type AllocationRequest, type Allocation, allocate } from "./allocation/allocate.js";
import type { MeanModel } from "./contract/estimator.js";
import type { Forecast } from "./contract/forecast.js";
import type { Solver } from "./contract/problem.js";
import { blaming, identify } from "./definitions/blame.js";
import type { Registry } from "./definitions/registry.js";
import { PluginError } from "./errors.js";
import type { Returns } from "./returns.js";
import { withMean } from "./allocation/with-mean.js";

export interface Choice extends AllocationRequest {
  /** Replaces the forecast's expected returns. */
  readonly expectedReturns?: MeanModel;
  /** The returns behind the forecast; asked for only by `expectedReturns`. */
  window(): Returns;
}

/** Every solver on offer, with its default options, best first. */
export function defaultSolvers(registry: Registry): Solver[] {
  return registry.definitions("solvers").map((definition) => definition());
}

/** From an estimator's forecast to checked weights. Also gives the forecast that the objective saw. */
export async function choosePortfolio(choice: Choice): Promise<Allocation & { readonly forecast: Forecast }> {
  const { expectedReturns, context } = choice;
  let { forecast } = choice;
  if (expectedReturns) {
    const mean = blaming(expectedReturns, () => expectedReturns.estimate(choice.window(), forecast, context));
    if (mean?.length !== forecast.assets.length || !mean.every(Number.isFinite)) {
      throw new PluginError(`Failure in ${identify(expectedReturns)}: it must give one finite number for each asset.`);
    }
    forecast = withMean(forecast, mean);
  }
  return { ...(await allocate({ ...choice, forecast })), forecast };
}
