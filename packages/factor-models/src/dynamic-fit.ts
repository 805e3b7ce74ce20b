import {
  type Matrix,
  type Vector,
  dot,
  fromColumns,
  multiplyTransposedVector,
  quadraticForm,
  row,
  scaleSymmetric,
  transpose,
} from "@tailfolio/core-linalg";
import {
  type FactorView,
  type Fit,
  type FitSummary,
  type Json,
  type Paths,
  type SeriesFit,
  lazy,
} from "@tailfolio/core-plugin";
import { type Distribution, type Random, correlationOf, covariance, demean, normal } from "@tailfolio/core-stats";
import { walkerOf } from "@tailfolio/volatility";
import { factorForecast } from "./forecast.js";
import { type Structure, residualsOf } from "./structure.js";

/** A series model's fit to each factor, then to each asset's residual. An asset that has no residual has no fit. */
export type SeriesFits = readonly (SeriesFit | undefined)[];

/** What a fit shares with those advanced from it. */
export interface Estimated {
  readonly assets: readonly string[];
  readonly structure: Structure;
  readonly steady: FactorView;
  readonly fits: SeriesFits;
  readonly summary: FitSummary;
  readonly state: () => Json;
}

/** The factors, then the residuals, of some periods. */
export function seriesOf({ loadings }: Structure, errors: Matrix, factors: Matrix): Vector[] {
  return [transpose(factors), residualsOf(loadings, errors, factors)].flatMap((series) =>
    Array.from({ length: series.rows }, (_, k) => row(series, k)),
  );
}

/** Factors and residuals whose variances move, with the factors' correlations constant. */
export function dynamicFit(estimated: Estimated): Fit {
  const { assets, structure, steady, fits: first } = estimated;
  const k = structure.names.length;
  const shocks = lazy(() =>
    seriesOf(structure, structure.errors, structure.factors).map((series, i) => standardise(series, first[i])),
  );
  const correlation = lazy(() => correlationOf(covariance(fromColumns(shocks().slice(0, k)))));
  const at = (fits: SeriesFits): Fit => {
    const view = lazy((): FactorView => {
      const variances = Float64Array.from(fits, (fit) => fit?.forecast().variance ?? 0);
      const deviations = variances.subarray(0, k).map(Math.sqrt);
      return { ...steady, covariance: scaleSymmetric(correlation(), deviations), specific: variances.slice(k) };
    });
    const forecast = factorForecast(assets, view);
    return {
      forecast: () => forecast,
      paths: (horizon, count, random) => filteredPaths(steady, fits, shocks(), horizon, count, random),
      state: estimated.state,
      advance(rows) {
        const errors = demean(rows.values, structure.mean);
        const series = seriesOf(structure, errors, structure.factorsOf(rows, errors));
        return at(fits.map((fit, i) => fit?.advance(series[i])));
      },
      summary: () => estimated.summary,
      inSample: (weights, periods) =>
        inSample(estimated, correlation(), weights).slice(structure.errors.rows - periods),
    };
  };
  return at(first);
}

/** With a mean of 0 and a mean square of 1. */
function standardise(series: Vector, fit: SeriesFit | undefined): Vector {
  const shocks = new Float64Array(series.length);
  if (!fit) return shocks;
  const { variances } = fit;
  let total = 0;
  for (let t = 0; t < shocks.length; t++) total += shocks[t] = series[t] / Math.sqrt(variances[t]);
  for (let t = 0; t < shocks.length; t++) shocks[t] -= total / shocks.length;
  const size = Math.sqrt(dot(shocks, shocks) / shocks.length);
  for (let t = 0; t < shocks.length; t++) shocks[t] /= size;
  return shocks;
}

function inSample({ structure, fits }: Estimated, correlation: Matrix, weights: Vector): Distribution[] {
  const exposures = multiplyTransposedVector(structure.loadings, weights);
  const specific = new Float64Array(structure.errors.rows);
  weights.forEach((weight, j) => {
    const variances = weight === 0 ? undefined : fits[exposures.length + j]?.variances;
    for (let t = 0; variances && t < specific.length; t++) specific[t] += weight * weight * variances[t];
  });
  const mean = dot(structure.mean, weights);
  const factors = fits.slice(0, exposures.length).map((fit) => (fit as SeriesFit).variances);
  return Array.from(specific, (own, t) => {
    const scaled = exposures.map((exposure, i) => exposure * Math.sqrt(factors[i][t]));
    return normal(mean, Math.sqrt(Math.max(quadraticForm(correlation, scaled), 0) + own));
  });
}

/** Filtered historical simulation. The factors' shocks are drawn from one period, and each residual's from its own. */
function filteredPaths(
  { mean, loadings }: FactorView,
  fits: SeriesFits,
  shocks: readonly Vector[],
  horizon: number,
  count: number,
  random: Random,
): Paths {
  const { rows: n, columns: k } = loadings;
  const walkers = fits.map((fit) => fit && walkerOf(fit, horizon));
  const periods = shocks[0].length;
  const step = (i: number, period: number): number => {
    const walker = walkers[i];
    if (!walker) return 0;
    const value = Math.sqrt(walker.variance) * shocks[i][period];
    walker.observe(value, random);
    return value;
  };
  const [data, factors] = [new Float64Array(count * horizon * n), new Float64Array(k)];
  for (let path = 0, at = 0; path < count; path++) {
    for (const walker of walkers) walker?.restart();
    for (let t = 0; t < horizon; t++) {
      const period = random.integer(periods);
      for (let i = 0; i < k; i++) factors[i] = step(i, period);
      for (let j = 0; j < n; j++, at++) {
        let value = mean[j] + step(k + j, random.integer(periods));
        for (let i = 0; i < k; i++) value += loadings.data[j * k + i] * factors[i];
        data[at] = value;
      }
    }
  }
  return { count, horizon, data };
}
