// The one place where the views that a forecast lacks are derived from those that it has.
import {
  type Matrix,
  type Vector,
  cholesky,
  dot,
  matrix,
  mirrorLower,
  multiplyVector,
  nearestSemidefinite,
  row,
  unitVector,
} from "@tailfolio/core-linalg";
import type { Distribution } from "@tailfolio/core-stats";
import type { ByMoment, Comoments, Forecast, Moments } from "../contract/forecast.js";
import { InputError } from "../errors.js";
import { scenarioComoments } from "./scenario-forecast.js";

const derivedMoments = new WeakMap<Forecast, Moments>();

export function portfoliosOf(forecast: Forecast, weights: Matrix): Distribution[] {
  return (
    forecast.portfolios?.(weights) ??
    Array.from({ length: weights.rows }, (_, k) => forecast.portfolio(row(weights, k)))
  );
}

/** The forecast of each asset held alone. */
export function marginalsOf(forecast: Forecast): Distribution[] {
  const n = forecast.assets.length;
  return forecast.assets.map((_, i) => forecast.portfolio(unitVector(n, i)));
}

const derivedMeans = new WeakMap<Forecast, Vector>();

/** Each asset's expected return, without the pairs that `momentsOf` may need. */
export function meansOf(forecast: Forecast): Vector {
  if (forecast.moments) return forecast.moments().mean;
  const known = derivedMeans.get(forecast) ?? derivedMoments.get(forecast)?.mean;
  const means = known ?? Float64Array.from(marginalsOf(forecast), (marginal) => marginal.mean);
  derivedMeans.set(forecast, means);
  return means;
}

/** Where the forecast has no `moments`, covariances come from the variances of equal pairs, repaired to be semidefinite. */
export function momentsOf(forecast: Forecast): Moments {
  if (forecast.moments) return forecast.moments();
  const moments = derivedMoments.get(forecast) ?? momentsFromPairs(forecast);
  derivedMoments.set(forecast, moments);
  return moments;
}

function momentsFromPairs(forecast: Forecast): Moments {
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
      );
    }
  }
  mirrorLower(covariance);
  return {
    mean: Float64Array.from(marginals, (marginal) => marginal.mean),
    covariance: cholesky(covariance) ? covariance : nearestSemidefinite(covariance),
  };
}

/** The matrix that quadratic objectives minimise. */
export function riskMatrixOf(forecast: Forecast): Matrix {
  return forecast.riskMatrix?.() ?? momentsOf(forecast).covariance;
}

/** From the common shape or the scenarios if there are any; otherwise from `portfolio`, with differenced gradients. */
export function comomentsOf(forecast: Forecast): Comoments {
  if (forecast.comoments) return forecast.comoments();
  if (forecast.standardised) return ellipticalComoments(momentsOf(forecast).covariance, forecast.standardised());
  const scenarios = forecast.scenarios?.();
  return scenarios ? scenarioComoments(scenarios.returns, scenarios.probabilities) : differencedComoments(forecast);
}

function centralMoments({
  variance,
  skewness,
  kurtosis,
}: Pick<Distribution, "variance" | "skewness" | "kurtosis">): ByMoment<number> {
  return { second: variance, third: skewness * variance ** 1.5, fourth: kurtosis * variance ** 2 };
}

function ellipticalComoments(covariance: Matrix, { skewness, kurtosis }: Distribution): Comoments {
  const marginal = new Float64Array(covariance.rows);
  return {
    at(weights, gradients) {
      const variance = Math.max(dot(weights, multiplyVector(covariance, weights, marginal)), 0);
      for (let i = 0; gradients && i < marginal.length; i++) {
        gradients.second[i] = 2 * marginal[i];
        gradients.third[i] = 3 * skewness * Math.sqrt(variance) * marginal[i];
        gradients.fourth[i] = 4 * kurtosis * variance * marginal[i];
      }
      return centralMoments({ variance, skewness, kurtosis });
    },
  };
}

/** Wide, since a forecast that refits each portfolio is smooth only to its optimiser's tolerance. */
const DIFFERENCE_STEP = 1e-3;

function differencedComoments(forecast: Forecast): Comoments {
  const n = forecast.assets.length;
  return {
    at(weights: Vector, gradients?: ByMoment<Vector>): ByMoment<number> {
      if (gradients) {
        const bumped = matrix(2 * n, n);
        for (let k = 0; k < 2 * n; k++) {
          bumped.data.set(weights, k * n);
          bumped.data[k * n + (k >> 1)] += k % 2 === 0 ? DIFFERENCE_STEP : -DIFFERENCE_STEP;
        }
        const moments = portfoliosOf(forecast, bumped).map(centralMoments);
        for (const order of ["second", "third", "fourth"] as const) {
          for (let i = 0; i < n; i++)
            gradients[order][i] = (moments[2 * i][order] - moments[2 * i + 1][order]) / (2 * DIFFERENCE_STEP);
        }
      }
      return centralMoments(forecast.portfolio(weights));
    },
  };
}
