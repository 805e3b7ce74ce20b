import { column, multiplyVector } from "@tailfolio/core-linalg";
import {
  type Registry,
  type Returns,
  context,
  convertReturns,
  isTailfolioError,
  selectAssets,
} from "@tailfolio/core-plugin";
import { followPolicy, defaultSolvers, fitEstimator } from "@tailfolio/core-plugin/engine";
import { mean, standardDeviation } from "@tailfolio/core-stats";
import type { Models } from "../study/models.js";
import { Universe } from "../universe.js";

/**
 * The annualised return, over `period`, of the portfolio chosen with that very period's returns: how good the market
 * was at best. Where there is none, as when every asset lost, the asset with the best Sharpe ratio stands in, since
 * that is then the long-only tangency portfolio. Null if no asset varies in the period.
 */
export async function hindsightReturn(
  period: Returns,
  riskFree: number,
  models: Models,
  registry: Registry,
): Promise<number | null> {
  const { rows } = period.values;
  const window = selectAssets(convertReturns(period, "simple"), new Universe(period).columns(0, rows));
  if (window.assets.length === 0) return null;
  const { periodsPerYear, values } = window;
  try {
    const known = context({ periodsPerYear, riskFree });
    const forecast = fitEstimator(models.estimator, window, known).forecast();
    const { weights, cash } = await followPolicy({
      ...models,
      forecast,
      window: () => window,
      solvers: defaultSolvers(registry),
      context: known,
      statesRisk: false,
    });
    return (mean(multiplyVector(values, weights)) + cash * riskFree) * periodsPerYear;
  } catch (error) {
    if (!isTailfolioError(error) || error.kind === "plugin") throw error;
    const assets = window.assets.map((_, j) => column(values, j));
    const ratios = assets.map((series) => (mean(series) - riskFree) / standardDeviation(series));
    return mean(assets[ratios.indexOf(Math.max(...ratios))]) * periodsPerYear;
  }
}
