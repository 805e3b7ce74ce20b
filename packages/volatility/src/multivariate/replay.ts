import {
  type Matrix,
  type Vector,
  dot,
  identity,
  matrix,
  multiply,
  multiplyTransposedVector,
  multiplyVector,
  row,
  solveLower,
  symmetricRoot,
  transpose,
} from "@tailfolio/core-linalg";
import { lowerRoot } from "./correlation/root.js";
import { inverseRootTimes } from "./inverse-root.js";
import { meanProducts } from "./margins.js";
import { type Outlook, outlooksOf } from "./outlook.js";
import type { Dependence } from "./two-step.js";

/** The most assets whose innovations are each freed of their own period's correlation. */
export const MAX_WHITENED_ASSETS = 100;

/** The window's innovations, as they would move the returns of a period with another outlook. */
export interface Replay {
  portfolio(outlook: Outlook, weights: Vector): Vector;
  /** Periods by assets. */
  assets(outlook: Outlook): Matrix;
  /** Those less their means and over their deviations. Not to be written to. */
  standardised(outlook: Outlook): Matrix;
}

/** Shocks without their means: of a portfolio, and of each asset over its deviation. */
interface Shocks {
  portfolio(outlook: Outlook, weights: Vector): Vector;
  standardised(outlook: Outlook): Matrix;
}

export function replayOf(dependence: Dependence): Replay {
  const { standardised } = dependence.margins;
  const { rows, columns } = standardised;
  const shocks = dependence.constant
    ? rescaled(standardised)
    : columns > MAX_WHITENED_ASSETS
      ? recorrelated(standardised)
      : whitenedEachPeriod(dependence);
  return {
    portfolio(outlook, weights) {
      const outcomes = shocks.portfolio(outlook, weights);
      const centre = dot(outlook.mean, weights);
      for (let t = 0; t < rows; t++) outcomes[t] += centre;
      return outcomes;
    },
    assets(outlook) {
      const { mean, deviations } = outlook;
      const { data } = shocks.standardised(outlook);
      return matrix(
        rows,
        columns,
        data.map((shock, k) => shock * deviations[k % columns] + mean[k % columns]),
      );
    },
    standardised: shocks.standardised,
  };
}

const exposuresOf = ({ deviations }: Outlook, weights: Vector): Vector =>
  weights.map((weight, i) => weight * deviations[i]);

/** Where correlations are constant, each asset is simply rescaled. */
function rescaled(standardised: Matrix): Shocks {
  return {
    portfolio: (outlook, weights) => multiplyVector(standardised, exposuresOf(outlook, weights)),
    standardised: () => standardised,
  };
}

/** Innovations are H^(-1/2) e with the symmetric root. */
function whitenedEachPeriod(dependence: Dependence): Shocks {
  const { residuals } = dependence.margins;
  const { rows, columns } = residuals;
  const innovations = matrix(rows, columns);
  for (const [t, outlook] of outlooksOf(dependence))
    row(innovations, t).set(inverseRootTimes(outlook.covariance(), row(residuals, t)));
  return {
    portfolio: ({ covariance }, weights) =>
      multiplyVector(innovations, multiplyVector(covariance(), inverseRootTimes(covariance(), weights))),
    standardised({ covariance, deviations }) {
      const { data } = multiply(innovations, symmetricRoot(covariance()));
      return matrix(
        rows,
        columns,
        data.map((shock, k) => shock / deviations[k % columns]),
      );
    },
  };
}

/**
 * With many assets a root for every period is out of reach. All the window's standardised residuals are then moved by one
 * matrix, from their own products S = L L' to the outlook's correlation R. It is L B^(1/2) inverse(L), where B is R seen
 * through inverse(L): the least change that gives R exactly, whatever the order of the assets.
 */
function recorrelated(standardised: Matrix): Shocks {
  const root = lowerRoot(meanProducts(standardised));
  const { rows: n } = root;
  const inverseTransposed = identity(n);
  for (let i = 0; i < n; i++) solveLower(root, row(inverseTransposed, i), row(inverseTransposed, i));
  return {
    portfolio(outlook, weights) {
      const times = (x: Vector): Vector =>
        solveLower(root, multiplyVector(outlook.correlation, multiplyVector(inverseTransposed, x)));
      const exposures = multiplyTransposedVector(root, exposuresOf(outlook, weights));
      const moved = times(inverseRootTimes({ trace: n, times }, exposures));
      return multiplyVector(standardised, multiplyVector(inverseTransposed, moved));
    },
    standardised({ correlation }) {
      const seen = multiply(transpose(inverseTransposed), multiply(correlation, inverseTransposed));
      return multiply(standardised, multiply(multiply(inverseTransposed, symmetricRoot(seen)), transpose(root)));
    },
  };
}
