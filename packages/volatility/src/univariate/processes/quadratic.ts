import type { Vector } from "@tailfolio/core-linalg";
import type { Innovations } from "../laws/law.js";
import { lagged } from "../parameter.js";
import { MAX_PERSISTENCE, MIN_OMEGA, type Path, Recursion, type VarianceProcess, weighted } from "./process.js";

/** h = omega + alpha e² + gamma e² [e < 0] + beta h: Bollerslev (1986), and with gamma Glosten, Jagannathan and Runkle (1993). */
export function quadraticProcess(p: number, q: number, asymmetric: boolean): VarianceProcess {
  const alphas = lagged("alpha", p, 0, asymmetric ? 2 : 1);
  const gammas = lagged("gamma", asymmetric ? p : 0, -2, 2);
  const betas = lagged("beta", q, 0, 1);
  return {
    name: asymmetric ? "gjr" : "garch",
    parameters: [{ name: "omega", lower: MIN_OMEGA, upper: Infinity }, ...alphas, ...gammas, ...betas],
    restrictions: [
      { weights: { ...weighted([...alphas, ...betas], 1), ...weighted(gammas, 0.5) }, limit: MAX_PERSISTENCE },
      ...gammas.map((gamma, k) => ({
        weights: weighted([alphas[k], gamma], -1),
        limit: 0,
        complaint: `${alphas[k].name} + ${gamma.name} is negative, so a loss could make the variance negative`,
      })),
    ],
    start: (alpha, beta, variance) => ({
      omega: (1 - alpha - beta) * variance,
      alpha: asymmetric ? alpha / 2 : alpha,
      gamma: alpha,
      beta,
    }),
    recursion: () => new QuadraticRecursion(p, gammas.length, q),
  };
}

class QuadraticRecursion extends Recursion {
  levelOf(variance: number): number {
    return variance;
  }

  varianceOf(level: number): number {
    return level;
  }

  scaledOmega(scale: number): number {
    return this.omega * scale * scale;
  }

  filter({ residuals, levels, precisions, standardised }: Path, state: Vector): number {
    const { omega, alpha, gamma, beta, lags } = this;
    const alpha1 = alpha[0],
      gamma1 = gamma[0],
      beta1 = beta[0];
    let variance = state[0];
    // A logarithm costs as much as the rest of a period, so it is taken of a running product.
    let product = 1;
    let logs = 0;
    for (let t = 0; t < residuals.length; t++) {
      const residual = residuals[t];
      const square = residual * residual;
      const lossSquare = 0.5 * (square - residual * Math.abs(residual));
      levels[t] = variance;
      standardised[t] = residual * (precisions[t] = 1 / Math.sqrt(variance));
      product *= variance;
      if (!(product > 1e-150 && product < 1e150)) {
        logs += Math.log(product);
        product = 1;
      }
      const next = omega + state[1] + alpha1 * square + gamma1 * lossSquare + beta1 * variance;
      for (let k = 1; k < lags; k++)
        state[k] = state[k + 1] + alpha[k] * square + gamma[k] * lossSquare + beta[k] * variance;
      variance = next;
    }
    state[0] = variance;
    return logs + Math.log(product);
  }

  backward(path: Path, meanSquare: number, slopes: Vector, adjoint: Vector, gradient: Vector, at: number): number {
    const { residuals, levels, precisions, standardised } = path;
    const { alpha, gamma, beta, byAlpha, byGamma, byBeta, lags } = this;
    const alpha1 = alpha[0],
      gamma1 = gamma[0],
      beta1 = beta[0];
    let byOmega = 0,
      byAlpha1 = 0,
      byGamma1 = 0,
      byBeta1 = 0;
    for (let t = residuals.length - 1, next = 0; t >= 0; t--) {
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
    this.store(byOmega, gradient, at);
    return byMeanSquare;
  }

  protected presampleResponse(k: number): number {
    return this.alpha[k] + 0.5 * this.gamma[k];
  }

  protected expectedResponse(k: number, innovations: Innovations): number {
    return this.alpha[k] + (this.gamma[k] && this.gamma[k] * innovations.distribution().lowerPartialMoment(2, 0));
  }
}
