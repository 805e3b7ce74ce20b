import type { Vector } from "@tailfolio/core-linalg";
import type { IndirectSlopes, VariancePath, VarianceProcess } from "@tailfolio/core-plugin";
import { lagged } from "../parameter.js";
import { OMEGA } from "./limits.js";
import { QuadraticRecursion } from "./quadratic.js";

const LAGS = { alphas: lagged("alpha", 1, 0, 1), gammas: [], betas: lagged("beta", 1, 0, 1) };

/** GARCH(1,1) with beta = 1 - alpha, so that no shock ever fades from the forecast (Engle and Bollerslev 1986). */
export function integratedProcess(): VarianceProcess {
  return {
    parameters: [OMEGA, ...LAGS.alphas],
    start: ({ alpha, variance }) => ({ omega: Math.max(0.1 * alpha, 1e-6) * variance, alpha }),
    implied: ({ alpha }) => ({ beta: 1 - alpha }),
    at: ({ omega, alpha }, shocks) => new IntegratedRecursion(LAGS, { omega, alpha, beta: 1 - alpha }, shocks),
  };
}

class IntegratedRecursion extends QuadraticRecursion {
  override persistence(): number {
    return 1;
  }

  override backward(path: VariancePath, meanSquare: number, slopes: Vector, gradient: Vector): IndirectSlopes {
    const free = new Float64Array(3);
    const indirect = super.backward(path, meanSquare, slopes, free);
    gradient[0] = free[0];
    gradient[1] = free[1] - free[2];
    return indirect;
  }
}
