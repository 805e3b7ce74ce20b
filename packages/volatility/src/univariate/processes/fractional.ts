import { type Vector, sum } from "@tailfolio/core-linalg";
import type { IndirectSlopes, ParameterValues, Recursion, VariancePath, VarianceProcess } from "@tailfolio/core-plugin";
import { convolve } from "@tailfolio/core-stats";
import { standardiseVariances } from "../kernels/levels.js";
import { MAX_PERSISTENCE, OMEGA } from "./limits.js";
import { quadraticProcess } from "./quadratic.js";

/**
 * FIGARCH(1, d, 1) of Baillie, Bollerslev and Mikkelsen (1996): h = omega / (1 - beta) plus a weighted sum of the last
 * `lags` squared residuals, with the weights of 1 - (1 - phi L) (1 - L)^d / (1 - beta L). No weight may be negative.
 */
export function fractionalProcess(lags: number): VarianceProcess {
  return {
    parameters: [
      OMEGA,
      { name: "phi", lower: 0, upper: MAX_PERSISTENCE },
      { name: "d", lower: 0, upper: 1 },
      { name: "beta", lower: 0, upper: MAX_PERSISTENCE },
    ],
    restrictions: [
      {
        weights: { beta: 1, phi: -1, d: -1 },
        limit: 0,
        complaint: "beta exceeds phi + d, so the last shock would lower the variance",
      },
    ],
    minObservations: 250,
    nests: {
      process: quadraticProcess(1, 1, false),
      embed: ({ omega, alpha, beta }) => ({ omega, phi: alpha + beta, d: 0, beta }),
    },
    start({ alpha, beta: memory, variance }) {
      const [d, phi] = [Math.min(5 * alpha, 0.6), 0.2 * memory];
      const beta = Math.min(0.6 * memory, d + phi);
      return { omega: variance * (1 - beta) * (1 - sum(weightsOf({ phi, d, beta }, lags).weights)), phi, d, beta };
    },
    at: (parameters) => new FractionalRecursion(parameters, lags),
  };
}

/** Of each lag from 1: the coefficient of 1 - (1 - L)^d, and the weight. */
function weightsOf({ phi, d, beta }: ParameterValues, lags: number): { differences: Vector; weights: Vector } {
  const [differences, weights] = [new Float64Array(lags), new Float64Array(lags)];
  differences[0] = d;
  weights[0] = phi - beta + d;
  for (let k = 1; k < lags; k++) {
    differences[k] = (differences[k - 1] * (k - d)) / (k + 1);
    weights[k] = beta * weights[k - 1] + differences[k] - phi * differences[k - 1];
  }
  return { differences, weights };
}

/** The state is what is known so far of each coming period's variance, so a few periods ahead need only its start. */
class FractionalRecursion implements Recursion {
  readonly #level: number;
  readonly #differences: Vector;
  readonly #weights: Vector;

  constructor(
    private readonly parameters: ParameterValues,
    lags: number,
  ) {
    ({ differences: this.#differences, weights: this.#weights } = weightsOf(parameters, lags));
    this.#level = this.#weights.every((weight) => weight > -1e-12) ? parameters.omega / (1 - parameters.beta) : NaN;
  }

  start(meanSquare: number): Vector {
    const state = new Float64Array(this.#weights.length);
    for (let k = state.length - 1, known = this.#level; k >= 0; k--) state[k] = known += this.#weights[k] * meanSquare;
    return state;
  }

  step(state: Vector, residual: number): void {
    const [weights, last, square] = [this.#weights, state.length - 1, residual * residual];
    for (let k = 0; k < last; k++) state[k] = state[k + 1] + weights[k] * square;
    state[last] = this.#level + weights[last] * square;
  }

  drift(state: Vector): void {
    this.step(state, Math.sqrt(state[0]));
  }

  shorten(state: Vector, periods: number): Vector {
    return state.subarray(0, periods + 1);
  }

  /** A shock fades as a power of time, so it has no one rate. */
  persistence(): undefined {
    return undefined;
  }

  longRunVariance(): number {
    const kept = sum(this.#weights);
    return kept < 1 ? this.#level / (1 - kept) : Infinity;
  }

  filter(path: VariancePath, state: Vector): number {
    const { residuals } = path;
    const [variances, squares] = path.scratch;
    const { length } = residuals;
    for (let t = 0; t < length; t++) squares[t] = residuals[t] * residuals[t];
    const impacts = convolve(squares, this.#weights);
    const at = (t: number): number => (t < state.length ? state[t] : this.#level) + (t > 0 ? impacts[t - 1] : 0);
    for (let t = 0; t < length; t++) variances[t] = at(t);
    for (let k = 0; k < state.length; k++) state[k] = at(length + k);
    return standardiseVariances(path, variances);
  }

  backward(path: VariancePath, meanSquare: number, slopes: Vector, gradient: Vector): IndirectSlopes {
    const { residuals, precisions, standardised } = path;
    const [, squares, reversed] = path.scratch;
    const [weights, differences] = [this.#weights, this.#differences];
    const { omega, phi, d, beta } = this.parameters;
    const last = residuals.length - 1;
    // The slopes in the variances, last period first, so that convolving them runs backward in time.
    for (let t = 0; t <= last; t++) reversed[last - t] = -0.5 * (1 + slopes[t] * standardised[t]) * precisions[t] ** 2;
    const bySquare = convolve(reversed, weights);
    for (let t = 0; t <= last; t++)
      slopes[t] = slopes[t] * precisions[t] + (t < last ? 2 * residuals[t] * bySquare[last - 1 - t] : 0);
    const byLag = convolve(reversed, squares.subarray(0, last), last - weights.length);
    const byWeight = new Float64Array(weights.length);
    let byMeanSquare = 0;
    for (let k = 0, early = 0; k < weights.length; k++) {
      if (k <= last) early += reversed[last - k];
      byWeight[k] = (k < last ? byLag[last - 1 - k] : 0) + early * meanSquare;
      byMeanSquare += early * weights[k];
    }
    const byLevel = sum(reversed);
    let byPhi = 0,
      byD = 0,
      byBeta = (byLevel * omega) / (1 - beta) ** 2,
      later = 0,
      byDifference = 0;
    for (let k = weights.length - 1; k > 0; k--) {
      later = byWeight[k] + beta * later;
      byDifference += later;
      byBeta += later * weights[k - 1];
      byPhi -= later * differences[k - 1];
      byD -= (byDifference * differences[k - 1]) / (k + 1);
      byDifference = (byDifference * (k - d)) / (k + 1) - phi * later;
    }
    later = byWeight[0] + beta * later;
    gradient.set([byLevel / (1 - beta), byPhi + later, byD + byDifference + later, byBeta - later]);
    return { byMeanSquare };
  }
}
