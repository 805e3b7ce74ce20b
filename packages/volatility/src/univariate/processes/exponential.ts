import { type Vector, sum } from "@tailfolio/core-linalg";
import { fastExp } from "@tailfolio/core-stats";
import { lagged } from "../parameter.js";
import { MAX_PERSISTENCE, type Path, Recursion, type VarianceProcess, weighted } from "./process.js";

/** The log variance stays this near that of the sample, so that an outlier cannot make it overflow. */
export const REACH = 20;

/** ln h = omega + alpha (|z| - E|z|) + gamma z + beta ln h (Nelson 1991). */
export function exponentialProcess(p: number, q: number): VarianceProcess {
  const betas = lagged("beta", q, 0, 1);
  return {
    name: "egarch",
    parameters: [
      { name: "omega", lower: -Infinity, upper: Infinity },
      ...lagged("alpha", p, -5, 5),
      ...lagged("gamma", p, -5, 5),
      ...betas,
    ],
    restrictions: [{ weights: weighted(betas, 1), limit: MAX_PERSISTENCE }],
    centred: true,
    kinked: true,
    start(alpha, beta, variance) {
      const memory = q > 0 ? alpha + beta : 0;
      return { omega: (1 - memory) * Math.log(variance), alpha: 2 * alpha, gamma: -alpha / 2, beta: memory };
    },
    recursion: () => new ExponentialRecursion(p, p, q),
  };
}

class ExponentialRecursion extends Recursion {
  #floor = -Infinity;
  #ceiling = Infinity;

  override start(meanSquare: number, state?: Vector): Vector {
    this.#floor = Math.log(meanSquare) - REACH;
    this.#ceiling = Math.log(meanSquare) + REACH;
    return super.start(meanSquare, state);
  }

  levelOf(variance: number): number {
    return Math.log(variance);
  }

  varianceOf(level: number): number {
    return fastExp(level);
  }

  scaledOmega(scale: number): number {
    return this.omega + 2 * (1 - sum(this.beta)) * Math.log(scale);
  }

  filter({ residuals, levels, precisions, standardised }: Path, state: Vector): number {
    const { omega, alpha, gamma, beta, lags, absoluteMean } = this;
    const alpha1 = alpha[0],
      gamma1 = gamma[0],
      beta1 = beta[0];
    const floor = this.#floor,
      ceiling = this.#ceiling;
    const intercept = omega - alpha1 * absoluteMean;
    let level = state[0];
    let logs = 0;
    for (let t = 0; t < residuals.length; t++) {
      const residual = residuals[t];
      const precision = (precisions[t] = fastExp(-0.5 * level));
      const z = (standardised[t] = residual * precision);
      logs += levels[t] = level;
      // All that does not wait for the exponential is summed first.
      const next = intercept + state[1] + beta1 * level + (alpha1 * Math.abs(residual) + gamma1 * residual) * precision;
      for (let k = 1; k < lags; k++)
        state[k] = state[k + 1] + alpha[k] * (Math.abs(z) - absoluteMean) + gamma[k] * z + beta[k] * level;
      level = next < floor ? floor : next > ceiling ? ceiling : next;
    }
    state[0] = level;
    return logs;
  }

  backward(path: Path, meanSquare: number, slopes: Vector, adjoint: Vector, gradient: Vector, at: number): number {
    const { levels, precisions, standardised } = path;
    const { alpha, gamma, beta, byAlpha, byGamma, byBeta, lags, absoluteMean } = this;
    const alpha1 = alpha[0],
      gamma1 = gamma[0],
      beta1 = beta[0];
    const floor = this.#floor,
      ceiling = this.#ceiling;
    let byOmega = 0,
      byAlpha1 = 0,
      byGamma1 = 0,
      byBeta1 = 0;
    for (let t = levels.length - 1, next = 0; t >= 0; t--) {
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
    this.byAbsoluteMean = 0;
    for (let k = 0, reach = 0; k < lags; k++) {
      reach += adjoint[k];
      byBeta[k] += reach * Math.log(meanSquare);
      byMeanSquare += (reach * beta[k]) / meanSquare;
      this.byAbsoluteMean -= alpha[k] * (byOmega - reach);
    }
    this.store(byOmega, gradient, at);
    return byMeanSquare;
  }

  protected presampleResponse(): number {
    return 0;
  }

  protected expectedResponse(): number {
    return 0;
  }
}
