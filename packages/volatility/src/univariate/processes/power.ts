import type { Vector } from "@tailfolio/core-linalg";
import type {
  IndirectSlopes,
  ParameterValues,
  ShockMoments,
  VariancePath,
  VarianceProcess,
} from "@tailfolio/core-plugin";
import { power } from "@tailfolio/core-stats";
import { runAdjoint } from "../kernels/adjoints.js";
import { powersOf, standardisePowers } from "../kernels/levels.js";
import { lagged } from "../parameter.js";
import { LaggedRecursion, type Lags, emptyAdjoint } from "./lagged.js";
import { MAX_PERSISTENCE, MIN_OMEGA, weighted } from "./limits.js";

const MAX_ASYMMETRY = 0.9999;
const START_DELTA = 1.5;

/** s^delta = omega + alpha (|e| - gamma e)^delta + beta s^delta (Ding, Granger and Engle 1993). */
export function powerProcess(p: number, q: number): VarianceProcess {
  const alphas = lagged("alpha", p, 0, 1);
  const gammas = lagged("gamma", p, -MAX_ASYMMETRY, MAX_ASYMMETRY);
  const betas = lagged("beta", q, 0, 1);
  return {
    parameters: [
      { name: "omega", lower: MIN_OMEGA, upper: Infinity },
      ...alphas,
      ...gammas,
      ...betas,
      { name: "delta", lower: 0.25, upper: 4 },
    ],
    restrictions: [{ weights: weighted(betas, 1), limit: MAX_PERSISTENCE }],
    kinked: true,
    start: ({ alpha, beta, variance }) => ({
      omega: (1 - 0.9 * alpha - (q > 0 ? beta : 0)) * power(variance, START_DELTA / 2),
      alpha,
      gamma: 0.3,
      beta,
      delta: START_DELTA,
    }),
    at: (parameters, shocks) => new PowerRecursion({ alphas, gammas, betas }, parameters, shocks),
    rescale: ({ omega, delta }, scale) => ({ omega: omega * power(scale, delta) }),
  };
}

class PowerRecursion extends LaggedRecursion {
  readonly #delta: number;
  /** (1 - gamma)^delta for a gain and (1 + gamma)^delta for a loss, in pairs by lag. */
  readonly #tilts = new Float64Array(2 * this.lags);

  constructor(names: Lags, parameters: ParameterValues, shocks: ShockMoments) {
    super(names, parameters, shocks);
    this.#delta = parameters.delta;
    for (let k = 0; k < this.lags; k++) {
      this.#tilts[2 * k] = power(1 - this.gamma[k], this.#delta);
      this.#tilts[2 * k + 1] = power(1 + this.gamma[k], this.#delta);
    }
  }

  step(state: Vector, residual: number): void {
    const { alpha, beta, lags } = this;
    const level = state[0];
    const size = power(Math.abs(residual), this.#delta);
    const side = Number(residual < 0);
    for (let k = 0; k < lags; k++)
      state[k] = state[k + 1] + alpha[k] * this.#tilts[2 * k + side] * size + beta[k] * level;
    state[0] += this.omega;
  }

  filter(path: VariancePath, state: Vector): number {
    const { residuals } = path;
    const [levels, logSizes, sizes, logDeviations] = path.scratch;
    const { additions, omega, alpha, beta, lags } = this;
    const tilts = this.#tilts;
    const alpha1 = alpha[0],
      beta1 = beta[0];
    powersOf(residuals, this.#delta, logSizes, sizes);
    let level = state[0];
    for (let t = 0; t < residuals.length; t++) {
      const side = +(residuals[t] < 0);
      levels[t] = level;
      const next =
        (additions ? omega + additions[t] : omega) + state[1] + alpha1 * tilts[side] * sizes[t] + beta1 * level;
      for (let k = 1; k < lags; k++)
        state[k] = state[k + 1] + alpha[k] * tilts[2 * k + side] * sizes[t] + beta[k] * level;
      level = next;
    }
    state[0] = level;
    return standardisePowers(path, levels, this.#delta, logDeviations);
  }

  backward(path: VariancePath, meanSquare: number, slopes: Vector, gradient: Vector): IndirectSlopes {
    const { residuals, precisions, standardised } = path;
    const [levels, logSizes, sizes, logDeviations] = path.scratch;
    const { alpha, gamma, beta, lags } = this;
    const [delta, tilts, adjoint] = [this.#delta, this.#tilts, emptyAdjoint(residuals.length, lags)];
    const [byAlpha, byGamma, byBeta] = this.emptySlopes();
    // The slope of the likelihood in alpha times each tilt.
    const byImpact = new Float64Array(2 * lags);
    const alpha1 = alpha[0],
      beta1 = beta[0],
      overDelta = 1 / delta;
    let byOmega = 0,
      byDelta = 0,
      byBeta1 = 0;
    const sums =
      lags === 1 && !this.additions
        ? runAdjoint("power", path, slopes, [alpha1 * tilts[0], alpha1 * tilts[1], beta1, delta])
        : undefined;
    if (sums) {
      adjoint[0] = sums[0];
      byOmega = sums[1];
      byBeta1 = sums[2];
      byImpact[0] = sums[3];
      byImpact[1] = sums[4];
      byDelta = sums[5];
    }
    for (let t = residuals.length - 1, next = 0; !sums && t >= 0; t--) {
      const residual = residuals[t];
      const side = Number(residual < 0);
      const byLogLevel = -(1 + slopes[t] * standardised[t]) * overDelta;
      let own = byLogLevel / levels[t];
      let byLogSize = next * alpha1 * tilts[side] * sizes[t];
      byBeta1 += next * levels[t];
      byImpact[side] += next * sizes[t];
      for (let k = 1; k < lags; k++) {
        const later = adjoint[t + 1 + k];
        own += later * beta[k];
        byBeta[k] += later * levels[t];
        byImpact[2 * k + side] += later * sizes[t];
        byLogSize += later * alpha[k] * tilts[2 * k + side] * sizes[t];
      }
      byOmega += adjoint[t] = next = own + beta1 * next;
      byDelta += byLogSize * logSizes[t] - byLogLevel * logDeviations[t];
      slopes[t] = slopes[t] * precisions[t] + (residual === 0 ? 0 : (byLogSize * delta) / residual);
    }
    byBeta[0] = byBeta1;
    const level = this.levelOf(meanSquare);
    let byLogLevel = 0;
    for (let k = 0, reach = 0; k < lags; k++) {
      reach += adjoint[k];
      byBeta[k] += reach * level;
      byLogLevel += reach * level * (this.presampleResponse(k) + beta[k]);
      for (let side = 0, sign = -1; side < 2; side++, sign = 1) {
        const share = (byImpact[2 * k + side] + 0.5 * reach * level) * tilts[2 * k + side];
        byAlpha[k] += share;
        byGamma[k] += (share * alpha[k] * delta * sign) / (1 + sign * gamma[k]);
        byDelta += share * alpha[k] * Math.log1p(sign * gamma[k]);
      }
    }
    gradient[this.store(gradient, byOmega, [byAlpha, byGamma, byBeta])] =
      byDelta + 0.5 * byLogLevel * Math.log(meanSquare);
    return { byMeanSquare: (0.5 * byLogLevel * delta) / meanSquare };
  }

  protected levelOf(variance: number): number {
    return power(variance, this.#delta / 2);
  }

  protected varianceOf(level: number): number {
    return power(level, 2 / this.#delta);
  }

  /** A gain or a loss of one standard deviation, at even odds, so that delta = 2 is GJR exactly. */
  protected presampleResponse(k: number): number {
    return 0.5 * this.alpha[k] * (this.#tilts[2 * k] + this.#tilts[2 * k + 1]);
  }

  protected expectedResponse(k: number): number {
    if (this.alpha[k] === 0) return 0;
    const [gains, losses] = (["upper", "lower"] as const).map((tail) => this.shocks.partialMoment(tail, this.#delta));
    return this.alpha[k] * (this.#tilts[2 * k] * gains + this.#tilts[2 * k + 1] * losses);
  }
}
