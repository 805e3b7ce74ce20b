// Variances that follow a realised measure x. A measure of 0 means that the period has none, and its expectation is used.
import type { Vector } from "@tailfolio/core-linalg";
import type { ModelParameter, ParameterValues, Recursion, SideColumn, VarianceProcess } from "@tailfolio/core-plugin";
import { LOG_ROOT_TWO_PI, fastExp } from "@tailfolio/core-stats";
import { MAX_PERSISTENCE, OMEGA } from "./limits.js";

const MEASURE: SideColumn = { table: "realised", power: 2, nonNegative: true };
/** The standard deviation of the noise in ln x. */
const NOISE: ModelParameter = { name: "sigma", lower: 0.01, upper: 20 };
const LEAST_RETURNS = 100;
const [WEEK, MONTH] = [5, 22];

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

function realisedRecursion({ omega, alpha, beta, xi, phi, tau1, tau2, sigma }: ParameterValues): Recursion {
  const persistence = beta + alpha * phi;
  const logPeak = -Math.log(sigma) - LOG_ROOT_TWO_PI;
  const leverage = (z: number): number => tau1 * z + tau2 * (z * z - 1);
  const logOf = rememberingLog();
  return {
    start: (meanSquare) => Float64Array.of(Math.log(meanSquare)),
    variance: (state) => fastExp(state[0]),
    step(state, _, side) {
      state[0] = omega + alpha * (side[0] > 0 ? logOf(side[0]) : xi + phi * state[0]) + beta * state[0];
    },
    drift: (state) => void (state[0] = omega + alpha * xi + persistence * state[0]),
    persistence: () => persistence,
    longRunVariance: () => (persistence < 1 ? Math.exp((omega + alpha * xi) / (1 - persistence)) : Infinity),
    measurement: {
      logDensity(state, residual, side) {
        if (side[0] === 0) return 0;
        const noise = (logOf(side[0]) - xi - phi * state[0] - leverage(residual * fastExp(-0.5 * state[0]))) / sigma;
        return logPeak - 0.5 * noise * noise;
      },
      draw(state, residual, random, side) {
        const z = residual * fastExp(-0.5 * state[0]);
        // Under fat tails exp(tau2 z²) has no mean. A measure of variance grows no faster than the squared return.
        const lift = Math.min(leverage(z), 1 + Math.log1p(z * z));
        side[0] = Math.exp(xi + phi * state[0] + lift + sigma * random.normal());
      },
    },
  };
}

/** The measurement equation and the step ask for the logarithm of the same measure in turn. */
function rememberingLog(): (x: number) => number {
  const last = Float64Array.of(NaN, NaN);
  return (x) => (x === last[0] ? last[1] : (last[1] = Math.log((last[0] = x))));
}

/**
 * Corsi's (2009) heterogeneous autoregression as the variance of the return: h' = omega + daily x + weekly and monthly
 * times the means of x over 5 and 22 periods. The measure is (kappa h + tau e²) times a lognormal noise of mean 1.
 */
export function heterogeneousProcess(): VarianceProcess {
  return {
    parameters: [
      OMEGA,
      ...["daily", "weekly", "monthly", "tau"].map((name) => ({ name, lower: 0, upper: Infinity })),
      { name: "kappa", lower: 1e-8, upper: Infinity },
      NOISE,
    ],
    side: [MEASURE],
    minObservations: LEAST_RETURNS,
    start({ alpha, beta, variance }) {
      const [daily, slow] = [alpha, 0.45 * beta];
      return {
        omega: (1 - daily - 2 * slow) * variance,
        daily,
        weekly: slow,
        monthly: slow,
        tau: 0.2,
        kappa: 0.6,
        sigma: 0.7,
      };
    },
    at: heterogeneousRecursion,
  };
}

/** The state is h, the sums of the measure over a week and a month, the place of the oldest measure, and a ring of them. */
function heterogeneousRecursion({ omega, daily, weekly, monthly, tau, kappa, sigma }: ParameterValues): Recursion {
  const RING = 4;
  const persistence = (daily + weekly + monthly) * (kappa + tau);
  const logPeak = -Math.log(sigma) - LOG_ROOT_TWO_PI;
  const hear = (state: Vector, measure: number): void => {
    const oldest = state[3] | 0;
    state[1] += measure - state[RING + ((oldest + MONTH - WEEK) % MONTH)];
    state[2] += measure - state[RING + oldest];
    state[RING + oldest] = measure;
    state[3] = (oldest + 1) % MONTH;
    state[0] = omega + daily * measure + (weekly / WEEK) * state[1] + (monthly / MONTH) * state[2];
  };
  const expected = (state: Vector, residual: number): number => kappa * state[0] + tau * residual * residual;
  return {
    start(_, [measure]) {
      const state = new Float64Array(RING + MONTH).fill(measure);
      state.set([omega + (daily + weekly + monthly) * measure, WEEK * measure, MONTH * measure, 0]);
      return state;
    },
    step: (state, residual, side) => hear(state, side[0] > 0 ? side[0] : expected(state, residual)),
    drift: (state) => hear(state, (kappa + tau) * state[0]),
    persistence: () => persistence,
    longRunVariance: () => (persistence < 1 ? omega / (1 - persistence) : Infinity),
    measurement: {
      logDensity(state, residual, side) {
        if (side[0] === 0) return 0;
        const noise = Math.log(side[0] / expected(state, residual)) / sigma + 0.5 * sigma;
        return logPeak - 0.5 * noise * noise;
      },
      draw(state, residual, random, side) {
        side[0] = expected(state, residual) * Math.exp(sigma * (random.normal() - 0.5 * sigma));
      },
    },
  };
}
