import { type Matrix, type Vector, fromColumns, gram } from "@tailfolio/core-linalg";
import type { AdditiveLogLikelihood } from "./covariance.js";

const STEP = 1e-7;

/** Periods by coordinates: the slopes of the `terms` at a point, by differences. A fixed coordinate has zeros. */
export function scoresOf(likelihood: AdditiveLogLikelihood, point: Vector, terms: Vector): Matrix {
  return fromColumns(
    Array.from(point, (value, i) => {
      if (likelihood.lower[i] === likelihood.upper[i]) return new Float64Array(terms.length);
      const step = value + STEP > likelihood.upper[i] ? -STEP : STEP;
      return likelihood
        .terms(point.map((held, j) => (j === i ? held + step : held)))
        .map((term, t) => (term - terms[t]) / step);
    }),
  );
}

/** Berndt, Hall, Hall and Hausman's (1974) estimate of the information. */
export function outerProductOfScores(likelihood: AdditiveLogLikelihood, point: Vector, terms: Vector): Matrix {
  return gram(scoresOf(likelihood, point, terms));
}
