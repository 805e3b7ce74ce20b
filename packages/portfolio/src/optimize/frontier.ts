// The frontier of an optimize result, with the single assets and their correlations beside it.
import { type Vector, selectColumns, toRows, unitVector } from "@tailfolio/core-linalg";
import type { Forecast } from "@tailfolio/core-plugin";
import type { OptimizeResult } from "@tailfolio/core-plugin/engine";
import { correlationOf, covariance } from "@tailfolio/core-stats";
import { byAsset, riskOf } from "../window/describe.js";
import type { FittedWindow } from "../window/fitted-window.js";

/** The most assets to place beside the frontier, and to give correlations for. The largest holdings go first. */
const [MOST_PLACED, MOST_CORRELATED] = [100, 30];

/**
 * `measureOf` gives the objective's own risk of some weights and their cash, if it has one.
 * Nothing selected the single assets, so they are stated under the uncorrected forecast.
 */
export function describeFrontier(
  fitted: FittedWindow,
  [forecast, uncorrected]: readonly [Forecast, Forecast],
  points: readonly Vector[],
  chosen: Vector,
  cash: number,
  measureOf?: (weights: Vector, cash: number, under?: Forecast) => number,
): Pick<OptimizeResult, "frontier" | "singleAssets" | "correlations"> {
  const { assets, values } = fitted.returns;
  const ranked = Array.from(assets.keys()).sort((a, b) => Math.abs(chosen[b]) - Math.abs(chosen[a]) || a - b);
  const [placed, correlated] = [MOST_PLACED, MOST_CORRELATED].map((most) =>
    ranked.slice(0, most).sort((a, b) => a - b),
  );
  return {
    frontier: points.map((point) => ({
      weights: byAsset(fitted, point),
      forecast: riskOf(fitted, forecast, point, cash * fitted.interest(forecast.horizon)),
      measure: measureOf?.(point, cash),
    })),
    singleAssets: placed.map((i) => {
      const alone = unitVector(assets.length, i);
      return {
        asset: assets[i],
        forecast: riskOf(fitted, uncorrected, alone, 0),
        measure: measureOf?.(alone, 0, uncorrected),
      };
    }),
    correlations:
      assets.length < 2
        ? undefined
        : {
            assets: correlated.map((i) => assets[i]),
            values: toRows(correlationOf(covariance(selectColumns(values, correlated)))),
          },
  };
}
