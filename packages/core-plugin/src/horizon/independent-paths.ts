import { type Matrix, cholesky, diagonal, symmetricRoot } from "@tailfolio/core-linalg";
import { type Distribution, type Random, normalCdf } from "@tailfolio/core-stats";
import type { Paths } from "../contract/estimator.js";
import type { Forecast, Scenarios } from "../contract/forecast.js";
import { marginalsOf, momentsOf } from "../views/derived.js";

/** Writes one period's returns of all assets to `out`, from `offset`. */
export type RowSampler = (random: Random, out: Float64Array, offset: number) => void;

const samplers = /* @__PURE__ */ new WeakMap<Forecast, RowSampler>();

/**
 * Paths whose periods are drawn independently from one forecast: `Fit.paths` for a model without dynamics. Scenarios,
 * and normal and t forecasts, are drawn exactly. Any other keeps each asset's law, joined by a normal copula.
 */
export function independentPaths(forecast: Forecast, horizon: number, count: number, random: Random): Paths {
  const n = forecast.assets.length;
  const draw = samplers.get(forecast) ?? rowSampler(forecast);
  samplers.set(forecast, draw);
  const data = new Float64Array(count * horizon * n);
  for (let offset = 0; offset < data.length; offset += n) draw(random, data, offset);
  return { count, horizon, data };
}

/** The degrees of freedom of a shape that is Student's t, Infinity for the normal, and `undefined` for any other. */
function degreesOfFreedom(shape: Distribution | undefined): number | undefined {
  if (!shape || Math.abs(shape.quantile(0.01) + shape.quantile(0.99)) > 1e-8) return undefined;
  const { tailIndex = Infinity, kurtosis } = shape;
  return tailIndex < Infinity ? (tailIndex > 2 ? tailIndex : undefined) : kurtosis === 3 ? Infinity : undefined;
}

export function isDrawnExactly(forecast: Forecast): boolean {
  return forecast.scenarios !== undefined || degreesOfFreedom(forecast.standardised?.()) !== undefined;
}

export function rowSampler(forecast: Forecast): RowSampler {
  if (forecast.scenarios) return scenarioSampler(forecast.scenarios());
  const { mean, covariance } = momentsOf(forecast);
  const n = mean.length;
  const drawNormal = normalSampler(covariance);
  const nu = degreesOfFreedom(forecast.standardised?.());
  if (nu !== undefined) {
    return (random, out, offset) => {
      drawNormal(random, out, offset);
      const scale = nu === Infinity ? 1 : Math.sqrt((nu - 2) / (2 * random.gamma(nu / 2)));
      for (let j = 0; j < n; j++) out[offset + j] = mean[j] + scale * out[offset + j];
    };
  }
  const marginals = marginalsOf(forecast);
  const deviations = diagonal(covariance).map(Math.sqrt);
  return (random, out, offset) => {
    drawNormal(random, out, offset);
    for (let j = 0; j < n; j++)
      out[offset + j] = deviations[j] > 0 ? marginals[j].quantile(normalCdf(out[offset + j] / deviations[j])) : mean[j];
  };
}

function normalSampler(covariance: Matrix): RowSampler {
  const n = covariance.rows;
  const lower = cholesky(covariance);
  const { data: root } = lower ?? symmetricRoot(covariance);
  const shocks = new Float64Array(n);
  return (random, out, offset) => {
    for (let j = 0; j < n; j++) shocks[j] = random.normal();
    for (let i = 0; i < n; i++) {
      let total = 0;
      for (let j = 0, end = lower ? i + 1 : n; j < end; j++) total += root[i * n + j] * shocks[j];
      out[offset + i] = total;
    }
  };
}

function scenarioSampler({ returns: { rows, columns, data }, probabilities }: Scenarios): RowSampler {
  let total = 0;
  const cumulative = probabilities?.map((probability) => (total += probability));
  const pick = (random: Random): number => {
    if (!cumulative) return random.integer(rows);
    const level = random.uniform() * total;
    let low = 0;
    for (let high = rows - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] < level) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return (random, out, offset) => {
    const start = pick(random) * columns;
    for (let j = 0; j < columns; j++) out[offset + j] = data[start + j];
  };
}
