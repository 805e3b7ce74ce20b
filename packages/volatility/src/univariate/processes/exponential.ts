import type { Vector } from "@tailfolio/core-linalg";
import type { IndirectSlopes, VariancePath, VarianceProcess } from "@tailfolio/core-plugin";
import { fastExp } from "@tailfolio/core-stats";
import { runAdjoint } from "../kernels/adjoints.js";
import { REACH, exponentialLikelihood, filterExponential } from "../kernels/exponential.js";
import { lagged } from "../parameter.js";
import { LaggedRecursion, emptyAdjoint } from "./lagged.js";
import { MAX_PERSISTENCE, weighted } from "./limits.js";

/** ln h = omega + alpha (|z| - E|z|) + gamma z + beta ln h (Nelson 1991). */
export function exponentialProcess(p: number, q: number): VarianceProcess {
  const [alphas, gammas, betas] = [lagged("alpha", p, -5, 5), lagged("gamma", p, -5, 5), lagged("beta", q, 0, 1)];
  return {
    parameters: [{ name: "omega", lower: -Infinity, upper: Infinity }, ...alphas, ...gammas, ...betas],
    restrictions: [{ weights: weighted(betas, 1), limit: MAX_PERSISTENCE }],
    kinked: true,
    start({ alpha, beta, variance }) {
      const memory = q > 0 ? alpha + beta : 0;
      return { omega: (1 - memory) * Math.log(variance), alpha: 2 * alpha, gamma: -alpha / 2, beta: memory };
    },
    at: (parameters, shocks) => new ExponentialRecursion({ alphas, gammas, betas }, parameters, shocks),
    rescale: (values, scale) => ({
      omega: values.omega + 2 * betas.reduce((rest, { name }) => rest - values[name], 1) * Math.log(scale),
    }),
    kernel: p === 1 && q === 1 ? exponentialLikelihood : undefined,
  };
}

/** The state ends with the log variance of the sample, from which the level may not stray. NaN there sets no limit. */
class ExponentialRecursion extends LaggedRecursion {
  readonly #absoluteMean = 2 * this.shocks.partialMoment("lower", 1);

  override start(meanSquare: number): Vector {
    return super.start(meanSquare).fill(Math.log(meanSquare), -1);
  }

  step(state: Vector, residual: number): void {
    const { alpha, gamma, beta, lags } = this;
    const level = state[0];
    const z = residual * fastExp(-0.5 * level);
    for (let k = 0; k < lags; k++)
      state[k] = state[k + 1] + alpha[k] * (Math.abs(z) - this.#absoluteMean) + gamma[k] * z + beta[k] * level;
    const next = state[0] + this.omega,
      floor = state[lags + 1] - REACH,
      ceiling = state[lags + 1] + REACH;
    state[0] = next < floor ? floor : next > ceiling ? ceiling : next;
  }

  filter(path: VariancePath, state: Vector): number {
    const { omega, alpha, gamma, beta, lags } = this;
    const fast =
      lags === 1 && !this.additions
        ? filterExponential(path, state, [omega - alpha[0] * this.#absoluteMean, alpha[0], gamma[0], beta[0]])
        : undefined;
    if (fast !== undefined) return fast;
    const { residuals, precisions, standardised } = path;
    const levels = path.scratch[0];
    let logs = 0;
    for (let t = 0; t < residuals.length; t++) {
      logs += levels[t] = state[0];
      standardised[t] = residuals[t] * (precisions[t] = fastExp(-0.5 * state[0]));
      this.step(state, residuals[t]);
      if (this.additions) state[0] += this.additions[t];
    }
    return logs;
  }

  backward(path: VariancePath, meanSquare: number, slopes: Vector, gradient: Vector): IndirectSlopes {
    const { precisions, standardised } = path;
    const { alpha, gamma, beta, lags } = this;
    const [levels, adjoint] = [path.scratch[0], emptyAdjoint(precisions.length, lags)];
    const [byAlpha, byGamma, byBeta] = this.emptySlopes();
    const alpha1 = alpha[0],
      gamma1 = gamma[0],
      beta1 = beta[0],
      absoluteMean = this.#absoluteMean;
    const floor = Math.log(meanSquare) - REACH,
      ceiling = Math.log(meanSquare) + REACH;
    let byOmega = 0,
      byAlpha1 = 0,
      byGamma1 = 0,
      byBeta1 = 0;
    const sums =
      lags === 1 && !this.additions
        ? runAdjoint("exponential", path, slopes, [alpha1, gamma1, beta1, absoluteMean, floor, ceiling])
        : undefined;
    if (sums) {
      adjoint[0] = sums[0];
      byOmega = sums[1];
      byBeta1 = sums[2];
      byAlpha1 = sums[3];
      byGamma1 = sums[4];
    }
    for (let t = levels.length - 1, next = 0; !sums && t >= 0; t--) {
      const z = standardised[t];
      const level = levels[t];
      const size = Math.abs(z);
      const sign = z / (size + 1e-300);
      let byZ = slopes[t];
      let own = -0.5;
      byAlpha1 += next * (size - absoluteMean);
      byGamma1 += next * z;
      byBeta1 += next * level;
      for (let k = 1; k < lags; k++) {
        const later = adjoint[t + 1 + k];
        own += later * beta[k];
        byZ += later * (alpha[k] * sign + gamma[k]);
        byAlpha[k] += later * (size - absoluteMean);
        byGamma[k] += later * z;
        byBeta[k] += later * level;
      }
      slopes[t] = (byZ + next * (alpha1 * sign + gamma1)) * precisions[t];
      next = own - 0.5 * z * byZ + next * (beta1 - 0.5 * (alpha1 * size + gamma1 * z));
      if (level === floor || level === ceiling) next = 0;
      byOmega += adjoint[t] = next;
    }
    byAlpha[0] = byAlpha1;
    byGamma[0] = byGamma1;
    byBeta[0] = byBeta1;
    let byMeanSquare = 0;
    let byAbsoluteMean = 0;
    for (let k = 0, reach = 0; k < lags; k++) {
      reach += adjoint[k];
      byBeta[k] += reach * Math.log(meanSquare);
      byMeanSquare += (reach * beta[k]) / meanSquare;
      byAbsoluteMean -= alpha[k] * (byOmega - reach);
    }
    this.store(gradient, byOmega, [byAlpha, byGamma, byBeta]);
    return { byMeanSquare, byAbsoluteMean };
  }

  protected override emptyState(): Vector {
    return new Float64Array(this.lags + 2).fill(NaN, -1);
  }

  protected levelOf(variance: number): number {
    return Math.log(variance);
  }

  protected varianceOf(level: number): number {
    return fastExp(level);
  }

  protected presampleResponse(): number {
    return 0;
  }

  protected expectedResponse(): number {
    return 0;
  }
}
