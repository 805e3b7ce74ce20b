import type { Vector } from "@tailfolio/core-linalg";
import type { Parameter } from "./parameter.js";

/** r = mu + the sum of ar_k (r_k - mu) over earlier returns r_k. Those before the sample are taken to be mu. */
export class AutoregressiveMean {
  mu = 0;
  readonly ar: Vector;

  static parameters(lags: number): Parameter[] {
    const ar = Array.from({ length: lags }, (_, k) => ({ name: `ar${k + 1}`, lower: -0.999, upper: 0.999 }));
    return [{ name: "mu", lower: -Infinity, upper: Infinity }, ...ar];
  }

  constructor(lags: number) {
    this.ar = new Float64Array(lags);
  }

  load(values: Vector): this {
    this.mu = values[0];
    for (let k = 0; k < this.ar.length; k++) this.ar[k] = values[1 + k];
    return this;
  }

  /** The mean of period `t`, which may be the one after the series. */
  at(series: Vector, t: number): number {
    const { mu, ar } = this;
    let mean = mu;
    for (let k = 0; k < ar.length && k < t; k++) mean += ar[k] * (series[t - 1 - k] - mu);
    return mean;
  }

  /** Writes the residuals and returns their mean square. */
  filter(series: Vector, residuals: Vector): number {
    const { mu, ar } = this;
    const ar1 = ar.length > 0 ? ar[0] : 0;
    let squares = 0;
    for (let t = 0, last = 0; t < series.length; t++) {
      const deviation = series[t] - mu;
      let residual = deviation - ar1 * last;
      for (let k = 1; k < ar.length && k < t; k++) residual -= ar[k] * (series[t - 1 - k] - mu);
      residuals[t] = residual;
      squares += residual * residual;
      last = deviation;
    }
    return squares / series.length;
  }

  /** The gradient, from the slope of the likelihood in each residual and in their mean square. */
  backward(series: Vector, residuals: Vector, byResidual: Vector, byMeanSquare: number, gradient: Vector): void {
    const { mu, ar } = this;
    const { length } = series;
    const pull = (2 * byMeanSquare) / length;
    let byMu = 0;
    for (let t = 0; t < length; t++) byMu -= byResidual[t] += pull * residuals[t];
    for (let k = 0; k < ar.length; k++) {
      let total = 0;
      let byLag = 0;
      for (let t = k + 1; t < length; t++) {
        total += byResidual[t];
        byLag -= byResidual[t] * (series[t - 1 - k] - mu);
      }
      byMu += ar[k] * total;
      gradient[1 + k] = byLag;
    }
    gradient[0] = byMu;
  }

  /** What a unit shock adds to the return of its own period and of each that follows. */
  impulseResponse(periods: number): Vector {
    const { ar } = this;
    const response = new Float64Array(periods);
    response[0] = 1;
    for (let t = 1; t < periods; t++)
      for (let k = 0; k < ar.length && k < t; k++) response[t] += ar[k] * response[t - 1 - k];
    return response;
  }
}
