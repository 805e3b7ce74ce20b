// A covariance for a forecast that only answers for one portfolio at a time.
import {
  type Matrix,
  type Vector,
  cholesky,
  diagonal,
  dot,
  matrix,
  mirrorLower,
  nearestSemidefinite,
  quadraticForm,
  row,
  scaleSymmetric,
  sum,
} from "@tailfolio/core-linalg";
import { correlationOf, deriveSeed, seededRandom } from "@tailfolio/core-stats";
import type { Forecast, Moments } from "../contract/forecast.js";
import { InputError } from "../errors.js";
import { marginalsOf, portfoliosOf } from "./portfolios.js";

export interface DerivedMoments {
  readonly moments: Moments;
  /** They agree with the forecast on every portfolio that was probed. */
  readonly exact: boolean;
}

const PROBES = 24;
/** A relative error this small is rounding. */
const AGREEMENT = 1e-6;
/** The shares of a constant correlation that are tried. None is 0, which would leave the matrix singular. */
const SHRINKAGES = [0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8];

const derived = new WeakMap<Forecast, DerivedMoments>();

/** From the variances of equal pairs, then checked against the forecast on wider portfolios. */
export function momentsFromPairs(forecast: Forecast): DerivedMoments {
  const known = derived.get(forecast) ?? derive(forecast);
  derived.set(forecast, known);
  return known;
}

function derive(forecast: Forecast): DerivedMoments {
  const { mean, covariance } = pairwise(forecast);
  const weights = probesFor(forecast.assets);
  const probes = portfoliosOf(forecast, weights).map(({ mean, variance }, k) => ({
    at: row(weights, k),
    mean,
    variance,
  }));
  const exact = probes.every(
    (probe) =>
      Math.abs(quadraticForm(covariance, probe.at) - probe.variance) <= AGREEMENT * probe.variance &&
      Math.abs(dot(mean, probe.at) - probe.mean) <= AGREEMENT * Math.sqrt(probe.variance),
  );
  if (exact)
    return {
      exact,
      moments: { mean, covariance: cholesky(covariance) ? covariance : nearestSemidefinite(covariance) },
    };
  const usable = probes.filter(({ variance }) => variance > 0 && variance < Infinity);
  const misfit = (candidate: Matrix): number =>
    sum(usable.map(({ at, variance }) => Math.log(quadraticForm(candidate, at) / variance) ** 2));
  const best = definiteVersions(covariance)
    .map((candidate) => ({ candidate, error: misfit(candidate) }))
    .reduce((leader, next) => (next.error < leader.error ? next : leader));
  return { exact, moments: { mean, covariance: best.candidate } };
}

function pairwise(forecast: Forecast): Moments {
  const n = forecast.assets.length;
  const marginals = marginalsOf(forecast);
  const covariance = matrix(n, n);
  for (let i = 0; i < n; i++) {
    const pairs = matrix(i, n);
    for (let j = 0; j < i; j++) pairs.data[j * n + i] = pairs.data[j * n + j] = 0.5;
    const variances = i === 0 ? [] : portfoliosOf(forecast, pairs).map((pair) => pair.variance);
    variances.forEach(
      (variance, j) =>
        (covariance.data[i * n + j] = 2 * variance - (marginals[i].variance + marginals[j].variance) / 2),
    );
    covariance.data[i * n + i] = marginals[i].variance;
    if (!row(covariance, i).every(Number.isFinite)) {
      throw new InputError(
        `The forecast gives ${forecast.assets[i]} no finite variance. Use an objective that needs none, such as min-es.`,
        { code: "no-finite-moment", options: ["objective"], assets: [forecast.assets[i]] },
      );
    }
  }
  return { mean: Float64Array.from(marginals, (marginal) => marginal.mean), covariance: mirrorLower(covariance) };
}

/** Long portfolios from even to concentrated. Each weight is drawn by the asset's name, whatever its column. */
function probesFor(assets: readonly string[]): Matrix {
  const probes = matrix(PROBES, assets.length);
  assets.forEach((asset, i) => {
    const random = seededRandom(deriveSeed(1, "probes", asset));
    for (let k = 0; k < PROBES; k++) row(probes, k)[i] = (0.05 + random.uniform()) ** (k / 3);
  });
  for (let k = 0; k < PROBES; k++) {
    const total = sum(row(probes, k));
    row(probes, k).forEach((weight, i, all) => (all[i] = weight / total));
  }
  return probes;
}

/**
 * Clipping eigenvalues alone would invent portfolios with no risk and inflate the assets' own variances. These keep
 * the variances, and blend the clipped correlations with their average.
 */
function definiteVersions(covariance: Matrix): Matrix[] {
  const n = covariance.rows;
  const deviations: Vector = diagonal(covariance).map(Math.sqrt);
  const onDiagonal = (k: number): boolean => k % (n + 1) === 0;
  const bounded = correlationOf(covariance).data.map((value, k) =>
    onDiagonal(k) ? 1 : Math.min(Math.max(value || 0, -1), 1),
  );
  const clipped = correlationOf(nearestSemidefinite(matrix(n, n, bounded))).data;
  const average = Math.min(Math.max((sum(bounded) - n) / (n * (n - 1) || 1), 0), 0.95);
  return SHRINKAGES.map((share) => {
    const blend = clipped.map((value, k) => (onDiagonal(k) ? 1 : (1 - share) * value + share * average));
    return scaleSymmetric(matrix(n, n, blend), deviations);
  });
}
