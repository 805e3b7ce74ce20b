import {
  type Matrix,
  type Vector,
  dot,
  gram,
  matrix,
  multiplyTransposedVector,
  row,
  sum,
  transpose,
} from "@tailfolio/core-linalg";
import { type Correlations, shrinkCorrelations } from "./correlations.js";
import { type Decomposition, filterResiduals } from "./decomposition.js";
import { type Recursion, Variance, filter, periodWeights } from "./recursion.js";

/** What is estimated by likelihood. The means, betas and levels are plain moments of the window. */
export interface Parameters {
  readonly market: Recursion;
  readonly residual: Recursion;
}

/** With this many assets, the direct forecast's share has fallen from a half to a quarter. */
const HALVING_ASSETS = 20;

/**
 * The coming period's covariance, as the mean of two forecasts. The structured one is the market's variance through
 * the betas, plus residuals with variances of their own and constant correlations. The direct one applies the market's
 * recursion to every product of errors. It follows changing betas and correlations, but its few effective periods
 * mislead an optimiser more as assets grow.
 */
export class Outlook {
  readonly market: { readonly before: Vector; readonly next: Variance };
  /** Of the coming period's residuals. */
  readonly deviations: Vector;
  readonly #directShare: number;
  readonly #periodWeights: Vector;

  static of(parts: Decomposition, parameters: Parameters): Outlook {
    const residuals = filterResiduals(parts, parameters.residual);
    const correlations = shrinkCorrelations(residuals.standardised, parts.relevance);
    return new Outlook(
      { parameters, parts, sizes: residuals.sizes, correlations },
      transpose(parts.errors),
      parts.market,
      residuals.next,
    );
  }

  /** `errors`, assets by periods, and `moves`, the market's, are of the latest window. */
  private constructor(
    readonly fitted: {
      readonly parameters: Parameters;
      readonly parts: Decomposition;
      readonly sizes: Vector;
      readonly correlations: Correlations;
    },
    private readonly errors: Matrix,
    private readonly moves: Vector,
    readonly variances: readonly Variance[],
  ) {
    const { parameters, parts, sizes } = fitted;
    this.market = filter(parameters.market, moves, moves);
    this.deviations = sizes.map((size, j) => size * Math.sqrt(variances[j].value));
    this.#directShare = 0.5 / (1 + sum(parts.relevance) / HALVING_ASSETS);
    this.#periodWeights = periodWeights(parameters.market, moves);
  }

  /** The outlook after more periods, with the fitted means, betas and correlations. */
  after(values: Matrix): Outlook {
    const { mean, betas, moveOf } = this.fitted.parts;
    const { rows: n, columns: periods } = this.errors;
    const [errors, moves] = [matrix(n, periods), new Float64Array(periods)];
    // Shifting the whole array moves each asset's row; the ends of the rows are then overwritten.
    errors.data.set(this.errors.data.subarray(values.rows));
    moves.set(this.moves.subarray(values.rows));
    const variances = this.variances.map((earlier) => new Variance(earlier.recursion, earlier.level).resume(earlier));
    for (let t = 0, at = periods - values.rows; t < values.rows; t++, at++) {
      const latest = row(values, t).map((value, j) => value - mean[j]);
      const move = moveOf(latest);
      variances.forEach((variance, j) => variance.observe(latest[j] - betas[j] * move, move));
      if (at < 0) continue;
      moves[at] = move;
      for (let j = 0; j < n; j++) errors.data[j * periods + at] = latest[j];
    }
    return new Outlook(this.fitted, errors, moves, variances);
  }

  varianceOf(weights: Vector): number {
    const { parts, correlations } = this.fitted;
    const [share, periodWeights] = [this.#directShare, this.#periodWeights];
    const errors = multiplyTransposedVector(this.errors, weights);
    let direct = 0;
    for (let t = 0; t < errors.length; t++) direct += periodWeights[t] * errors[t] * errors[t];
    const exposures = weights.map((weight, j) => weight * this.deviations[j]);
    const joint = multiplyTransposedVector(correlations.shared, exposures);
    let residual = dot(joint, joint) / joint.length;
    for (let j = 0; j < exposures.length; j++) residual += correlations.own[j] * exposures[j] * exposures[j];
    return share * direct + (1 - share) * (dot(parts.betas, weights) ** 2 * this.market.next.value + residual);
  }

  /** One product of stacked rows: the direct forecast's periods, the residuals' periods, and the market. */
  covariance(): Matrix {
    const { errors, deviations, fitted } = this;
    const [{ betas }, { shared, own }] = [fitted.parts, fitted.correlations];
    const { rows: n, columns: periods } = errors;
    const structured = 1 - this.#directShare;
    const stacked = matrix(2 * periods + 1, n);
    const joint = Math.sqrt(structured / periods);
    for (let t = 0; t < periods; t++) {
      const root = Math.sqrt(this.#directShare * this.#periodWeights[t]);
      for (let j = 0; j < n; j++) {
        stacked.data[t * n + j] = root * errors.data[j * periods + t];
        stacked.data[(periods + t) * n + j] = joint * deviations[j] * shared.data[j * periods + t];
      }
    }
    row(stacked, 2 * periods).set(betas.map((beta) => beta * Math.sqrt(structured * this.market.next.value)));
    const covariance = gram(stacked);
    for (let j = 0; j < n; j++) covariance.data[j * n + j] += structured * own[j] * deviations[j] ** 2;
    return covariance;
  }

  /** A portfolio's errors and their variances in each period, with its residual filtered as one series. */
  historyOf(weights: Vector): { errors: Vector; variances: Vector } {
    const { parameters, parts } = this.fitted;
    const market = this.moves;
    const errors = multiplyTransposedVector(this.errors, weights);
    const beta = dot(parts.betas, weights);
    const residuals = new Float64Array(errors.length);
    for (let t = 0; t < errors.length; t++) residuals[t] = errors[t] - beta * market[t];
    const variances = filter(parameters.market, errors, market).before;
    const own = filter(parameters.residual, residuals, market).before;
    const [share, common] = [this.#directShare, this.market.before];
    for (let t = 0; t < errors.length; t++)
      variances[t] = share * variances[t] + (1 - share) * (beta * beta * common[t] + own[t]);
    return { errors, variances };
  }
}
