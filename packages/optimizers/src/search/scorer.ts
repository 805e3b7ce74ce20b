import { type Vector, fromRows } from "@tailfolio/core-linalg";
import { type Forecast, type Problem, portfoliosOf } from "@tailfolio/core-plugin";

export interface Candidate {
  readonly weights: Vector;
  readonly loss: number;
  /** The forecast mean, where it is not linear in the weights and has a minimum. Otherwise NaN. */
  readonly mean: number;
  /** How far that mean is below its minimum, or 0. */
  readonly deficit: number;
}

/** A gain this small is rounding. Ignoring it keeps the path the same when assets are reordered or returns rescaled. */
const ROUNDING = 1e-11;

/** Reaching the minimum mean comes before any loss. */
export function isBetter(a: Candidate, b: Candidate): boolean {
  if (a.deficit !== b.deficit) return a.deficit < b.deficit;
  return a.loss < b.loss && b.loss - a.loss >= ROUNDING * Math.min(Math.abs(a.loss), Math.abs(b.loss));
}

export function bestOf(candidates: readonly Candidate[]): Candidate {
  return candidates.reduce((leader, candidate) => (isBetter(candidate, leader) ? candidate : leader));
}

/** Scores portfolios, many at a time where the forecast prefers that, and counts them. */
export class Scorer {
  evaluations = 0;
  readonly #forecast: Forecast;

  constructor(
    private readonly problem: Problem,
    near: Vector,
  ) {
    this.#forecast = problem.forecast.around?.(near) ?? problem.forecast;
  }

  score(portfolios: readonly Vector[]): Candidate[] {
    const { problem } = this;
    const minMean = problem.forecast.moments ? undefined : problem.minMean;
    this.evaluations += portfolios.length;
    if (portfolios.length === 0 || problem.forecast.moments || (!problem.lossOf && minMean === undefined))
      return portfolios.map((weights) => ({ weights, loss: problem.loss(weights), mean: NaN, deficit: 0 }));
    return portfoliosOf(this.#forecast, fromRows(portfolios)).map((portfolio, k) => {
      const weights = portfolios[k];
      const loss = problem.lossOf ? problem.lossOf(portfolio, weights) : problem.loss(weights);
      if (minMean === undefined) return { weights, loss, mean: NaN, deficit: 0 };
      return { weights, loss, mean: portfolio.mean, deficit: Math.max(minMean - portfolio.mean, 0) };
    });
  }
}
