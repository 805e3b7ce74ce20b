import { diagonal } from "@tailfolio/core-linalg";
import { defineObjective, quadraticProblem, refuseRisklessAsset, variancesOf } from "@tailfolio/core-plugin";
import { solvers } from "../solvers/defaults.js";
import { minVariance } from "./min-variance.js";

/** Choueifaty and Coignard (2008). */
export const maxDiversification = defineObjective({
  name: "max-diversification",
  description: "The highest ratio of the assets' weighted volatilities to the portfolio's",
  create: () => ({
    frontier: minVariance(),
    solvers,
    pose(forecast, constraints, context) {
      refuseRisklessAsset(forecast, constraints, context);
      const risk = forecast.riskMatrix?.bind(forecast);
      return quadraticProblem(forecast, constraints, {
        goal: { kind: "ratio" },
        risk,
        reward: () => (risk ? diagonal(risk()) : variancesOf(forecast)).map(Math.sqrt),
      });
    },
  }),
});
