import { defineObjective, minMeanOf, minReturnOption, quadraticProblem } from "@tailfolio/core-plugin";
import { solvers } from "../solvers/defaults.js";

export const minVariance = defineObjective({
  name: "min-variance",
  description: "The least variance",
  options: { minReturn: minReturnOption },
  create: ({ minReturn }) => ({
    solvers,
    pose: (forecast, constraints, context) =>
      quadraticProblem(forecast, constraints, {
        risk: forecast.riskMatrix?.bind(forecast),
        minMean: minMeanOf(minReturn, forecast, context),
      }),
  }),
});
