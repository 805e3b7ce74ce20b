import { matrix } from "@tailfolio/core-linalg";
import { type Expression, type Forecast, type PortfolioProgramme, meansOf } from "@tailfolio/core-plugin";

/** The portfolio's expected return. */
export function meanIn(programme: PortfolioProgramme, forecast: Forecast): Expression {
  return programme.times(matrix(1, forecast.assets.length, meansOf(forecast)))[0];
}
