import { diagonal } from "@tailfolio/core-linalg";
import { defineObjective, quadraticProblem, riskMatrixOf } from "@tailfolio/core-plugin";
import { minVariance } from "./min-variance.js";

/** Choueifaty and Coignard (2008). */
export const maxDiversification = defineObjective({
  name: "max-diversification",
  description: "The highest ratio of the assets' weighted volatilities to the portfolio's",
  create: () => ({
    frontier: minVariance(),
    pose: (forecast, constraints) =>
      quadraticProblem(forecast, constraints, {
        goal: { kind: "ratio" },
        risk: () => riskMatrixOf(forecast),
        reward: () => diagonal(riskMatrixOf(forecast)).map(Math.sqrt),
      }),
  }),
});
