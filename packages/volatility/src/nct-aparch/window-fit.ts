// One window's fit: nothing is computed until a portfolio is asked for.
import { type Matrix, type Vector, filled, matrix, selectColumns } from "@tailfolio/core-linalg";
import { type Fit, type Forecast, type ForecastOptions, InputError, type Returns, lazy } from "@tailfolio/core-plugin";
import { type Distribution, empirical, locationScale } from "@tailfolio/core-stats";
import { type Simulated, heldReturn } from "../collapse/held-return.js";
import { type Filter, designOf } from "./design.js";
import { fastFits } from "./fast-fit.js";
import type { Watch } from "./overstatement.js";
import { collapse, filterVariances } from "./plain-fit.js";
import { type PortfolioFit, type Refinement, fitPortfolio } from "./refinements.js";
import { shapeOf } from "./shape-table.js";
import { FilterWalker } from "./walker.js";

export interface Method {
  /** Takes decimal returns to the units of `filter`. */
  readonly scale: number;
  readonly filter: Filter;
  readonly table: () => Float32Array;
  readonly rho: number;
  readonly refine?: Refinement;
  readonly watch?: Watch;
  /** Of the paths to a horizon. */
  readonly seed: number;
}

export function fitWindow({ assets, values, kind }: Returns, method: Method): Fit {
  const { scale, filter, table, rho, refine, watch, seed } = method;
  // Summing in the order of the names makes the rounding, and so the fit, independent of the order of the columns.
  const order = assets.map((_, j) => j).sort((a, b) => Number(assets[a] > assets[b]) - Number(assets[a] < assets[b]));
  const design = lazy(() => designOf(selectColumns(values, order), scale, table(), rho));
  const predict = (location: number, variance: number, cell: number, exposure: number): Distribution =>
    locationScale(shapeOf(cell), (location * exposure) / scale, (Math.sqrt(variance) * exposure) / scale);

  const fitOne = (weights: Vector): PortfolioFit & { shares: Float32Array; exposure: number } => {
    const { shares, exposures } = normalise(matrix(1, weights.length, weights), order);
    const fit = fitPortfolio(design(), shares, filter);
    return { ...(refine?.(design(), shares, fit) ?? fit), shares, exposure: exposures[0] };
  };

  const forecast: Forecast = {
    assets,
    horizon: 1,
    portfolio(weights) {
      const fit = fitOne(weights);
      watch?.(weights, fit.exposure, fit);
      return predict(fit.location, fit.variance, fit.cell, fit.exposure);
    },
  };
  if (!refine) {
    forecast.portfolios = (weights) => {
      const { shares, exposures } = normalise(weights, order);
      const { locations, variances, cells } = fastFits(design(), shares, filter);
      const result = new Array<Distribution>(weights.rows);
      for (let k = 0; k < result.length; k++) result[k] = predict(locations[k], variances[k], cells[k], exposures[k]);
      return result;
    };
  }

  const forecastOver = (horizon: number, paths?: number): Forecast & Simulated => {
    const held = heldReturn(horizon, kind, seed, paths);
    const outcomes = (weights: Vector): Vector => {
      const fit = fitOne(weights);
      watch?.(weights, fit.exposure, fit);
      return fit.exposure > 0
        ? held.of(new FilterWalker(fit, fit.exposure / scale), fit.exposure)
        : filled(held.paths, 0);
    };
    const portfolio = (weights: Vector): Distribution => empirical(outcomes(weights));
    return { assets, horizon, paths: held.paths, outcomes, portfolio, onePeriod: () => forecast };
  };

  return {
    forecast: ({ horizon = 1, paths }: ForecastOptions & { paths?: number } = {}) =>
      horizon === 1 ? forecast : forecastOver(horizon, paths),
    /** Every portfolio has its own parameters; these are the equally weighted one's. */
    summary() {
      const fit = fitOne(filled(assets.length, 1 / assets.length));
      const { tailIndex: nu, noncentrality } = shapeOf(fit.cell).law;
      const { omega, alpha, beta, gamma } = fit.filter;
      const parameters = { mu: fit.location / scale, omega: omega / scale ** 2, alpha, beta, gamma, nu, noncentrality };
      return { converged: true, parameters };
    },
    inSample(weights, periods) {
      const fit = fitOne(weights);
      const variances = filterVariances(collapse(design(), fit.shares), fit.location, fit.filter);
      return Array.from(variances.subarray(values.rows - periods, values.rows), (variance) =>
        predict(fit.location, variance, fit.cell, fit.exposure),
      );
    },
  };
}

/**
 * Each portfolio at a gross exposure of 1, which is what the fixed omega describes. Its forecast is scaled back
 * afterwards, so that half the position carries half the risk.
 */
function normalise(weights: Matrix, order: readonly number[]): { shares: Float32Array; exposures: Float64Array } {
  const { rows, columns, data } = weights;
  if (columns !== order.length)
    throw new InputError(`A portfolio has ${columns} weights for ${order.length} assets. Give one for each asset.`);
  const shares = new Float32Array(data.length);
  const exposures = new Float64Array(rows);
  for (let k = 0, at = 0; k < rows; k++, at += columns) {
    let exposure = 0;
    for (let j = 0; j < columns; j++) exposure += Math.abs(data[at + order[j]]);
    if (!Number.isFinite(exposure)) throw new InputError("A portfolio has a weight that is not finite. Give numbers.");
    exposures[k] = exposure;
    if (exposure > 0) for (let j = 0; j < columns; j++) shares[at + j] = data[at + order[j]] / exposure;
  }
  return { shares, exposures };
}
