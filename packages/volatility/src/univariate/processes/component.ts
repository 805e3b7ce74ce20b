import type { Vector } from "@tailfolio/core-linalg";
import type { IndirectSlopes, ParameterValues, Recursion, VariancePath, VarianceProcess } from "@tailfolio/core-plugin";
import { standardiseVariances } from "../kernels/levels.js";
import { MAX_PERSISTENCE, OMEGA } from "./limits.js";
import { quadraticProcess } from "./quadratic.js";

/**
 * Engle and Lee's (1999) variance, which returns quickly to a trend that itself returns slowly to its mean:
 * q' = omega + rho q + phi (e² - h), and h' = q' + alpha (e² - q) + beta (h - q). The state is h and q.
 */
export function componentProcess(): VarianceProcess {
  return {
    parameters: [
      OMEGA,
      ...["alpha", "beta", "phi"].map((name) => ({ name, lower: 0, upper: 1 })),
      { name: "rho", lower: 0, upper: MAX_PERSISTENCE },
    ],
    restrictions: [
      {
        weights: { alpha: 1, beta: 1, rho: -1 },
        limit: 0,
        complaint: "alpha + beta exceeds rho, so the trend is not the slower part",
      },
      { weights: { phi: 1, beta: -1 }, limit: 0, complaint: "phi exceeds beta, so the variance could turn negative" },
    ],
    minObservations: 250,
    nests: {
      process: quadraticProcess(1, 1, false),
      embed: ({ omega, alpha, beta }) => ({ omega, alpha: 0, beta: alpha, phi: alpha, rho: alpha + beta }),
    },
    start({ alpha, beta, variance }) {
      const rho = alpha > 0 ? Math.max(alpha + beta, 0.99) : 0;
      return {
        omega: (1 - rho) * variance,
        alpha: 0.7 * alpha,
        beta: 0.9 * beta,
        phi: Math.min(0.3 * alpha, 0.5 * beta),
        rho,
      };
    },
    at: (parameters) => new ComponentRecursion(parameters),
  };
}

class ComponentRecursion implements Recursion {
  private readonly omega: number;
  private readonly alpha: number;
  private readonly beta: number;
  private readonly phi: number;
  private readonly rho: number;

  constructor({ omega, alpha, beta, phi, rho }: ParameterValues) {
    [this.omega, this.alpha, this.beta, this.phi, this.rho] = [omega, alpha, beta, phi, rho];
  }

  start(meanSquare: number): Vector {
    return new Float64Array(2).fill(this.omega + this.rho * meanSquare);
  }

  step(state: Vector, residual: number): void {
    const variance = state[0],
      trend = state[1],
      square = residual * residual;
    state[1] = this.omega + this.rho * trend + this.phi * (square - variance);
    state[0] = state[1] + this.alpha * (square - trend) + this.beta * (variance - trend);
  }

  filter(path: VariancePath, state: Vector): number {
    const [variances, trends] = path.scratch;
    for (let t = 0; t < variances.length; t++) {
      variances[t] = state[0];
      trends[t] = state[1];
      this.step(state, path.residuals[t]);
    }
    return standardiseVariances(path, variances);
  }

  backward(path: VariancePath, meanSquare: number, slopes: Vector, gradient: Vector): IndirectSlopes {
    const { residuals, precisions, standardised } = path;
    const [variances, trends] = path.scratch;
    const { alpha, beta, phi, rho } = this;
    // The slopes in the following period's variance and trend, the second with what the trend adds to the variance.
    let byVariance = 0,
      byTrend = 0;
    let byOmega = 0,
      byAlpha = 0,
      byBeta = 0,
      byPhi = 0,
      byRho = 0;
    for (let t = residuals.length - 1; t >= 0; t--) {
      const square = residuals[t] * residuals[t];
      byOmega += byTrend;
      byAlpha += byVariance * (square - trends[t]);
      byBeta += byVariance * (variances[t] - trends[t]);
      byPhi += byTrend * (square - variances[t]);
      byRho += byTrend * trends[t];
      const own = -0.5 * (1 + slopes[t] * standardised[t]) * precisions[t] * precisions[t];
      slopes[t] = slopes[t] * precisions[t] + 2 * residuals[t] * (alpha * byVariance + phi * byTrend);
      const earlier = own + beta * byVariance - phi * byTrend;
      byTrend = earlier + rho * byTrend - (alpha + beta) * byVariance;
      byVariance = earlier;
    }
    gradient.set([byOmega + byTrend, byAlpha, byBeta, byPhi, byRho + byTrend * meanSquare]);
    return { byMeanSquare: rho * byTrend };
  }

  drift(state: Vector): void {
    this.step(state, Math.sqrt(state[0]));
  }

  persistence(): number {
    return this.rho;
  }

  longRunVariance(): number {
    return this.omega / (1 - this.rho);
  }
}
