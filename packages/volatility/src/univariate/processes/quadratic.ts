import type { Vector } from "@tailfolio/core-linalg";
import type { IndirectSlopes, VariancePath, VarianceProcess } from "@tailfolio/core-plugin";
import { runAdjoint } from "../kernels/adjoints.js";
import { standardiseVariances } from "../kernels/levels.js";
import { quadraticLikelihood } from "../kernels/quadratic.js";
import { lagged } from "../parameter.js";
import { LaggedRecursion, emptyAdjoint } from "./lagged.js";
import { MAX_PERSISTENCE, OMEGA, weighted } from "./limits.js";

/** h = omega + alpha e² + gamma e² [e < 0] + beta h: Bollerslev (1986), and with gamma Glosten, Jagannathan and Runkle (1993). */
export function quadraticProcess(p: number, q: number, asymmetric: boolean): VarianceProcess {
  const alphas = lagged("alpha", p, 0, asymmetric ? 2 : 1);
  const gammas = lagged("gamma", asymmetric ? p : 0, -2, 2);
  const betas = lagged("beta", q, 0, 1);
  const places = [0, 1, 2, asymmetric ? 3 : -1, q > 0 ? 3 + gammas.length : -1];
  return {
    parameters: [OMEGA, ...alphas, ...gammas, ...betas],
    restrictions: [
      { weights: { ...weighted([...alphas, ...betas], 1), ...weighted(gammas, 0.5) }, limit: MAX_PERSISTENCE },
      ...gammas.map((gamma, k) => ({
        weights: weighted([alphas[k], gamma], -1),
        limit: 0,
        complaint: `${alphas[k].name} + ${gamma.name} is negative, so a loss could make the variance negative`,
      })),
    ],
    start: ({ alpha, beta, variance }) => ({
      omega: (1 - alpha - (q > 0 ? beta : 0)) * variance,
      alpha: asymmetric ? alpha / 2 : alpha,
      gamma: alpha,
      beta,
    }),
    at: (parameters, shocks) => new QuadraticRecursion({ alphas, gammas, betas }, parameters, shocks),
    kernel: (series, centre, scale, law) =>
      p === 1 && q <= 1 ? quadraticLikelihood(series, centre, scale, law, places) : undefined,
  };
}

export class QuadraticRecursion extends LaggedRecursion {
  step(state: Vector, residual: number): void {
    const { alpha, gamma, beta, lags } = this;
    const variance = state[0];
    const square = residual * residual;
    const lossSquare = 0.5 * (square - residual * Math.abs(residual));
    for (let k = 0; k < lags; k++)
      state[k] = state[k + 1] + alpha[k] * square + gamma[k] * lossSquare + beta[k] * variance;
    state[0] += this.omega;
  }

  filter(path: VariancePath, state: Vector): number {
    const { residuals } = path;
    const levels = path.scratch[0];
    const { additions, omega, alpha, gamma, beta, lags } = this;
    const alpha1 = alpha[0],
      gamma1 = gamma[0],
      beta1 = beta[0];
    let variance = state[0];
    for (let t = 0; t < residuals.length; t++) {
      const residual = residuals[t];
      const square = residual * residual;
      const lossSquare = 0.5 * (square - residual * Math.abs(residual));
      levels[t] = variance;
      const next =
        (additions ? omega + additions[t] : omega) +
        state[1] +
        alpha1 * square +
        gamma1 * lossSquare +
        beta1 * variance;
      for (let k = 1; k < lags; k++)
        state[k] = state[k + 1] + alpha[k] * square + gamma[k] * lossSquare + beta[k] * variance;
      variance = next;
    }
    state[0] = variance;
    return standardiseVariances(path, levels);
  }

  backward(path: VariancePath, meanSquare: number, slopes: Vector, gradient: Vector): IndirectSlopes {
    const { residuals, precisions, standardised } = path;
    const { alpha, gamma, beta, lags } = this;
    const [levels, adjoint] = [path.scratch[0], emptyAdjoint(residuals.length, lags)];
    const [byAlpha, byGamma, byBeta] = this.emptySlopes();
    const alpha1 = alpha[0],
      gamma1 = gamma[0],
      beta1 = beta[0];
    let byOmega = 0,
      byAlpha1 = 0,
      byGamma1 = 0,
      byBeta1 = 0;
    const sums =
      lags === 1 && !this.additions ? runAdjoint("quadratic", path, slopes, [alpha1, gamma1, beta1]) : undefined;
    if (sums) {
      adjoint[0] = sums[0];
      byOmega = sums[1];
      byBeta1 = sums[2];
      byAlpha1 = sums[3];
      byGamma1 = sums[4];
    }
    for (let t = residuals.length - 1, next = 0; !sums && t >= 0; t--) {
      const residual = residuals[t];
      const loss = 0.5 * (residual - Math.abs(residual));
      const precision = precisions[t];
      let own = -0.5 * (1 + slopes[t] * standardised[t]) * precision * precision;
      let bySquare = next * (alpha1 * residual + gamma1 * loss);
      byAlpha1 += next * residual * residual;
      byGamma1 += next * loss * loss;
      byBeta1 += next * levels[t];
      for (let k = 1; k < lags; k++) {
        const later = adjoint[t + 1 + k];
        own += later * beta[k];
        bySquare += later * (alpha[k] * residual + gamma[k] * loss);
        byAlpha[k] += later * residual * residual;
        byGamma[k] += later * loss * loss;
        byBeta[k] += later * levels[t];
      }
      slopes[t] = slopes[t] * precision + 2 * bySquare;
      byOmega += adjoint[t] = next = own + beta1 * next;
    }
    byAlpha[0] = byAlpha1;
    byGamma[0] = byGamma1;
    byBeta[0] = byBeta1;
    let byMeanSquare = 0;
    for (let k = 0, reach = 0; k < lags; k++) {
      reach += adjoint[k];
      byAlpha[k] += reach * meanSquare;
      byGamma[k] += 0.5 * reach * meanSquare;
      byBeta[k] += reach * meanSquare;
      byMeanSquare += reach * (this.presampleResponse(k) + beta[k]);
    }
    this.store(gradient, byOmega, [byAlpha, byGamma, byBeta]);
    return { byMeanSquare };
  }

  protected levelOf(variance: number): number {
    return variance;
  }

  protected varianceOf(level: number): number {
    return level;
  }

  protected presampleResponse(k: number): number {
    return this.alpha[k] + 0.5 * this.gamma[k];
  }

  protected expectedResponse(k: number): number {
    return this.alpha[k] + (this.gamma[k] && this.gamma[k] * this.shocks.partialMoment("lower", 2));
  }
}
