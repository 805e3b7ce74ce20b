// The one place where the views that a forecast lacks are derived from those that it has.
import { type Matrix, type Vector, dot, multiplyVector } from "@tailfolio/core-linalg";
import type { Distribution } from "@tailfolio/core-stats";
import type { ByMoment, Comoments, Forecast, Moments } from "../contract/forecast.js";
import { isTailfolioError } from "../errors.js";
import { differenceGradients } from "./differences.js";
import { factorsTimes } from "./factors.js";
import { momentsFromPairs } from "./pairs.js";
import { marginalsOf, portfoliosOf } from "./portfolios.js";
import { scenarioComoments } from "./scenario-forecast.js";

export { marginalsOf, portfoliosOf };

const derivedMeans = new WeakMap<Forecast, Vector>();

/** Each asset's expected return, without the pairs that `momentsOf` may need. */
export function meansOf(forecast: Forecast): Vector {
  if (forecast.factors) return forecast.factors().mean;
  if (forecast.moments) return forecast.moments().mean;
  const means = derivedMeans.get(forecast) ?? Float64Array.from(marginalsOf(forecast), (marginal) => marginal.mean);
  derivedMeans.set(forecast, means);
  return means;
}

/**
 * The forecast's `moments`, or else those that its single assets and pairs imply. A model that is fitted to each
 * portfolio has no covariance that fits them all, so ask `hasExactMoments` before trusting the result.
 */
export function momentsOf(forecast: Forecast): Moments {
  return forecast.moments?.() ?? momentsFromPairs(forecast).moments;
}

/** Whether `momentsOf` gives every portfolio the mean and variance that the forecast itself gives it. */
export function hasExactMoments(forecast: Forecast): boolean {
  try {
    return forecast.moments !== undefined || momentsFromPairs(forecast).exact;
  } catch (error) {
    if (isTailfolioError(error) && error.kind === "not-converged") return false;
    throw error;
  }
}

/** The matrix that quadratic objectives minimise. */
export function riskMatrixOf(forecast: Forecast): Matrix {
  return forecast.riskMatrix?.() ?? momentsOf(forecast).covariance;
}

/** From the common shape or the scenarios if there are any; otherwise from `portfolio`, with differenced gradients. */
export function comomentsOf(forecast: Forecast): Comoments {
  if (forecast.comoments) return forecast.comoments();
  if (forecast.standardised) return ellipticalComoments(forecast, forecast.standardised());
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

function ellipticalComoments(forecast: Forecast, { skewness, kurtosis }: Distribution): Comoments {
  const marginal = new Float64Array(forecast.assets.length);
  const times = (weights: Vector): Vector =>
    forecast.factors
      ? factorsTimes(forecast.factors(), weights, marginal)
      : multiplyVector(momentsOf(forecast).covariance, weights, marginal);
  return {
    at(weights, gradients) {
      const variance = Math.max(dot(weights, times(weights)), 0);
      for (let i = 0; gradients && i < marginal.length; i++) {
        gradients.second[i] = 2 * marginal[i];
        gradients.third[i] = 3 * skewness * Math.sqrt(variance) * marginal[i];
        gradients.fourth[i] = 4 * kurtosis * variance * marginal[i];
      }
      return centralMoments({ variance, skewness, kurtosis });
    },
  };
}

function differencedComoments(forecast: Forecast): Comoments {
  const read = (portfolio: Distribution): number[] => Object.values(centralMoments(portfolio));
  return {
    at(weights: Vector, gradients?: ByMoment<Vector>): ByMoment<number> {
      if (gradients)
        differenceGradients(forecast, weights, read, [gradients.second, gradients.third, gradients.fourth]);
      return centralMoments(forecast.portfolio(weights));
    },
  };
}
