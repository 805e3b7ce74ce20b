import type { Vector } from "@tailfolio/core-linalg";
import { fastExp, power } from "@tailfolio/core-stats";
import type { Innovations } from "../laws/law.js";
import { lagged } from "../parameter.js";
import { MAX_PERSISTENCE, MIN_OMEGA, type Path, Recursion, type VarianceProcess, weighted } from "./process.js";

const MAX_ASYMMETRY = 0.9999;
const START_DELTA = 1.5;

/** s^delta = omega + alpha (|e| - gamma e)^delta + beta s^delta (Ding, Granger and Engle 1993). */
export function powerProcess(p: number, q: number): VarianceProcess {
  const betas = lagged("beta", q, 0, 1);
  return {
    name: "aparch",
    parameters: [
      { name: "omega", lower: MIN_OMEGA, upper: Infinity },
      ...lagged("alpha", p, 0, 1),
      ...lagged("gamma", p, -MAX_ASYMMETRY, MAX_ASYMMETRY),
      ...betas,
      { name: "delta", lower: 0.25, upper: 4 },
    ],
    restrictions: [{ weights: weighted(betas, 1), limit: MAX_PERSISTENCE }],
    start: (alpha, beta, variance) => ({
      omega: (1 - 0.9 * alpha - beta) * power(variance, START_DELTA / 2),
      alpha,
      gamma: 0.3,
      beta,
      delta: START_DELTA,
    }),
    recursion: () => new PowerRecursion(p, p, q),
  };
}

class PowerRecursion extends Recursion {
  /** (1 - gamma)^delta for a gain and (1 + gamma)^delta for a loss, in pairs by lag. */
  readonly #tilts = new Float64Array(2 * this.lags);
  /** The slope of the likelihood in alpha times each tilt. */
  readonly #byImpact = new Float64Array(2 * this.lags);

  override load(values: Vector, at: number): number {
    const end = super.load(values, at);
    this.delta = values[end];
    for (let k = 0; k < this.lags; k++) {
      this.#tilts[2 * k] = power(1 - this.gamma[k], this.delta);
      this.#tilts[2 * k + 1] = power(1 + this.gamma[k], this.delta);
    }
    return end + 1;
  }

  levelOf(variance: number): number {
    return power(variance, this.delta / 2);
  }

  varianceOf(level: number): number {
    return power(level, 2 / this.delta);
  }

  scaledOmega(scale: number): number {
    return this.omega * power(scale, this.delta);
  }

  filter({ residuals, levels, precisions, standardised }: Path, state: Vector): number {
    const { omega, alpha, beta, delta, lags } = this;
    const tilts = this.#tilts;
    let logs = 0;
    for (let t = 0; t < residuals.length; t++) {
      const residual = residuals[t];
      const level = (levels[t] = state[0]);
      const logDeviation = Math.log(level) / delta;
      logs += 2 * logDeviation;
      standardised[t] = residual * (precisions[t] = fastExp(-logDeviation));
      const power = fastExp(delta * Math.log(Math.abs(residual)));
      const side = Number(residual < 0);
      for (let k = 0; k < lags; k++) state[k] = state[k + 1] + alpha[k] * tilts[2 * k + side] * power + beta[k] * level;
      state[0] += omega;
    }
    return logs;
  }

  backward(path: Path, meanSquare: number, slopes: Vector, adjoint: Vector, gradient: Vector, at: number): number {
    const { residuals, levels, precisions, standardised } = path;
    const { alpha, gamma, beta, byAlpha, byGamma, byBeta, delta, lags } = this;
    const tilts = this.#tilts;
    const byImpact = this.#byImpact.fill(0);
    let byOmega = 0;
    let byDelta = 0;
    for (let t = residuals.length - 1; t >= 0; t--) {
      const residual = residuals[t];
      const logSize = Math.log(Math.abs(residual));
      const power = fastExp(delta * logSize);
      const side = Number(residual < 0);
      const byLogLevel = -(1 + slopes[t] * standardised[t]) / delta;
      let own = byLogLevel / levels[t];
      let byLogPower = 0;
      for (let k = 0; k < lags; k++) {
        const later = adjoint[t + 1 + k];
        own += later * beta[k];
        byBeta[k] += later * levels[t];
        byImpact[2 * k + side] += later * power;
        byLogPower += later * alpha[k] * tilts[2 * k + side] * power;
      }
      byOmega += adjoint[t] = own;
      byDelta += byLogLevel * Math.log(precisions[t]);
      slopes[t] *= precisions[t];
      if (residual === 0) continue;
      byDelta += byLogPower * logSize;
      slopes[t] += (byLogPower * delta) / residual;
    }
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
    gradient[this.store(byOmega, gradient, at)] = byDelta + 0.5 * byLogLevel * Math.log(meanSquare);
    return (0.5 * byLogLevel * delta) / meanSquare;
  }

  /** A gain or a loss of one standard deviation, at even odds, so that delta = 2 is GJR exactly. */
  protected presampleResponse(k: number): number {
    return 0.5 * this.alpha[k] * (this.#tilts[2 * k] + this.#tilts[2 * k + 1]);
  }

  protected expectedResponse(k: number, innovations: Innovations): number {
    if (this.alpha[k] === 0) return 0;
    const [gains, losses] = [innovations.mirrored(), innovations].map((law) =>
      law.distribution().lowerPartialMoment(this.delta, 0),
    );
    return this.alpha[k] * (this.#tilts[2 * k] * gains + this.#tilts[2 * k + 1] * losses);
  }
}
