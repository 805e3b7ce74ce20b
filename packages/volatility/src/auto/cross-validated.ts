import { type Estimator, defineEstimator, definitionOption, z } from "@tailfolio/core-plugin";
import { ewma } from "../covariance/ewma.js";
import { ledoitWolf } from "../covariance/ledoit-wolf.js";
import { sample } from "../covariance/sample.js";
import { ccc, dcc } from "../multivariate/definitions.js";
import { calibrated } from "./calibrated.js";

/**
 * Another estimator, with every capability, whose optimised portfolios are stated at the risk that they showed on rows
 * that the optimiser had not seen. The forecast of given weights does not change.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { optimize } from "@tailfolio/portfolio";
 * import { crossValidated, sample } from "@tailfolio/volatility";
 *
 * const estimator = crossValidated({ estimator: sample() });
 * const best = await optimize(simulatedMarket({ periods: 100 }), { estimator, objective: "min-variance" });
 * console.log(best.forecast.volatility, best.uncorrected?.volatility);
 * ```
 */
export const crossValidated = defineEstimator({
  name: "cross-validated",
  description: "Any estimator, with the stated risk of an optimised portfolio corrected for the optimiser's luck",
  options: {
    estimator: definitionOption("estimators", "The estimator to correct", [
      calibrated,
      ewma,
      ledoitWolf,
      sample,
      ccc,
      dcc,
    ]),
    folds: z
      .int()
      .min(2)
      .max(50)
      .default(5)
      .describe("How many times to choose again. Few overstate the risk of many weights"),
  },
  create: ({ estimator, folds }): Estimator => ({
    sideData: estimator.sideData,
    maxAssets: estimator.maxAssets,
    poolsAssets: estimator.poolsAssets,
    crossValidationFolds: folds,
    check: estimator.check?.bind(estimator),
    fit: (returns, context) => estimator.fit(returns, context),
    restore: estimator.restore?.bind(estimator),
  }),
});
