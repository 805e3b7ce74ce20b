import { defineVarianceProcess } from "@tailfolio/core-plugin";

/** Engle and Ng's NGARCH: h = omega + alpha (e - theta sqrt(h))² + beta h. */
export default defineVarianceProcess({
  name: "ngarch",
  description: "GARCH whose response to a shock is centred on a gain",
  create: () => ({
    parameters: [
      { name: "omega", lower: 1e-10, upper: Infinity, power: 2 },
      { name: "alpha", lower: 0, upper: 1 },
      { name: "theta", lower: -5, upper: 5 },
      { name: "beta", lower: 0, upper: 1 },
    ],
    restrictions: [{ weights: { alpha: 1, beta: 1 }, limit: 0.9999 }],
    start: ({ alpha, beta, variance }) => ({ omega: (1 - alpha - beta) * variance, alpha, theta: 0, beta }),
    at: ({ omega, alpha, theta, beta }) => ({
      start: (meanSquare) => Float64Array.of(omega + (alpha * (1 + theta * theta) + beta) * meanSquare),
      step(state, residual) {
        const news = residual - theta * Math.sqrt(state[0]);
        state[0] = omega + alpha * news * news + beta * state[0];
      },
    }),
  }),
});
