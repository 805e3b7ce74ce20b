import {
  type Matrix,
  type Vector,
  dot,
  gram,
  multiplyTransposedVector,
  multiplyVector,
  transpose,
} from "@tailfolio/core-linalg";
import { type Forecast, type Moments, ellipticalForecast, lazy } from "@tailfolio/core-plugin";
import { normal } from "@tailfolio/core-stats";
import type { GramCharlier } from "../series/gram-charlier.js";
import { factorComoments } from "./factor-comoments.js";
import { IndependentSum } from "./independent-sum.js";
import { scaleColumns } from "./principal-components.js";

/** One period's component: `scale` times a draw from `law`. */
export interface Factor {
  readonly scale: number;
  readonly law: GramCharlier;
}

/** The two places where Nakagawa and Uchiyama's equations differ from the model that they describe. */
export interface Reading {
  readonly moments: "density" | "parameters";
  readonly cokurtosis: "full" | "diagonal";
}

/** The forecast that returns are `location` plus `mixing` times independent factors. */
export function factorForecast(
  assets: readonly string[],
  location: Vector,
  mixing: Matrix,
  factors: readonly Factor[],
  { moments: source, cokurtosis }: Reading,
): Forecast {
  const each = (figure: (factor: Factor) => number): Vector => Float64Array.from(factors, figure);
  const asStated = source === "parameters";
  // Read as the paper does, a factor has mean 0 and variance h whatever its shape.
  const scales = each(({ scale, law }) => (asStated ? scale / Math.sqrt(law.variance) : scale));
  const deviations = each(({ scale, law }) => (asStated ? scale : scale * Math.sqrt(law.variance)));
  const factorMeans = each(({ scale, law }) => (asStated ? 0 : scale * law.mean));
  const mean = multiplyVector(mixing, factorMeans).map((shift, i) => location[i] + shift);
  const moments = lazy((): Moments => ({ mean, covariance: gram(transpose(scaleColumns(mixing, deviations))) }));
  const laws = factors.map(({ law }) => law);
  const isNormal = laws.every(({ shape }) => shape.skewness === 0 && shape.kurtosis === 3);
  if (isNormal && cokurtosis === "full") return ellipticalForecast(assets, moments);
  return {
    assets,
    horizon: 1,
    portfolio(weights) {
      const exposures = multiplyTransposedVector(mixing, weights).map((exposure, i) => exposure * scales[i]);
      const expected = dot(mean, weights);
      return dot(exposures, exposures) > 0 ? new IndependentSum(expected, laws, exposures) : normal(expected, 0);
    },
    moments,
    comoments: lazy(() => {
      const shapes = laws.map((law) => (asStated ? law.shape : law));
      const second = deviations.map((deviation) => deviation ** 2);
      const third = deviations.map((deviation, i) => shapes[i].skewness * deviation ** 3);
      const fourth = deviations.map((deviation, i) => shapes[i].kurtosis * deviation ** 4);
      return factorComoments(mixing, { second, third, fourth }, cokurtosis);
    }),
  };
}
