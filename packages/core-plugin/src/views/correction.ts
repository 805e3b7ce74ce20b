import { type Matrix, type Vector, dot, matrix, multiplyTransposedVector, row } from "@tailfolio/core-linalg";
import { type Distribution, columnMeans, locationScale } from "@tailfolio/core-stats";
import type { Forecast } from "../contract/forecast.js";
import { lazy } from "../lazy.js";
import { membersOf } from "../members.js";

/** What takes the flattery out of a forecast, for portfolios near one that was chosen by it. */
export interface Correction {
  /** Multiplies every return's distance from its mean. */
  readonly scale: number;
  /** Is added to each asset's mean in each period. */
  readonly shift: Vector;
}

export function correctedLaw(
  law: Distribution,
  weights: Vector,
  { scale, shift }: Correction,
  horizon: number,
): Distribution {
  return locationScale(law, (1 - scale) * law.mean + horizon * dot(shift, weights), scale);
}

/** The forecast with the correction in every view. It drops `comoments`, which are then derived, and `around`. */
export function corrected(original: Forecast, correction: Correction | undefined): Forecast {
  if (!correction) return original;
  const { scale, shift } = correction;
  const views = membersOf(original);
  const { horizon, portfolio, portfolios, moments, factors, scenarios, withTailsOf, onePeriod } = views;
  const moved = (mean: Vector): Vector => mean.map((value, j) => value + horizon * shift[j]);
  const squared = (values: Vector): Vector => values.map((value) => scale * scale * value);
  const widened = ({ rows, columns, data }: Matrix): Matrix => matrix(rows, columns, squared(data));
  return {
    ...views,
    comoments: undefined,
    around: undefined,
    portfolio: (weights) => correctedLaw(portfolio(weights), weights, correction, horizon),
    portfolios:
      portfolios &&
      ((weights) => portfolios(weights).map((law, k) => correctedLaw(law, row(weights, k), correction, horizon))),
    moments: moments && lazy(() => ({ mean: moved(moments().mean), covariance: widened(moments().covariance) })),
    factors:
      factors &&
      lazy(() => {
        const view = factors();
        const { mean, covariance, specific } = view;
        return { ...view, mean: moved(mean), covariance: widened(covariance), specific: squared(specific) };
      }),
    scenarios:
      scenarios &&
      lazy(() => {
        const view = scenarios();
        const { returns, probabilities } = view;
        const { rows, columns: n, data } = returns;
        const from = probabilities ? multiplyTransposedVector(returns, probabilities) : columnMeans(returns);
        const to = moved(from);
        const outcomes = data.map((value, k) => to[k % n] + scale * (value - from[k % n]));
        return { ...view, returns: matrix(rows, n, outcomes) };
      }),
    withTailsOf: withTailsOf && ((weights) => corrected(withTailsOf(weights), correction)),
    onePeriod: onePeriod && (() => corrected(onePeriod(), correction)),
  };
}
