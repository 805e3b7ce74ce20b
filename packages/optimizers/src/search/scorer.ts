import { type Vector, fromRows } from "@tailfolio/core-linalg";
import {
  type Forecast,
  type Problem,
  type TailfolioError,
  isTailfolioError,
  portfoliosOf,
} from "@tailfolio/core-plugin";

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
  /** Why the last portfolio that was ruled out had no forecast. */
  failure: TailfolioError | undefined;
  readonly #forecast: Forecast;
  /** Each new best loss, with the count at which it was found. */
  readonly #records: { evaluations: number; loss: number }[] = [];

  constructor(
    private readonly problem: Problem,
    near: Vector,
  ) {
    this.#forecast = problem.forecast.around?.(near) ?? problem.forecast;
  }

  score(portfolios: readonly Vector[]): Candidate[] {
    this.evaluations += portfolios.length;
    const candidates = this.#scoreOrRuleOut(portfolios);
    for (const { loss, deficit } of candidates)
      if (deficit === 0 && loss < (this.#records.at(-1)?.loss ?? Infinity))
        this.#records.push({ evaluations: this.evaluations, loss });
    return candidates;
  }

  /** By what share the best loss has fallen since this count. Infinite if the search had hardly begun by then. */
  gainSince(evaluations: number): number {
    const [then, now] = [
      this.#records.filter((record) => record.evaluations <= evaluations).at(-1),
      this.#records.at(-1),
    ];
    if (!then || !now || evaluations < 20 * this.#forecast.assets.length) return Infinity;
    return (then.loss - now.loss) / Math.abs(now.loss);
  }

  /** A model fitted to each portfolio may fail on one, as on a wild single stock. A minimum mean needs every asset's. */
  #scoreOrRuleOut(portfolios: readonly Vector[]): Candidate[] {
    try {
      return this.#scoreAll(portfolios);
    } catch (error) {
      if (!isTailfolioError(error) || error.kind !== "not-converged") throw error;
      if (portfolios.length > 1) return portfolios.flatMap((weights) => this.#scoreOrRuleOut([weights]));
      const [weights] = portfolios;
      const floored = this.problem.minMean !== undefined;
      if (floored && weights.filter(Boolean).length === 1) throw error;
      this.failure = error;
      return [{ weights, loss: Infinity, mean: NaN, deficit: floored ? Infinity : 0 }];
    }
  }

  #scoreAll(portfolios: readonly Vector[]): Candidate[] {
    const { problem } = this;
    const minMean = problem.forecast.moments ? undefined : problem.minMean;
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
