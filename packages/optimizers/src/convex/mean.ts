import { matrix } from "@tailfolio/core-linalg";
import type { Expression, Forecast, PortfolioProgramme } from "@tailfolio/core-plugin";
import { meansOf } from "@tailfolio/core-plugin/engine";

/** The portfolio's expected return. */
export function meanIn(programme: PortfolioProgramme, forecast: Forecast): Expression {
  return programme.times(matrix(1, forecast.assets.length, meansOf(forecast)))[0];
}
