import { type Estimator, InputError, defineEstimator, definitionOption, z } from "@tailfolio/core-plugin";
import { ewma } from "../covariance/ewma.js";
import { ledoitWolf } from "../covariance/ledoit-wolf.js";
import { sample } from "../covariance/sample.js";
import { ccc, dcc } from "../multivariate/definitions.js";
import { fitCalibrated, restoreCalibrated } from "./calibrated-fit.js";
import { marketGarch } from "./market-garch/market-garch.js";

const FEWEST_PERIODS = 10;

export function checkTrackRecord(periods: number): void {
  if (periods < FEWEST_PERIODS)
    throw new InputError(
      `Tails are calibrated on at least ${FEWEST_PERIODS} returns, but there are ${periods}. Give more data, or use the estimator sample.`,
    );
}

/**
 * Keeps another estimator's means and covariances, and takes their level and the tails from its own past errors.
 * @throws InputError, when fitted, for fewer than 10 returns or an estimator with no finite variance.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { risk } from "@tailfolio/portfolio";
 * import { calibrated, ewma } from "@tailfolio/volatility";
 *
 * const { forecast } = await risk(simulatedMarket({ periods: 500 }), { estimator: calibrated({ estimator: ewma() }) });
 * console.log(forecast.valueAtRisk);
 * ```
 */
export const calibrated = defineEstimator({
  name: "calibrated",
  description: "Any estimator, with its level of risk and its tails corrected by its own past errors",
  options: {
    estimator: definitionOption("estimators", "The estimator to correct", [
      marketGarch,
      ewma,
      ledoitWolf,
      sample,
      ccc,
      dcc,
    ]),
    tails: z
      .enum(["own", "common"])
      .default("own")
      .describe("From each portfolio's own errors, or from equal weights' for all, which is faster to optimise"),
  },
  create: ({ estimator, tails }): Estimator => ({
    sideData: estimator.sideData,
    maxAssets: estimator.maxAssets,
    poolsAssets: true,
    check(periods, assets) {
      checkTrackRecord(periods);
      estimator.check?.(periods, assets);
    },
    fit: (returns, context) => fitCalibrated(estimator, tails, returns, context),
    restore: (state, seen, context) => restoreCalibrated(estimator, tails, state, seen, context),
  }),
});
