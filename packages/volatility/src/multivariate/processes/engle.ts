import {
  type Matrix,
  cholesky,
  copyMatrix,
  diagonal,
  dot,
  filled,
  matrix,
  row,
  scaleSymmetric,
  solveLower,
  sum,
  eigenpairs,
  transpose,
} from "@tailfolio/core-linalg";
import { correlationOf } from "@tailfolio/core-stats";
import { shrinkNonlinearly } from "../../covariance/nonlinear-shrinkage.js";
import { MAX_PERSISTENCE } from "../../univariate/processes/limits.js";
import { outerProducts } from "../correlation/news.js";
import { type Margins, meanProducts } from "../margins.js";
import type { CorrelationProcess } from "./process.js";

/** Starts for a loading and a memory. Many assets share one loading, which is then small. */
export function scalarStarts(assets: number): [loading: number, memory: number][] {
  const loading = Math.max(Math.min(0.025, 0.1 / assets), 0.005);
  return [
    [loading, 0.985 - loading],
    [2 * loading, 0.5],
    [0.002, 0.995],
  ];
}

/**
 * Q = (1 - a - b) mean(u u') + a u u' + b Q (Engle 2002). Cappiello, Engle and Sheppard (2006) add
 * g (n n' - mean(n n')) for the losses n. A point is a, b, g. A `shrunk` target, which needs
 * margins that stay as they are, makes it Engle, Ledoit and Wolf's (2019) DCC-NL.
 */
export function engleProcess(margins: Margins, asymmetric: boolean, shrunk = false): CorrelationProcess {
  const names = asymmetric ? ["a", "b", "g"] : ["a", "b"];
  const shrunkTarget = shrunk ? shrunkProducts(margins.standardised) : undefined;
  const targetsOf = (shocks: Matrix): Matrix[] => [
    shrunkTarget ?? meanProducts(shocks),
    ...(asymmetric
      ? [
          meanProducts(
            matrix(
              shocks.rows,
              shocks.columns,
              shocks.data.map((shock) => Math.min(shock, 0)),
            ),
          ),
        ]
      : []),
  ];
  const persistence = Float64Array.of(1, 1, ...(asymmetric ? [lossShare(targetsOf(margins.standardised))] : []));
  return {
    names,
    lower: filled(names.length, 0),
    upper: filled(names.length, 1),
    limits: [{ coefficients: persistence, limit: MAX_PERSISTENCE }],
    starts: scalarStarts(margins.assets.length).map(([a, b]) => Float64Array.of(a, b, 0).slice(0, names.length)),
    targets: targetsOf,
    news: (entries) => outerProducts(entries, asymmetric),
    coefficients: ([a, b, g], { count }, [all, losses]) => ({
      intercept: all.map((target, k) => (1 - a - b) * target - (asymmetric ? g * losses[k] : 0)),
      loadings: (asymmetric ? [a, g] : [a]).map((loading) => filled(count, loading)),
      memory: filled(count, b),
      initial: all,
    }),
    backward([a, b, g], _, [all, losses], by, gradient) {
      gradient[0] = sum(by.loadings[0]) - dot(by.intercept, all);
      gradient[1] = sum(by.memory) - dot(by.intercept, all);
      const byAll = by.intercept.map((slope, k) => (1 - a - b) * slope + by.initial[k]);
      if (!asymmetric) return [byAll];
      gradient[2] = sum(by.loadings[1]) - dot(by.intercept, losses);
      return [byAll, by.intercept.map((slope) => -g * slope)];
    },
    report: (point) => point,
  };
}

/** The mean of u u' with the eigenvalues of its correlations shrunk, and its diagonal kept. */
function shrunkProducts(standardised: Matrix): Matrix {
  const products = meanProducts(standardised);
  const shrunk = correlationOf(shrinkNonlinearly(correlationOf(products), standardised.rows - 1));
  return scaleSymmetric(shrunk, diagonal(products).map(Math.sqrt));
}

/** The least d for which d mean(u u') - mean(n n') is semidefinite, so that a + b + d g < 1 keeps the intercept so. */
function lossShare([all, losses]: Matrix[]): number {
  const ridged = copyMatrix(all);
  for (let i = 0; i < all.rows; i++) ridged.data[i * all.rows + i] *= 1 + 1e-9;
  const factor = cholesky(ridged) as Matrix;
  const whiten = (a: Matrix): Matrix => {
    for (let i = 0; i < a.rows; i++) solveLower(factor, row(a, i), row(a, i));
    return transpose(a);
  };
  return eigenpairs(whiten(whiten(losses))).values[0];
}
