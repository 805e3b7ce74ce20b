import { type Matrix, type Vector, identity } from "@tailfolio/core-linalg";
import { type Entries, spread } from "./entries.js";
import type { News } from "./news.js";

/** Q = intercept + each loading times its channel of news + memory times the last Q, entry by entry. */
export interface Coefficients {
  readonly intercept: Vector;
  readonly loadings: readonly Vector[];
  readonly memory: Vector;
  /** The first period's Q. */
  readonly initial: Vector;
}

/** A model of correlations between two periods. */
export interface CorrelationFilter {
  /** Of the coming period. A filter whose correlation never moves gives the same object each time. */
  correlation(): Matrix;
  observe(standardised: Vector, residuals: Vector): void;
  copy(): CorrelationFilter;
  scalar?(): ScalarRecursion | undefined;
}

/** A recursion in outer products of the standardised shocks, whose loadings and memory are the same for every entry. */
export interface ScalarRecursion {
  /** Of the coming period. */
  readonly q: Matrix;
  readonly intercept: Matrix;
  readonly memory: number;
  readonly loadings: readonly number[];
  readonly ceilings: readonly number[];
}

export function constantCorrelation(correlation: Matrix): CorrelationFilter {
  const filter: CorrelationFilter = { correlation: () => correlation, observe: () => undefined, copy: () => filter };
  return filter;
}

/** The one recursion behind DCC, Tse and Tsui's model and DVEC, in place. */
export function nextQ(q: Vector, { intercept, loadings, memory }: Coefficients, channels: readonly Vector[]): void {
  const [loading, channel] = [loadings[0], channels[0]];
  for (let k = 0; k < q.length; k++) q[k] = intercept[k] + loading[k] * channel[k] + memory[k] * q[k];
  for (let c = 1; c < loadings.length; c++) for (let k = 0; k < q.length; k++) q[k] += loadings[c][k] * channels[c][k];
}

/** The correlation is Q scaled to a unit diagonal. */
export class MatrixRecursion implements CorrelationFilter {
  constructor(
    private readonly entries: Entries,
    private readonly coefficients: Coefficients,
    private readonly news: News,
    /** If given, the shocks are the residuals over these, not the standardised residuals. */
    private readonly units?: Vector,
    private readonly state: Vector = coefficients.initial.slice(),
  ) {}

  correlation(): Matrix {
    const { size, count, rows, columns } = this.entries;
    const { state } = this;
    const scales = state.slice(0, size).map((variance) => 1 / Math.sqrt(variance));
    const result = identity(size);
    const { data } = result;
    for (let k = size; k < count; k++) {
      const i = rows[k],
        j = columns[k];
      data[i * size + j] = data[j * size + i] = state[k] * scales[i] * scales[j];
    }
    return result;
  }

  observe(standardised: Vector, residuals: Vector): void {
    const { units } = this;
    this.news.observe(units ? residuals.map((residual, i) => residual / units[i]) : standardised);
    nextQ(this.state, this.coefficients, this.news.channels);
  }

  scalar(): ScalarRecursion | undefined {
    const { entries, units, state } = this;
    const { intercept, memory, loadings } = this.coefficients;
    const { ceilings } = this.news;
    const isLevel = (values: Vector): boolean => values.every((value) => value === values[0]);
    if (!ceilings || units || ![memory, ...loadings].every(isLevel)) return undefined;
    return {
      q: spread(entries, state),
      intercept: spread(entries, intercept),
      memory: memory[0],
      loadings: loadings.map(([loading]) => loading),
      ceilings,
    };
  }

  copy(): MatrixRecursion {
    return new MatrixRecursion(this.entries, this.coefficients, this.news.copy(), this.units, this.state.slice());
  }
}
