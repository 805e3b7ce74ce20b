import { type Vector, scaleSymmetric } from "@tailfolio/core-linalg";
import { type Context, type Forecast, type Returns, lazy, momentsOf, scenarioForecast } from "@tailfolio/core-plugin";
import { correlationOf } from "@tailfolio/core-stats";

/**
 * The window's own returns, with Nawrocki's symmetric risk matrix s_i s_j rho_ij for the downside risks `scales`.
 * That matrix ranks risk. It is not the variance of anything, so the other views do not use it.
 */
export function downsideForecast({ assets, values }: Returns, scales: Vector, context: Context): Forecast {
  scales.forEach((scale, i) => {
    if (scale === 0)
      context.note(
        `${assets[i]} never fell below the target in the window, so the risk matrix takes it to have no risk.`,
        { code: "riskless-asset", assets: [assets[i]] },
      );
  });
  const window = scenarioForecast(assets, values);
  return { ...window, riskMatrix: lazy(() => scaleSymmetric(correlationOf(momentsOf(window).covariance), scales)) };
}
