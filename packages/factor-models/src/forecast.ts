import {
  type Matrix,
  type Vector,
  dot,
  gram,
  multiply,
  multiplyTransposedVector,
  quadraticForm,
  symmetricRoot,
  transpose,
} from "@tailfolio/core-linalg";
import { type FactorView, type Forecast, InputError, type Paths, lazy } from "@tailfolio/core-plugin";
import { type Distribution, type Random, normal, standardNormal } from "@tailfolio/core-stats";

const MOST_LAID_OUT = 10_000;

export function portfolioOf({ mean, loadings, covariance, specific }: FactorView, weights: Vector): Distribution {
  let variance = Math.max(quadraticForm(covariance, multiplyTransposedVector(loadings, weights)), 0);
  for (let j = 0; j < weights.length; j++) variance += specific[j] * weights[j] * weights[j];
  return normal(dot(mean, weights), Math.sqrt(variance));
}

/** Normal returns whose covariance is laid out in full only if an objective asks for it. */
export function factorForecast(assets: readonly string[], view: () => FactorView): Forecast {
  const covariance = lazy((): Matrix => {
    const n = assets.length;
    if (n > MOST_LAID_OUT)
      throw new InputError(
        `This needs the covariance of every pair, which is laid out for at most ${MOST_LAID_OUT} assets, not ${n}. Use min-variance or risk-parity, or fewer assets.`,
        { code: "too-many-assets", options: ["objective", "assets"] },
      );
    const full = gram(transpose(scaledLoadings(view())));
    view().specific.forEach((variance, j) => (full.data[j * n + j] += variance));
    return full;
  });
  return {
    assets,
    horizon: 1,
    portfolio: (weights) => portfolioOf(view(), weights),
    moments: () => ({
      mean: view().mean,
      get covariance() {
        return covariance();
      },
    }),
    factors: view,
    standardised: () => standardNormal,
  };
}

/** The loadings on uncorrelated factors of unit variance. */
const scaledLoadings = ({ loadings, covariance }: FactorView): Matrix => multiply(loadings, symmetricRoot(covariance));

/** Independent normal periods, at a cost of assets times factors each. */
export function steadyPaths(view: FactorView): (horizon: number, count: number, random: Random) => Paths {
  const scaled = transpose(scaledLoadings(view));
  const { rows: k, columns: n } = scaled;
  const deviations = view.specific.map(Math.sqrt);
  return (horizon, count, random) => {
    const shocks = new Float64Array(count * horizon * k).map(() => random.normal());
    const { data } = multiply({ rows: count * horizon, columns: k, data: shocks }, scaled);
    for (let at = 0; at < data.length; at += n)
      for (let j = 0; j < n; j++) data[at + j] += view.mean[j] + deviations[j] * random.normal();
    return { count, horizon, data };
  };
}
