import {
  type Matrix,
  type Vector,
  diagonal,
  dot,
  filled,
  multiplyTransposedVector,
  multiplyVector,
  row,
  sum,
} from "@tailfolio/core-linalg";
import { correlationOf, mean } from "@tailfolio/core-stats";

/** Every target is one factor and a diagonal, sign v v' + diag(specific), so a portfolio's variance needs no matrix. */
export interface TargetMatrix {
  readonly sign: number;
  readonly loadings: Vector;
  readonly specific: Vector;
}

/** A target as estimated on one window. Returns are centred, and moments divide by T. */
export interface ShrinkageTarget {
  /** The target on this window or a later one. */
  on(centred: Matrix, variances: Vector): TargetMatrix;
  /** Ledoit and Wolf's rho: the summed asymptotic covariances of the target's entries with the sample's. */
  readonly sharedError: number;
}

export type TargetEstimator = (centred: Matrix, sample: Matrix) => ShrinkageTarget;

/** The average variance times the identity (Ledoit and Wolf 2004, "A well-conditioned estimator"). */
const identity: TargetEstimator = () => ({
  on: (_, variances) => ({
    sign: 0,
    loadings: new Float64Array(variances.length),
    specific: filled(variances.length, mean(variances)),
  }),
  sharedError: 0,
});

/** The sample variances with the average correlation (Ledoit and Wolf 2004, "Honey, I shrunk", appendix B). */
const constantCorrelation: TargetEstimator = (centred, sample) => {
  const n = sample.rows;
  const correlation = n > 1 ? (sum(correlationOf(sample).data) - n) / (n * (n - 1)) : 0;
  const deviations = diagonal(sample).map(Math.sqrt);
  const expected = multiplyVector(sample, deviations);
  let offDiagonal = 0;
  for (let t = 0; t < centred.rows; t++) {
    const x = row(centred, t);
    const weighted = dot(x, deviations);
    for (let i = 0; i < n; i++) {
      const surprise = x[i] * x[i] - deviations[i] ** 2;
      offDiagonal += surprise * ((x[i] * weighted - expected[i]) / deviations[i] - surprise);
    }
  }
  return {
    on: (_, variances) => ({
      sign: Math.sign(correlation),
      loadings: variances.map((variance) => Math.sqrt(Math.abs(correlation) * variance)),
      specific: variances.map((variance) => (1 - correlation) * variance),
    }),
    sharedError: diagonalError(centred, sample) + (correlation * offDiagonal) / centred.rows,
  };
};

/** The market model on the equal-weight portfolio (Ledoit and Wolf 2003, lemma 2). */
const singleFactor: TargetEstimator = (centred, sample) => {
  const { factor, loadings } = marketModel(centred);
  let offDiagonal = 0;
  for (let t = 0; t < centred.rows; t++) {
    const x = row(centred, t);
    // Sums over i != j, as all pairs less the diagonal.
    let exposure = 0,
      squares = 0,
      ownCross = 0,
      ownSquares = 0;
    for (let i = 0; i < x.length; i++) {
      const term = loadings[i] * x[i];
      exposure += term;
      squares += x[i] * x[i];
      ownCross += term * x[i] * x[i];
      ownSquares += term * term;
    }
    offDiagonal +=
      2 * factor[t] * (exposure * squares - ownCross) - factor[t] ** 2 * (exposure * exposure - ownSquares);
  }
  const expected =
    dot(loadings, multiplyVector(sample, loadings)) -
    dot(
      loadings.map((value) => value * value),
      diagonal(sample),
    );
  return {
    on(window, variances) {
      const { loadings } = marketModel(window);
      return { sign: 1, loadings, specific: variances.map((variance, i) => Math.max(variance - loadings[i] ** 2, 0)) };
    },
    sharedError: diagonalError(centred, sample) + offDiagonal / centred.rows - expected,
  };
};

export const SHRINKAGE_TARGETS = {
  identity,
  "constant-correlation": constantCorrelation,
  "single-factor": singleFactor,
};

/** The equal-weight portfolio at unit variance, and each asset's covariance with it. Zero if the assets cancel. */
function marketModel(centred: Matrix): { factor: Vector; loadings: Vector } {
  const market = multiplyVector(centred, filled(centred.columns, 1));
  const deviation = Math.sqrt(dot(market, market) / centred.rows) || 1;
  const factor = market.map((value) => value / deviation);
  return { factor, loadings: multiplyTransposedVector(centred, factor).map((value) => value / centred.rows) };
}

/** The summed asymptotic variances of the sample variances. */
function diagonalError({ rows, data }: Matrix, sample: Matrix): number {
  let fourthPowers = 0;
  for (let k = 0; k < data.length; k++) fourthPowers += data[k] * data[k] * (data[k] * data[k]);
  const variances = diagonal(sample);
  return fourthPowers / rows - dot(variances, variances);
}
