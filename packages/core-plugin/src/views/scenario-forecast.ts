import {
  type Matrix,
  type Vector,
  gram,
  multiply,
  multiplyTransposedVector,
  multiplyVector,
  row,
  transpose,
} from "@tailfolio/core-linalg";
import { columnMeans, covariance, demean, discrete, empirical } from "@tailfolio/core-stats";
import type { ByMoment, Comoments, Forecast } from "../contract/forecast.js";
import { lazy } from "../lazy.js";

/**
 * The forecast that next period is one of these equally likely rows, with every view. The rows are taken to be
 * a sample in time order: the covariance divides by T - 1 and the co-moments by T. Nothing is computed until asked for.
 */
export function scenarioForecast(assets: readonly string[], rows: Matrix): Forecast {
  const byAsset = lazy(() => transpose(rows));
  return {
    assets,
    horizon: 1,
    portfolio: (weights) => empirical(multiplyVector(rows, weights)),
    portfolios(weights) {
      const outcomes = multiply(weights, byAsset());
      return Array.from({ length: weights.rows }, (_, k) => empirical(row(outcomes, k)));
    },
    moments: lazy(() => {
      const mean = columnMeans(rows);
      return { mean, covariance: covariance(rows, mean) };
    }),
    comoments: lazy(() => scenarioComoments(rows)),
    scenarios: () => ({ returns: rows, chronological: true }),
  };
}

/** The forecast that next period is one of these rows, each with its own probability. They are in no order. */
export function weightedForecast(assets: readonly string[], rows: Matrix, probabilities: Vector): Forecast {
  return {
    assets,
    horizon: 1,
    portfolio: (weights) => discrete(multiplyVector(rows, weights), probabilities),
    moments: lazy(() => {
      const mean = multiplyTransposedVector(rows, probabilities);
      const scaled = demean(rows, mean);
      scaled.data.forEach(
        (value, k) => (scaled.data[k] = value * Math.sqrt(probabilities[Math.floor(k / rows.columns)])),
      );
      return { mean, covariance: gram(scaled) };
    }),
    comoments: lazy(() => scenarioComoments(rows, probabilities)),
    scenarios: () => ({ returns: rows, probabilities }),
  };
}

/** Co-moments straight from the scenarios, at a cost of scenarios times assets. */
export function scenarioComoments(rows: Matrix, probabilities?: Vector): Comoments {
  const centred = demean(rows, probabilities && multiplyTransposedVector(rows, probabilities));
  const chance = probabilities ?? new Float64Array(rows.rows).fill(1 / rows.rows);
  const [outcomes, terms, projected] = [0, 1, 2].map(() => new Float64Array(rows.rows));
  return {
    at(weights: Vector, gradients?: ByMoment<Vector>): ByMoment<number> {
      multiplyVector(centred, weights, outcomes);
      terms.set(chance);
      const moment = (order: number, gradient?: Vector): number => {
        let total = 0;
        for (let t = 0; t < terms.length; t++) total += (terms[t] *= outcomes[t]) * outcomes[t];
        if (gradient)
          multiplyTransposedVector(centred, terms, gradient).forEach((value, i) => (gradient[i] = order * value));
        return total;
      };
      return {
        second: moment(2, gradients?.second),
        third: moment(3, gradients?.third),
        fourth: moment(4, gradients?.fourth),
      };
    },
    curvature(weights, { second, third, fourth }, out) {
      multiplyVector(centred, weights, outcomes);
      multiplyVector(centred, fourth, terms);
      multiplyVector(centred, third, projected);
      for (let t = 0; t < terms.length; t++) terms[t] = (12 * terms[t] * outcomes[t] + 6 * projected[t]) * outcomes[t];
      multiplyVector(centred, second, projected);
      for (let t = 0; t < terms.length; t++) terms[t] = chance[t] * (terms[t] + 2 * projected[t]);
      multiplyTransposedVector(centred, terms, out);
    },
  };
}
