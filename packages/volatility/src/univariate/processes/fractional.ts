import { type Vector, sum } from "@tailfolio/core-linalg";
import type { IndirectSlopes, ParameterValues, Recursion, VariancePath, VarianceProcess } from "@tailfolio/core-plugin";
import { convolve } from "@tailfolio/core-stats";
import { standardiseVariances } from "../kernels/levels.js";
import { MAX_PERSISTENCE, MOST_EXCESS, OMEGA } from "./limits.js";
import { quadraticProcess } from "./quadratic.js";

/**
 * FIGARCH(1, d, 1) of Baillie, Bollerslev and Mikkelsen (1996): h = omega / (1 - beta) plus a weighted sum of the earlier
 * squared residuals, with the weights of 1 - (1 - phi L) (1 - L)^d / (1 - beta L). Beyond `lags` they fade at the rate beta.
 * It runs as h = omega + beta h + a sum of `lags` squares, so that at d = 0 it is GARCH from the first period on.
 * No weight may be negative. That region is not convex, and narrows to a needle at a persistent GARCH.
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
    curvedRestriction: {
      excess: (parameters) => lagsOf(parameters, lags).negative,
      complaint: "phi, d and beta give earlier shocks negative weights",
    },
    minObservations: 250,
    nests: {
      process: quadraticProcess(1, 1, false),
      embed: ({ omega, alpha, beta }) => ({ omega, phi: alpha + beta, d: 0, beta }),
    },
    start({ alpha, beta: memory, variance }) {
      const [d, phi] = [Math.min(5 * alpha, 0.6), 0.2 * memory];
      const beta = Math.min(0.6 * memory, d + phi);
      return { omega: variance * (1 - beta - sum(lagsOf({ phi, d, beta }, lags).loadings)), phi, d, beta };
    },
    at: (parameters) => new FractionalRecursion(parameters, lags),
  };
}

interface Lags {
  /** Of each lag from 1: the coefficient of 1 - (1 - L)^d. */
  readonly differences: Vector;
  /** What that lag's square adds to the variance, besides what beta carries forward. */
  readonly loadings: Vector;
  /** The total size of the weights that are negative. */
  readonly negative: number;
}

function lagsOf({ phi, d, beta }: ParameterValues, lags: number): Lags {
  const [differences, loadings] = [new Float64Array(lags), new Float64Array(lags)];
  differences[0] = d;
  let weight = (loadings[0] = phi - beta + d);
  let negative = Math.max(-weight, 0);
  for (let k = 1; k < lags; k++) {
    differences[k] = (differences[k - 1] * (k - d)) / (k + 1);
    weight = beta * weight + (loadings[k] = differences[k] - phi * differences[k - 1]);
    if (weight < 0) negative -= weight;
  }
  return { differences, loadings, negative };
}

/**
 * The state is the next variance, and then what omega and the squares so far add to each later one, so a few periods
 * ahead need only its start.
 */
class FractionalRecursion implements Recursion {
  readonly #omega: number;
  readonly #beta: number;
  readonly #lags: Lags;

  constructor(
    private readonly parameters: ParameterValues,
    lags: number,
  ) {
    this.#lags = lagsOf(parameters, lags);
    this.#omega = this.#lags.negative > MOST_EXCESS ? NaN : parameters.omega;
    this.#beta = parameters.beta;
  }

  start(meanSquare: number): Vector {
    const { loadings } = this.#lags;
    const state = new Float64Array(loadings.length);
    for (let k = state.length - 1, known = this.#omega; k >= 0; k--) state[k] = known += loadings[k] * meanSquare;
    state[0] += this.#beta * meanSquare;
    return state;
  }

  step(state: Vector, residual: number): void {
    const { loadings } = this.#lags;
    const last = state.length - 1,
      square = residual * residual,
      carried = this.#beta * state[0];
    for (let k = 0; k < last; k++) state[k] = state[k + 1] + loadings[k] * square;
    state[last] = this.#omega + loadings[last] * square;
    state[0] += carried;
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
    const lost = 1 - this.#beta - sum(this.#lags.loadings);
    return lost > 0 ? this.#omega / lost : Infinity;
  }

  filter(path: VariancePath, state: Vector): number {
    const { residuals } = path;
    const [variances, squares] = path.scratch;
    const { length } = residuals;
    const [omega, beta] = [this.#omega, this.#beta];
    for (let t = 0; t < length; t++) squares[t] = residuals[t] * residuals[t];
    const impacts = convolve(squares, this.#lags.loadings);
    const added = (t: number): number => (t < state.length ? state[t] : omega) + impacts[t - 1];
    variances[0] = state[0];
    for (let t = 1; t < length; t++) variances[t] = added(t) + beta * variances[t - 1];
    for (let k = 0; k < state.length; k++) state[k] = added(length + k);
    state[0] += beta * variances[length - 1];
    return standardiseVariances(path, variances);
  }

  backward(path: VariancePath, meanSquare: number, slopes: Vector, gradient: Vector): IndirectSlopes {
    const { residuals, precisions, standardised } = path;
    const [variances, squares, reversed] = path.scratch;
    const { differences, loadings } = this.#lags;
    const { phi, d, beta } = this.parameters;
    const last = residuals.length - 1;
    let byBeta = 0;
    // The slopes in the variances, last period first, so that convolving them runs backward in time.
    for (let t = last, later = 0; t >= 0; t--) {
      reversed[last - t] = later = beta * later - 0.5 * (1 + slopes[t] * standardised[t]) * precisions[t] ** 2;
      byBeta += later * (t > 0 ? variances[t - 1] : meanSquare);
    }
    const bySquare = convolve(reversed, loadings);
    for (let t = 0; t <= last; t++)
      slopes[t] = slopes[t] * precisions[t] + (t < last ? 2 * residuals[t] * bySquare[last - 1 - t] : 0);
    const byLag = convolve(reversed, squares.subarray(0, last), last - loadings.length);
    const byLoading = new Float64Array(loadings.length);
    let byMeanSquare = beta * reversed[last];
    for (let k = 0, early = 0; k < loadings.length; k++) {
      if (k <= last) early += reversed[last - k];
      byLoading[k] = (k < last ? byLag[last - 1 - k] : 0) + early * meanSquare;
      byMeanSquare += early * loadings[k];
    }
    let byPhi = byLoading[0],
      byD = byLoading[0],
      byDifference = 0;
    for (let k = loadings.length - 1; k > 0; k--) {
      byDifference += byLoading[k];
      byPhi -= byLoading[k] * differences[k - 1];
      byD -= (byDifference * differences[k - 1]) / (k + 1);
      byDifference = (byDifference * (k - d)) / (k + 1) - phi * byLoading[k];
    }
    gradient.set([sum(reversed), byPhi, byD + byDifference, byBeta - byLoading[0]]);
    return { byMeanSquare };
  }
}
