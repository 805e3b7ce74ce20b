import { type Matrix, type Vector, gram, matrix } from "@tailfolio/core-linalg";
import { NotConvergedError, type SeriesFit } from "@tailfolio/core-plugin";
import { type Distribution, locationScale } from "@tailfolio/core-stats";

/** Each asset's own fit, and what the fits leave of the window. Matrices are periods by assets. */
export interface Margins {
  readonly assets: readonly string[];
  readonly series: readonly Vector[];
  readonly fits: readonly SeriesFit[];
  readonly residuals: Matrix;
  readonly deviations: Matrix;
  readonly standardised: Matrix;
}

export function marginsOf(assets: readonly string[], series: readonly Vector[], fits: readonly SeriesFit[]): Margins {
  const [periods, size] = [series[0].length, assets.length];
  const [residuals, deviations, standardised] = [0, 1, 2].map(() => matrix(periods, size));
  fits.forEach(({ means, variances }, i) => {
    const values = series[i];
    for (let t = 0, k = i; t < periods; t++, k += size) {
      standardised.data[k] =
        (residuals.data[k] = values[t] - means[t]) / (deviations.data[k] = Math.sqrt(variances[t]));
      if (!(variances[t] > 0 && variances[t] < Infinity))
        throw new NotConvergedError(
          `The series model gives ${assets[i]} a variance of ${variances[t]}. Use another model, or leave the asset out.`,
        );
    }
  });
  return { assets, series, fits, residuals, deviations, standardised };
}

/** The law of the standardised return of period `t`, or of the next. It is one object wherever it never changes. */
export function innovationsOf(fit: SeriesFit, t?: number): Distribution {
  const steady = fit.walker?.(1).innovations;
  if (steady) return steady;
  const law = t === undefined ? fit.forecast() : fit.distributionAt(t);
  const deviation = Math.sqrt(law.variance);
  return locationScale(law, -law.mean / deviation, 1 / deviation);
}

/** The mean of x x' over the rows. */
export function meanProducts(rows: Matrix): Matrix {
  const products = gram(rows);
  for (let k = 0; k < products.data.length; k++) products.data[k] /= rows.rows;
  return products;
}

/** The columns sorted by name: an order that does not depend on the file's. */
export function orderByName(assets: readonly string[]): number[] {
  return assets.map((_, i) => i).sort((i, j) => Number(assets[i] > assets[j]) - Number(assets[i] < assets[j]));
}

/** `IBM/KO.rho`, in the order of `allEntries`. */
export function pairNames(assets: readonly string[], parameter: string): string[] {
  return assets.flatMap((asset, i) => assets.slice(0, i).map((other) => `${other}/${asset}.${parameter}`));
}
