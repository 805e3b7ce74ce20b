import type { Vector } from "@tailfolio/core-linalg";
import type { ParameterValues, Recursion, VarianceProcess } from "@tailfolio/core-plugin";
import { LOG_ROOT_TWO_PI } from "@tailfolio/core-stats";
import { MAX_PERSISTENCE, OMEGA, weighted } from "./limits.js";
import { LEAST_RETURNS, MEASURE, NOISE } from "./measure.js";

const [WEEK, MONTH] = [5, 22];

/**
 * Corsi's (2009) heterogeneous autoregression as the variance of the return: h' = omega + daily y + weekly and monthly
 * times the means of y over 5 and 22 periods. y is the measure over kappa, and is ((1 - tau) h + tau e²) times a lognormal
 * noise of mean 1, so the three weights sum to the persistence.
 */
export function heterogeneousProcess(): VarianceProcess {
  const weights = ["daily", "weekly", "monthly"].map((name) => ({ name, lower: 0, upper: 1 }));
  return {
    parameters: [
      OMEGA,
      ...weights,
      { name: "tau", lower: 0, upper: 0.99 },
      { name: "kappa", lower: 1e-8, upper: Infinity },
      NOISE,
    ],
    restrictions: [{ weights: weighted(weights, 1), limit: MAX_PERSISTENCE }],
    side: [MEASURE],
    minObservations: LEAST_RETURNS,
    start({ alpha, beta, variance }) {
      const [daily, slow] = [alpha, 0.45 * beta];
      const omega = (1 - daily - 2 * slow) * variance;
      return { omega, daily, weekly: slow, monthly: slow, tau: 0.2, kappa: 0.8, sigma: 0.7 };
    },
    at: heterogeneousRecursion,
  };
}

/** The state is h, the sums of the measure over a week and a month, the place of the oldest measure, and a ring of them. */
function heterogeneousRecursion({ omega, daily, weekly, monthly, tau, kappa, sigma }: ParameterValues): Recursion {
  const RING = 4;
  const persistence = daily + weekly + monthly;
  const logPeak = -Math.log(sigma) - LOG_ROOT_TWO_PI;
  const hear = (state: Vector, measure: number): void => {
    const oldest = state[3] | 0;
    state[1] += measure - state[RING + ((oldest + MONTH - WEEK) % MONTH)];
    state[2] += measure - state[RING + oldest];
    state[RING + oldest] = measure;
    state[3] = (oldest + 1) % MONTH;
    state[0] = omega + daily * measure + (weekly / WEEK) * state[1] + (monthly / MONTH) * state[2];
  };
  const expected = (state: Vector, residual: number): number => (1 - tau) * state[0] + tau * residual * residual;
  return {
    start(_, side) {
      const measure = side[0] / kappa;
      const state = new Float64Array(RING + MONTH).fill(measure);
      state.set([omega + persistence * measure, WEEK * measure, MONTH * measure, 0]);
      return state;
    },
    step: (state, residual, side) => hear(state, side[0] > 0 ? side[0] / kappa : expected(state, residual)),
    drift: (state) => hear(state, state[0]),
    persistence: () => persistence,
    longRunVariance: () => (persistence < 1 ? omega / (1 - persistence) : Infinity),
    measurement: {
      logDensity(state, residual, side) {
        if (side[0] === 0) return 0;
        const noise = Math.log(side[0] / (kappa * expected(state, residual))) / sigma + 0.5 * sigma;
        return logPeak - 0.5 * noise * noise;
      },
      draw(state, residual, random, side) {
        side[0] = kappa * expected(state, residual) * Math.exp(sigma * (random.normal() - 0.5 * sigma));
      },
    },
  };
}
