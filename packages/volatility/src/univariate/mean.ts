import type { Matrix, Vector } from "@tailfolio/core-linalg";
import type { ModelParameter } from "@tailfolio/core-plugin";

/** The terms of a mean equation. */
export interface MeanTerms {
  readonly ar: number;
  readonly ma: number;
  /** The columns of the side data `regressors`. */
  readonly regressors: readonly string[];
  readonly inMean?: "volatility" | "variance";
}

export function meanParameters({ ar, ma, regressors, inMean }: MeanTerms): ModelParameter[] {
  const lags = (name: string, count: number): ModelParameter[] =>
    Array.from({ length: count }, (_, k) => ({ name: `${name}${k + 1}`, lower: -0.999, upper: 0.999 }));
  const free = { lower: -Infinity, upper: Infinity };
  return [
    { name: "mu", ...free, power: 1 },
    ...lags("ar", ar),
    ...lags("ma", ma),
    ...regressors.map((column) => ({ name: `mean.${column}`, ...free, power: 1, per: column })),
    ...(inMean ? [{ name: "premium", ...free, power: inMean === "variance" ? -1 : 0 }] : []),
  ];
}

/**
 * r = m + the sum of ar_k (r_k - m_k) + the sum of ma_k e_k + e, over earlier periods k, where the centre m is mu, plus the
 * regressors of the period before, plus a premium on the volatility or the variance. Before the sample, r = m and e = 0.
 * A memory holds the last deviations r - m and then the last residuals, newest first.
 */
export class MeanEquation {
  mu = 0;
  readonly ar: Vector;
  readonly ma: Vector;
  readonly #slopes: Vector;
  #premium = 0;

  constructor(readonly terms: MeanTerms) {
    this.ar = new Float64Array(terms.ar);
    this.ma = new Float64Array(terms.ma);
    this.#slopes = new Float64Array(terms.regressors.length);
  }

  get isConstant(): boolean {
    return this.ar.length + this.ma.length + this.#slopes.length === 0 && !this.terms.inMean;
  }

  load(values: Vector): this {
    let at = 0;
    this.mu = values[at++];
    for (let k = 0; k < this.ar.length; k++) this.ar[k] = values[at++];
    for (let k = 0; k < this.ma.length; k++) this.ma[k] = values[at++];
    for (let k = 0; k < this.#slopes.length; k++) this.#slopes[k] = values[at++];
    if (this.terms.inMean) this.#premium = values[at];
    return this;
  }

  emptyMemory(): Vector {
    return new Float64Array(this.ar.length + this.ma.length);
  }

  /** The last row of side data starts at `at`. */
  centre(side: Vector, at: number, variance: number): number {
    let centre = this.mu;
    for (let k = 0; k < this.#slopes.length; k++) centre += this.#slopes[k] * side[at + k];
    if (this.#premium === 0) return centre;
    return centre + this.#premium * (this.terms.inMean === "variance" ? variance : Math.sqrt(variance));
  }

  /** What earlier periods add to the centre. */
  echo(memory: Vector): number {
    const { ar, ma } = this;
    let echo = 0;
    for (let k = 0; k < ar.length; k++) echo += ar[k] * memory[k];
    for (let k = 0; k < ma.length; k++) echo += ma[k] * memory[ar.length + k];
    return echo;
  }

  remember(memory: Vector, deviation: number, residual: number): void {
    for (let k = memory.length - 1; k > 0; k--) memory[k] = memory[k - 1];
    if (this.ar.length > 0) memory[0] = deviation;
    if (this.ma.length > 0) memory[this.ar.length] = residual;
  }

  /**
   * Writes the residuals at a constant `variance`, and returns their mean square. Row t of `side` is that of the period
   * before t. `memory`, which must be empty, ends as that after the series.
   */
  filter(series: Vector, side: Matrix, variance: number, residuals: Vector, memory?: Vector): number {
    const { mu, ar } = this;
    let squares = 0;
    if (this.#isFirstOrder()) {
      const ar1 = ar.length > 0 ? ar[0] : 0;
      for (let t = 0, last = 0; t < series.length; t++) {
        const deviation = series[t] - mu;
        const residual = (residuals[t] = deviation - ar1 * last);
        squares += residual * residual;
        last = deviation;
      }
      memory?.fill(series[series.length - 1] - mu);
      return squares / series.length;
    }
    memory ??= this.emptyMemory();
    for (let t = 0; t < series.length; t++) {
      const deviation = series[t] - this.centre(side.data, t * side.columns, variance);
      const residual = (residuals[t] = deviation - this.echo(memory));
      this.remember(memory, deviation, residual);
      squares += residual * residual;
    }
    return squares / series.length;
  }

  /** The gradient without a premium, from the slope of the likelihood in each residual, which it spends, and in their mean square. */
  backward(
    series: Vector,
    side: Matrix,
    residuals: Vector,
    byResidual: Vector,
    byMeanSquare: number,
    gradient: Vector,
  ): void {
    const { mu, ar, ma } = this;
    const { length } = series;
    const pull = (2 * byMeanSquare) / length;
    const regressorsAt = 1 + ar.length + ma.length;
    if (this.#isFirstOrder()) {
      let total = 0,
        byLag = 0;
      for (let t = 0, last = 0; t < length; last = series[t++] - mu) {
        const slope = byResidual[t] + pull * residuals[t];
        total += slope;
        byLag -= slope * last;
      }
      gradient[0] = -total;
      if (ar.length === 0) return;
      gradient[0] += ar[0] * (total - byResidual[0] - pull * residuals[0]);
      gradient[1] = byLag;
      return;
    }
    gradient.fill(0, 0, regressorsAt + this.#slopes.length);
    for (let t = length - 1; t >= 0; t--) {
      const deviation = series[t] - this.centre(side.data, t * side.columns, 0);
      let slope = byResidual[t] + pull * residuals[t];
      for (let k = 0; k < ma.length && t + 1 + k < length; k++) {
        slope -= ma[k] * byResidual[t + 1 + k];
        gradient[1 + ar.length + k] -= byResidual[t + 1 + k] * residuals[t];
      }
      byResidual[t] = slope;
      for (let k = 0; k < ar.length && t + 1 + k < length; k++) {
        slope -= ar[k] * byResidual[t + 1 + k];
        gradient[1 + k] -= byResidual[t + 1 + k] * deviation;
      }
      gradient[0] -= slope;
      for (let k = 0; k < this.#slopes.length; k++)
        gradient[regressorsAt + k] -= slope * side.data[t * side.columns + k];
    }
  }

  /** What a unit shock adds to the return of its own period and of each that follows. */
  impulseResponse(periods: number): Vector {
    const [response, memory] = [new Float64Array(periods), this.emptyMemory()];
    for (let t = 0; t < periods; t++)
      this.remember(memory, (response[t] = t === 0 ? 1 : this.echo(memory)), Number(t === 0));
    return response;
  }

  #isFirstOrder(): boolean {
    return this.ar.length <= 1 && this.ma.length + this.#slopes.length === 0 && !this.terms.inMean;
  }
}
