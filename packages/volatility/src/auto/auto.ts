import { type Estimator, type FitContext, type Returns, defineEstimator } from "@tailfolio/core-plugin";
import { fitCalibrated, restoreCalibrated } from "./calibrated-fit.js";
import { checkTrackRecord } from "./calibrated.js";
import type { Tails } from "./calibration.js";
import { marketGarch } from "./market-garch/market-garch.js";

/** Tails of each portfolio's own make some objectives a search, which is slow in more assets than this. */
const MOST_SEARCHED_ASSETS = 50;

/**
 * The recommended forecast. It chooses a model by the size of the data, calibrates it, and says in a note which.
 * @throws InputError, when fitted, for fewer than 10 returns.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { risk } from "@tailfolio/portfolio";
 * import { auto } from "@tailfolio/volatility";
 *
 * const { forecast, notes } = await risk(simulatedMarket({ periods: 500 }), { estimator: auto(), alpha: 0.01 });
 * console.log(forecast.valueAtRisk, notes);
 * ```
 */
export const auto = defineEstimator({
  name: "auto",
  description: "The recommended forecast: volatility that follows the market, with tails calibrated on past errors",
  create: (): Estimator => ({
    check: checkTrackRecord,
    fit: (returns, context) => fitCalibrated(...choose(returns, context), returns, context),
    restore: (state, seen, context) => restoreCalibrated(...choose(seen, context), state, seen, context),
  }),
});

function choose({ assets }: Returns, { note }: FitContext): [Estimator, Tails] {
  const tails = assets.length > MOST_SEARCHED_ASSETS ? "common" : "own";
  note(
    `auto chose market-garch, with tails calibrated on the past errors of ${tails === "own" ? "each portfolio" : "equal weights"}.`,
  );
  return [marketGarch(), tails];
}
