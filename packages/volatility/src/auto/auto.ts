import { type Estimator, type FitContext, InputError, defineEstimator } from "@tailfolio/core-plugin";
import { savedNumber } from "../covariance/saved-window.js";
import { fitCalibrated, restoreCalibrated } from "./calibrated-fit.js";
import { checkTrackRecord } from "./calibrated.js";
import type { Tails } from "./calibration.js";
import { marketGarch } from "./market-garch/market-garch.js";

/** Beyond this, solving on a matrix of every pair takes far longer than a factor model's whole work. */
const MOST_DENSE_ASSETS = 1000;
const MOST_WITHOUT_FACTORS = 10_000;
/** A series' own GARCH model needs about a year of days. */
const FEWEST_FOR_GARCH = 250;

/**
 * The recommended forecast. It chooses a model by the size of the data, calibrates it, and says in a note which. The risk
 * of a portfolio that is optimised under it is cross-validated.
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
    maxAssets: 50_000,
    poolsAssets: true,
    // Its shrinkage copes with half a window, and two halves cost no more than one fit.
    crossValidationFolds: 2,
    check: checkTrackRecord,
    fit: (returns, context) =>
      fitCalibrated(...choose(returns.values.rows, returns.assets.length, context), returns, context),
    restore: (state, seen, context) =>
      restoreCalibrated(...choose(savedNumber(state, "periods"), seen.assets.length, context), state, seen, context),
  }),
});

function choose(periods: number, assets: number, { note, find }: FitContext): [Estimator, Tails] {
  // The slopes of a portfolio's own tails take a pass over the window for each asset.
  const tails = assets > MOST_DENSE_ASSETS ? "common" : "own";
  const spec = periods >= FEWEST_FOR_GARCH ? "factor:model=gjr" : "factor";
  const factor = assets > MOST_DENSE_ASSETS ? find?.(spec) : undefined;
  if (!factor && assets > MOST_WITHOUT_FACTORS)
    throw new InputError(
      `For more than ${MOST_WITHOUT_FACTORS} assets, auto needs the estimator factor. Install @tailfolio/factor-models and add it to the plugins.`,
    );
  const source = tails === "own" ? "each portfolio" : "equal weights";
  note(`auto chose ${factor ? spec : "market-garch"}, with tails calibrated on the past errors of ${source}.`, {
    code: "model-chosen",
    level: "info",
  });
  return [factor ?? marketGarch(), tails];
}
