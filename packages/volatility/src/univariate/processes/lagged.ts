import { type Vector, sum } from "@tailfolio/core-linalg";
import type {
  IndirectSlopes,
  ModelParameter,
  ParameterValues,
  Recursion,
  ShockMoments,
  VariancePath,
} from "@tailfolio/core-plugin";

/** The parameters of each lag. A process lists omega, these in this order, and then any others. */
export interface Lags {
  readonly alphas: readonly ModelParameter[];
  readonly gammas: readonly ModelParameter[];
  readonly betas: readonly ModelParameter[];
}

/**
 * level = omega + the impacts of past shocks + beta times past levels, where the level is the variance, its logarithm
 * or a power of it. A state holds the coming period's level, then what is known so far of each later one's, then a zero.
 * Coefficients are padded with zeros to one length, and loops keep the first lag in local variables.
 */
export abstract class LaggedRecursion implements Recursion {
  readonly nextVariance: Recursion["nextVariance"];
  /** What `filter` adds to omega after each period, as regressors do. */
  additions: Vector | undefined;
  protected readonly omega: number;
  protected readonly lags: number;
  protected readonly alpha: Vector;
  protected readonly gamma: Vector;
  protected readonly beta: Vector;
  #decay: Vector | undefined;
  #alone: Vector | undefined;

  constructor(
    private readonly names: Lags,
    parameters: ParameterValues,
    protected readonly shocks: ShockMoments,
  ) {
    const lags = (this.lags = Math.max(names.alphas.length, names.betas.length));
    const read = (named: readonly ModelParameter[]): Vector => {
      const values = new Float64Array(lags);
      for (let k = 0; k < named.length; k++) values[k] = parameters[named[k].name];
      return values;
    };
    this.omega = parameters.omega;
    this.alpha = read(names.alphas);
    this.gamma = read(names.gammas);
    this.beta = read(names.betas);
    this.nextVariance = lags === 1 ? this.#nextVariance : undefined;
  }

  start(meanSquare: number): Vector {
    const state = this.emptyState();
    const level = this.levelOf(meanSquare);
    for (let k = this.lags - 1; k >= 0; k--)
      state[k] = state[k + 1] + (this.presampleResponse(k) + this.beta[k]) * level;
    state[0] += this.omega;
    return state;
  }

  variance(state: Vector): number {
    return this.varianceOf(state[0]);
  }

  drift(state: Vector): void {
    const [decay, level] = [this.#decays(), state[0]];
    for (let k = 0; k < decay.length; k++) state[k] = state[k + 1] + decay[k] * level;
    state[0] += this.omega;
  }

  persistence(): number {
    return sum(this.#decays());
  }

  longRunVariance(): number {
    const persistence = this.persistence();
    return persistence < 1 ? this.varianceOf(this.omega / (1 - persistence)) : Infinity;
  }

  abstract step(state: Vector, residual: number): void;
  /** Keeps the levels in the path's first scratch vector. */
  abstract filter(path: VariancePath, state: Vector): number;
  /** By the adjoint recursion. */
  abstract backward(path: VariancePath, meanSquare: number, slopes: Vector, gradient: Vector): IndirectSlopes;
  protected abstract levelOf(variance: number): number;
  protected abstract varianceOf(level: number): number;
  /** A shock's impact at lag `k` + 1 as a share of the level, before the sample and in expectation. */
  protected abstract presampleResponse(k: number): number;
  protected abstract expectedResponse(k: number): number;

  protected emptyState(): Vector {
    return new Float64Array(this.lags + 1);
  }

  /** Writes the gradient in the order of the parameters, and returns where it ends. */
  protected store(gradient: Vector, byOmega: number, [byAlpha, byGamma, byBeta]: readonly Vector[]): number {
    const { alphas, gammas, betas } = this.names;
    let at = 0;
    gradient[at++] = byOmega;
    for (let k = 0; k < alphas.length; k++) gradient[at++] = byAlpha[k];
    for (let k = 0; k < gammas.length; k++) gradient[at++] = byGamma[k];
    for (let k = 0; k < betas.length; k++) gradient[at++] = byBeta[k];
    return at;
  }

  /** Room for the slopes in each alpha, gamma and beta. */
  protected emptySlopes(): Vector[] {
    return [new Float64Array(this.lags), new Float64Array(this.lags), new Float64Array(this.lags)];
  }

  /** The share of a level that is expected to return at each lag. */
  #decays(): Vector {
    return (this.#decay ??= this.beta.map((beta, k) => beta + this.expectedResponse(k)));
  }

  #nextVariance(variance: number, innovation: number): number {
    const state = (this.#alone ??= this.emptyState());
    state[0] = this.levelOf(variance);
    this.step(state, Math.sqrt(variance) * innovation);
    return this.varianceOf(state[0]);
  }
}

let adjoint = /* @__PURE__ */ new Float64Array(0);

/**
 * Room for the likelihood's slope in the level of each period, followed by `lags` zeros. Good until the next call, which
 * keeps the slopes. A recursion with `additions` writes them all.
 */
export function emptyAdjoint(periods: number, lags: number): Vector {
  if (adjoint.length < periods + lags) adjoint = new Float64Array(periods + lags);
  return adjoint.fill(0, periods, periods + lags);
}
