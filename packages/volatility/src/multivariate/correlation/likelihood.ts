import { type Matrix, type Vector, matrix, row } from "@tailfolio/core-linalg";
import { type AdditiveLogLikelihood, type LinearLimit, outerProductOfScores } from "@tailfolio/core-stats";
import type { CorrelationProcess } from "../processes/process.js";
import type { Density } from "./density.js";
import { type Entries, pick } from "./entries.js";
import type { Coefficients } from "./recursion.js";
import { Tangents } from "./tangents.js";

/** Periods by assets: what the density is of, and what drives the recursion. They may be one matrix. */
export interface Observations {
  readonly standardised: Matrix;
  readonly shocks: Matrix;
}

/** The likelihood of a correlation process given the margins. The gradient is carried forward, so no period's matrix is kept. */
export class CorrelationLikelihood implements AdditiveLogLikelihood {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly limits: readonly LinearLimit[] | undefined;
  /** Of the last point evaluated. */
  readonly lastTerms: Vector;
  #targets: Vector[] = [];

  constructor(
    private readonly process: CorrelationProcess,
    private readonly entries: Entries,
    private readonly density: Density,
    private readonly observations: Observations,
  ) {
    ({ lower: this.lower, upper: this.upper, limits: this.limits } = process);
    this.lastTerms = new Float64Array(observations.shocks.rows);
    this.retarget();
  }

  /** To be called when the observations have been overwritten. */
  retarget(): void {
    this.#targets = this.process.targets(this.observations.shocks).map((target) => pick(this.entries, target));
  }

  /** Where `slopes` is given, it receives the slopes in the observations, which takes one matrix for each period. */
  evaluate(point: Vector, gradient: Vector, slopes?: Observations): number {
    const { process, entries, observations } = this;
    const coefficients = process.coefficients(point, entries, this.#targets);
    const news = process.news(entries);
    const tangents = new Tangents(coefficients);
    const periods = observations.shocks.rows;
    const byQ = matrix(slopes ? periods : 0, entries.count);
    let value = 0;
    for (let t = 0; t < periods; t++) {
      const standardised = row(observations.standardised, t);
      const byStandardised = slopes && row(slopes.standardised, t);
      value += this.lastTerms[t] = this.density(tangents.q, standardised, tangents.byQ, byStandardised);
      if (!Number.isFinite(value)) return NaN;
      if (slopes) byQ.data.set(tangents.byQ, t * entries.count);
      news.observe(row(observations.shocks, t));
      tangents.hear(news.channels);
    }
    const byTargets = process.backward(point, entries, this.#targets, tangents.slopes(), gradient);
    if (slopes) this.#backToShocks(coefficients, byQ, byTargets, slopes.shocks);
    return value;
  }

  terms(point: Vector): Vector {
    this.evaluate(point, point.slice());
    return this.lastTerms.slice();
  }

  information(point: Vector): Matrix {
    return outerProductOfScores(this, point, this.lastTerms.slice());
  }

  #backToShocks({ loadings, memory }: Coefficients, byQ: Matrix, byTargets: readonly Vector[], byShocks: Matrix): void {
    const news = this.process.news(this.entries);
    const { rows: periods, columns: count } = byQ;
    const adjoint = new Float64Array(count);
    const byChannels = loadings.map(() => new Float64Array(count));
    byShocks.data.fill(0);
    for (let t = periods - 1; t >= 0; t--) {
      for (let c = 0; c < loadings.length; c++)
        for (let k = 0; k < count; k++)
          byChannels[c][k] = loadings[c][k] * adjoint[k] + (c < byTargets.length ? byTargets[c][k] / periods : 0);
      news.backward(this.observations.shocks, t, byChannels, byShocks);
      for (let k = 0; k < count; k++) adjoint[k] = byQ.data[t * count + k] + memory[k] * adjoint[k];
    }
  }
}
