import type { Vector } from "@tailfolio/core-linalg";
import type { ModelParameter, ParameterValues, Recursion, VarianceProcess } from "@tailfolio/core-plugin";
import { LOG_ROOT_TWO_PI, fastExp } from "@tailfolio/core-stats";
import { MAX_PERSISTENCE } from "./limits.js";
import { LEAST_RETURNS, MEASURE, NOISE } from "./measure.js";

const free = (name: string): ModelParameter => ({ name, lower: -Infinity, upper: Infinity });

/**
 * The log-linear realised GARCH of Hansen, Huang and Shek (2012): ln h' = omega + alpha ln x + beta ln h, and
 * ln x = xi + phi ln h + tau1 z + tau2 (z² - 1) + noise. The state is ln h.
 */
export function realisedProcess(): VarianceProcess {
  return {
    parameters: [
      free("omega"),
      { name: "alpha", lower: 0, upper: 2 },
      { name: "beta", lower: 0, upper: MAX_PERSISTENCE },
      free("xi"),
      { name: "phi", lower: 0, upper: 5 },
      free("tau1"),
      free("tau2"),
      NOISE,
    ],
    side: [MEASURE],
    minObservations: LEAST_RETURNS,
    start: ({ alpha, beta, variance }) => {
      const [news, memory] = [Math.min(3 * alpha, alpha + beta), Math.max(beta - 2 * alpha, 0)];
      const omega = (1 - news - memory) * Math.log(variance) + 0.5 * news;
      return { omega, alpha: news, beta: memory, xi: -0.5, phi: 1, tau2: 0.1, sigma: 0.7 };
    },
    rescale: ({ omega, alpha, beta, xi, phi }, scale) => ({
      omega: omega + 2 * (1 - alpha - beta) * Math.log(scale),
      xi: xi + 2 * (1 - phi) * Math.log(scale),
    }),
    at: realisedRecursion,
  };
}

/** A search filters one table many times. */
const logarithms = /* @__PURE__ */ new WeakMap<Vector, Vector>();

function logsOf(measures: Vector): Vector {
  if (!logarithms.has(measures)) logarithms.set(measures, measures.map(Math.log));
  return logarithms.get(measures) as Vector;
}

function realisedRecursion({ omega, alpha, beta, xi, phi, tau1, tau2, sigma }: ParameterValues): Recursion {
  const persistence = beta + alpha * phi;
  const logPeak = -Math.log(sigma) - LOG_ROOT_TWO_PI;
  const leverage = (z: number): number => tau1 * z + tau2 * (z * z - 1);
  const noiseOf = (log: number, level: number, z: number): number => (log - xi - phi * level - leverage(z)) / sigma;
  const densityOf = (log: number, level: number, z: number): number =>
    log > -Infinity ? logPeak - 0.5 * noiseOf(log, level, z) ** 2 : 0;
  const next = (level: number, log: number): number =>
    omega + alpha * (log > -Infinity ? log : xi + phi * level) + beta * level;
  return {
    start: (meanSquare) => Float64Array.of(Math.log(meanSquare)),
    variance: (state) => fastExp(state[0]),
    step: (state, _, side) => void (state[0] = next(state[0], Math.log(side[0]))),
    drift: (state) => void (state[0] = next(state[0], -Infinity)),
    persistence: () => persistence,
    longRunVariance: () => (persistence < 1 ? Math.exp((omega + alpha * xi) / (1 - persistence)) : Infinity),
    measurement: {
      logDensity: (state, residual, side) =>
        densityOf(Math.log(side[0]), state[0], residual * fastExp(-0.5 * state[0])),
      draw(state, residual, random, side) {
        const z = residual * fastExp(-0.5 * state[0]);
        // Under fat tails exp(tau2 z²) has no mean. A measure of variance grows no faster than the squared return.
        const lift = Math.min(leverage(z), 1 + Math.log1p(z * z));
        side[0] = Math.exp(xi + phi * state[0] + lift + sigma * random.normal());
      },
    },
    filter({ residuals, precisions, standardised, scratch: [levels, densities] }, state, side) {
      const logs = logsOf(side.data);
      let total = 0;
      for (let t = 0; t < residuals.length; t++) {
        const level = (levels[t] = state[0]);
        standardised[t] = residuals[t] * (precisions[t] = fastExp(-0.5 * level));
        densities[t] = densityOf(logs[t + 1], level, standardised[t]);
        state[0] = next(level, logs[t + 1]);
        total += level;
      }
      return total;
    },
    backward({ precisions, standardised, scratch: [levels] }, meanSquare, slopes, gradient, side) {
      const logs = logsOf(side.data);
      let later = 0;
      gradient.fill(0);
      for (let t = levels.length - 1; t >= 0; t--) {
        const level = levels[t],
          z = standardised[t],
          known = logs[t + 1] > -Infinity;
        const noise = known ? noiseOf(logs[t + 1], level, z) : 0;
        // The slope in the expected log measure: through its density, or through the next level where it stands in.
        const byExpected = known ? noise / sigma : alpha * later;
        const byZ = slopes[t] + (noise / sigma) * (tau1 + 2 * tau2 * z);
        gradient[0] += later;
        gradient[1] += later * (known ? logs[t + 1] : xi + phi * level);
        gradient[2] += later * level;
        gradient[3] += byExpected;
        gradient[4] += byExpected * level;
        gradient[5] += (noise / sigma) * z;
        gradient[6] += (noise / sigma) * (z * z - 1);
        if (known) gradient[7] += (noise * noise - 1) / sigma;
        slopes[t] = byZ * precisions[t];
        later = beta * later + phi * byExpected - 0.5 * (1 + z * byZ);
      }
      return { byMeanSquare: later / meanSquare };
    },
  };
}
