// Paolella's (2017) equation (6): the APARCH values by likelihood, with the location and shape still from the fast fit.
import {
  type LogLikelihood,
  maximiseLikelihood,
  noncentralT,
  noncentralTLogDensity,
  variance,
} from "@tailfolio/core-stats";
import type { Filter } from "./design.js";
import { collapse, filterVariances } from "./plain-fit.js";
import { type PortfolioFit, type Refinement, fitPortfolio } from "./refinements.js";
import { LEAST_NU, MOST_NU, shapeOf } from "./shape-table.js";

const MAX_ROUNDS = 3;
/** Of the log-likelihood. The filter runs in single precision, which leaves noise not far below this. */
const TOLERANCE = 1e-3;
const STEP = 1e-5;
/** Of omega over the series' variance, alpha, beta, gamma and 1/ν. */
const REGION = {
  lower: Float64Array.of(1e-4, 0, 0, -0.999, 1 / MOST_NU),
  upper: Float64Array.of(10, 0.999, 0.999, 0.999, 1 / LEAST_NU),
  limits: [{ coefficients: Float64Array.of(0, 1, 1, 0, 0), limit: 0.999 }],
};

/**
 * The fast fit jumps from cell to cell, so it takes turns with a climb that holds its location and noncentrality.
 * ν moves in the climb too: the fast fit reads it off the residuals' scale, so holding it would hold omega as well.
 */
export const estimateFilter: Refinement = (design, weights, { filter: given }) => {
  const series = collapse(design, weights);
  const level = variance(Float64Array.from(series));
  if (!(level > 0)) return fitPortfolio(design, weights, given);
  const filterAt = ([omega, alpha, beta, gamma]: Float64Array): Filter => ({
    omega: omega * level,
    alpha,
    beta,
    gamma,
    start: level,
  });
  const shrink = Math.min(0.98 / (given.alpha + given.beta), 1);
  let point: Float64Array = Float64Array.of(0.04, shrink * given.alpha, shrink * given.beta, given.gamma, 1 / 8);
  let fit = fitPortfolio(design, weights, filterAt(point));
  for (let round = 0, cell = -1; round < MAX_ROUNDS && fit.cell !== cell; round++) {
    cell = fit.cell;
    point = maximiseLikelihood(likelihoodOf(series, fit, filterAt), point, { tolerance: TOLERANCE }).point;
    fit = fitPortfolio(design, weights, filterAt(point));
  }
  return fit;
};

/** The gradient comes from one pass backward: `carried` is the derivative by a period's squared scale. */
function likelihoodOf(
  series: Float32Array,
  { location, cell }: PortfolioFit,
  filterAt: (point: Float64Array) => Filter,
): LogLikelihood {
  const { noncentrality } = shapeOf(cell).law;
  const variances = new Float32Array(series.length + 1);
  const slopes = new Float64Array(3);
  return {
    ...REGION,
    evaluate(point, gradient) {
      const filter = filterAt(point);
      const { alpha, beta, gamma, start } = filter;
      const nu = 1 / point[4];
      const logDensity = noncentralTLogDensity(nu, noncentrality);
      const centre = noncentralT(nu, noncentrality).mean;
      const centreByNu = (noncentralT(nu + STEP, noncentrality).mean - centre) / STEP;
      filterVariances(series, location, filter, variances);
      gradient.fill(0);
      let total = 0;
      for (let t = series.length - 1, carried = 0; t >= 0; t--) {
        const residual = (series[t] - location) / Math.sqrt(variances[t]);
        total += logDensity(residual + centre, slopes) - 0.5 * Math.log(variances[t]);
        carried = beta * carried - (1 + slopes[0] * residual) / (2 * variances[t]);
        const shock = t > 0 ? series[t - 1] - location : 0;
        const news = Math.abs(shock) - gamma * shock;
        gradient[0] += carried * start;
        gradient[1] += carried * news * news;
        gradient[2] += carried * (t > 0 ? variances[t - 1] : start);
        gradient[3] -= carried * 2 * alpha * news * shock;
        gradient[4] -= (slopes[1] + slopes[0] * centreByNu) * nu * nu;
      }
      return total;
    },
  };
}
