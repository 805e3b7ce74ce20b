import { type Matrix, type Vector, multiplyVector } from "@tailfolio/core-linalg";
import type { Context } from "@tailfolio/core-plugin";
import { variance } from "@tailfolio/core-stats";
import type { Filter } from "./design.js";
import type { PortfolioFit } from "./refinements.js";
import { MOST_NU } from "./shape-table.js";

/** Of the variance, so a fifth in volatility, over that of the thinnest law of the table. */
const OVERSTATED = 1.2 ** 2 / (MOST_NU / (MOST_NU - 2));

/** Looks at the fit of a portfolio whose gross exposure is `exposure`. */
export type Watch = (weights: Vector, exposure: number, fit: PortfolioFit) => void;

/**
 * Says once that the fixed filter overstates a portfolio's risk. On returns of variance v the filter settles at
 * floor + gain v, which is well above v where v is small, as for a diversified portfolio in a calm year.
 */
export function watchForCalm(returns: Matrix, scale: number, filter: Filter, context: Context): Watch {
  const { omega, alpha, beta, gamma } = filter;
  const [floor, gain] = [omega / (1 - beta), (alpha * (1 + gamma * gamma)) / (1 - beta)];
  const calm = floor / Math.max(OVERSTATED - gain, 1e-3);
  let said = false;
  return (weights, exposure, fit) => {
    // A search asks about thousands of portfolios, so those whose forecast is not even near the floor are passed at once.
    if (said || exposure === 0 || fit.variance > floor + 2 * gain * calm) return;
    if (variance(multiplyVector(returns, weights)) * (scale / exposure) ** 2 >= calm) return;
    said = true;
    context.note(
      "The portfolio is calmer than the stocks that nct-aparch's fixed filter was made for, so the forecast overstates its risk, on average by a fifth or more. Use nct-aparch:estimate=true or collapse:model=gjr, which fit the level.",
      { code: "unsuited-model", options: ["estimator"] },
    );
  };
}
