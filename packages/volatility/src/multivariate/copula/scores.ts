import { type Matrix, matrix } from "@tailfolio/core-linalg";
import { type Distribution, normalQuantile, standardNormal, studentT, transport } from "@tailfolio/core-stats";
import type { Margins } from "../margins.js";

/** A return that its own model finds rarer than this counts as this rare, so that one outlier cannot rule the correlations. */
const LEAST_PROBABILITY = 1e-9;

/** The margin of a copula's own elliptical law, with variance 1. */
export const ellipticalMargin = (nu: number): Distribution => (nu === Infinity ? standardNormal : studentT(nu));

export function normalScore(law: Distribution, value: number): number {
  return normalQuantile(Math.min(Math.max(law.cdf(value), LEAST_PROBABILITY), 1 - LEAST_PROBABILITY));
}

/** Periods by assets. */
export function normalScoresOf({ fits, series, standardised: { rows, columns } }: Margins): Matrix {
  const scores = matrix(rows, columns);
  fits.forEach((fit, i) => {
    for (let t = 0; t < rows; t++) scores.data[t * columns + i] = normalScore(fit.distributionAt(t), series[i][t]);
  });
  return scores;
}

/** From a normal score to that of the t with `nu` degrees of freedom. */
export function rescoring(nu: number): (score: number) => number {
  return nu === Infinity ? (score) => score : transport(standardNormal, studentT(nu));
}
