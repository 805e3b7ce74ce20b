import type { Vector } from "@tailfolio/core-linalg";
import type { Innovations } from "../laws/law.js";
import type { Parameter } from "../parameter.js";

/** The greatest persistence that an estimate may have. */
export const MAX_PERSISTENCE = 1 - 1e-6;
/** The least intercept, for a series of unit variance. */
export const MIN_OMEGA = 1e-10;

/** The sum of the named parameters, so weighted, is at most `limit`. */
export interface Restriction {
  readonly weights: Readonly<Record<string, number>>;
  readonly limit: number;
  /** Says what is wrong with parameters that break it. Without this, given parameters may break it. */
  readonly complaint?: string;
}

/** A variance process with `p` lags of the shock and `q` of itself. */
export interface VarianceProcess {
  readonly name: string;
  /** omega, each alpha, any gamma, each beta and any delta, in that order. */
  readonly parameters: readonly Parameter[];
  readonly restrictions: readonly Restriction[];
  /** Whether the recursion depends on E|z|, and so on the law's parameters. */
  readonly centred?: boolean;
  /** Whether the likelihood has a kink wherever a residual is zero. */
  readonly kinked?: boolean;
  /** Values that resemble a GARCH(1,1) with this alpha, beta and long-run variance. The rest are zero. */
  start(alpha: number, beta: number, variance: number): Readonly<Record<string, number>>;
  recursion(): Recursion;
}

/** What a recursion leaves for each period. */
export interface Path {
  readonly residuals: Vector;
  readonly levels: Vector;
  /** One over the standard deviation. */
  readonly precisions: Vector;
  readonly standardised: Vector;
}

export function emptyPath(periods: number): Path {
  const block = new Float64Array(4 * periods);
  const part = (k: number): Vector => block.subarray(k * periods, (k + 1) * periods);
  return { residuals: part(0), levels: part(1), precisions: part(2), standardised: part(3) };
}

/**
 * level = omega + the impacts of past shocks + beta times past levels, where the level is the variance, its logarithm
 * or a power of it. A state holds the coming period's level, then what is known so far of each later one's, then a zero.
 * Coefficients are padded with zeros to one length, and loops keep the first lag in local variables.
 */
export abstract class Recursion {
  omega = 0;
  delta = 2;
  /** E|z|. */
  absoluteMean = 0;
  /** The slope of the likelihood in E|z|, after `backward`. */
  byAbsoluteMean = 0;
  readonly lags: number;
  readonly alpha: Vector;
  readonly gamma: Vector;
  readonly beta: Vector;
  protected readonly byAlpha: Vector;
  protected readonly byGamma: Vector;
  protected readonly byBeta: Vector;

  constructor(
    private readonly p: number,
    private readonly gammas: number,
    private readonly q: number,
  ) {
    const lags = (this.lags = Math.max(p, q));
    this.alpha = new Float64Array(lags);
    this.gamma = new Float64Array(lags);
    this.beta = new Float64Array(lags);
    this.byAlpha = new Float64Array(lags);
    this.byGamma = new Float64Array(lags);
    this.byBeta = new Float64Array(lags);
  }

  /** Reads the parameters from `at` on, and returns where they end. */
  load(values: Vector, at: number): number {
    this.omega = values[at++];
    for (let k = 0; k < this.p; k++) this.alpha[k] = values[at++];
    for (let k = 0; k < this.gammas; k++) this.gamma[k] = values[at++];
    for (let k = 0; k < this.q; k++) this.beta[k] = values[at++];
    return at;
  }

  /** The state before the sample, from the mean squared residual. */
  start(meanSquare: number, state: Vector = new Float64Array(this.lags + 1)): Vector {
    const level = this.levelOf(meanSquare);
    for (let k = this.lags - 1; k >= 0; k--)
      state[k] = state[k + 1] + (this.presampleResponse(k) + this.beta[k]) * level;
    state[0] += this.omega;
    return state;
  }

  /** The share of a level that is expected to return at each lag. Their sum is the persistence. */
  decay(innovations: Innovations): Vector {
    return this.beta.map((beta, k) => beta + this.expectedResponse(k, innovations));
  }

  abstract levelOf(variance: number): number;
  abstract varianceOf(level: number): number;
  /** omega for the series multiplied by `scale`. */
  abstract scaledOmega(scale: number): number;
  /** Moves the state over the path's residuals, fills in the rest of the path, and returns the sum of the log variances. */
  abstract filter(path: Path, state: Vector): number;
  /**
   * The gradient of a likelihood g(standardised) - (sum of log variances) / 2, by the adjoint recursion. `slopes` comes
   * in as g's slope in each standardised residual and leaves as the likelihood's slope in each residual.
   * `adjoint` has room for the periods, then `lags` zeros. Returns the slope in the mean squared residual.
   */
  abstract backward(
    path: Path,
    meanSquare: number,
    slopes: Vector,
    adjoint: Vector,
    gradient: Vector,
    at: number,
  ): number;
  /** A shock's impact at lag `k` + 1 as a share of the level, before the sample and in expectation. */
  protected abstract presampleResponse(k: number): number;
  protected abstract expectedResponse(k: number, innovations: Innovations): number;

  /** Writes the gradient in the order of `load`, clears it for the next pass, and returns where it ends. */
  protected store(byOmega: number, gradient: Vector, at: number): number {
    gradient[at++] = byOmega;
    for (let k = 0; k < this.p; k++) gradient[at++] = this.byAlpha[k];
    for (let k = 0; k < this.gammas; k++) gradient[at++] = this.byGamma[k];
    for (let k = 0; k < this.q; k++) gradient[at++] = this.byBeta[k];
    for (let k = 0; k < this.lags; k++) this.byAlpha[k] = this.byGamma[k] = this.byBeta[k] = 0;
    return at;
  }
}

export function weighted(parameters: readonly Parameter[], weight: number): Record<string, number> {
  return Object.fromEntries(parameters.map(({ name }) => [name, weight]));
}
