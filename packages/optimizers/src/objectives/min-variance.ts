import { defineObjective, minMeanOf, minReturnOption, quadraticProblem } from "@tailfolio/core-plugin";

export const minVariance = defineObjective({
  name: "min-variance",
  description: "The least variance",
  options: { minReturn: minReturnOption },
  create: ({ minReturn }) => ({
    pose: (forecast, constraints, context) =>
      quadraticProblem(forecast, constraints, {
        risk: forecast.riskMatrix?.bind(forecast),
        minMean: minMeanOf(minReturn, forecast, context),
      }),
  }),
});
