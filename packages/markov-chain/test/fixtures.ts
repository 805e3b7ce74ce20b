import { discrete, seededRandom } from "@tailfolio/core-stats";

export const LEVEL = 1e-4;

/** The three recursions, written out here so that the simulation shares no code with the chain. */
export const PROCESSES = {
  garch: {
    parameters: { mu: 4e-4, omega: 2e-6, alpha: 0.1, beta: 0.88 },
    next: (h, z) => 2e-6 + 0.1 * h * z * z + 0.88 * h,
  },
  gjr: {
    parameters: { mu: 2e-4, omega: 2e-6, alpha: 0.01, gamma: 0.18, beta: 0.88 },
    next: (h, z) => 2e-6 + (z < 0 ? 0.19 : 0.01) * h * z * z + 0.88 * h,
  },
  egarch: {
    parameters: { mu: 2e-4, omega: -0.28, alpha: 0.15, gamma: -0.15, beta: 0.97 },
    next: (h, z) => Math.exp(-0.28 + 0.15 * (Math.abs(z) - Math.sqrt(2 / Math.PI)) - 0.15 * z + 0.97 * Math.log(h)),
  },
};

/** Simple returns over the horizon. With `nu`, innovations are Student's t with unit variance. */
export function simulated({ parameters, next }, variance, horizon, { paths = 300_000, nu = 0 } = {}) {
  const random = seededRandom(horizon);
  const outcomes = new Float64Array(paths);
  for (let path = 0; path < paths; path++) {
    let total = 0;
    for (let t = 0, h = variance; t < horizon; t++) {
      const z = nu ? random.normal() * Math.sqrt((nu - 2) / 2 / random.gamma(nu / 2)) : random.normal();
      total += parameters.mu + Math.sqrt(h) * z;
      h = next(h, z);
    }
    outcomes[path] = Math.expm1(total);
  }
  return discrete(outcomes);
}

const figures = (law) => [
  law.quantile(0.05),
  law.tailMean("lower", 0.05),
  law.tailMean("upper", 0.05),
  law.tailMean("lower", 0.01),
];

/** The largest relative error among VaR and three tail means. */
export function worstError(law, truth) {
  const wanted = figures(truth);
  return Math.max(...figures(law).map((value, k) => Math.abs(value / wanted[k] - 1)));
}
