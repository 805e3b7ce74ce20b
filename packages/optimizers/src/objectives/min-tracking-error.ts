import {
  type Objective,
  type Problem,
  benchmarkIn,
  covarianceTimes,
  defineObjective,
  minMeanOf,
  minReturnOption,
  momentsOf,
  noteDerivedCovariance,
  quadraticProblem,
  smoothProblem,
  trackingErrorOf,
} from "@tailfolio/core-plugin";
import { solvers } from "../solvers/defaults.js";

export const minTrackingError = defineObjective({
  name: "min-tracking-error",
  description: "The least volatility of the return less the benchmark's",
  options: { minReturn: minReturnOption },
  create: ({ minReturn }): Objective => ({
    solvers,
    pose(forecast, constraints, context): Problem {
      noteDerivedCovariance("tracking error", forecast, context);
      const benchmark = benchmarkIn(constraints);
      const { at, form } = trackingErrorOf(forecast, benchmark);
      const traits = { minMean: minMeanOf(minReturn, forecast, context), convex: true };
      if (constraints.cost) {
        const charged: Problem["form"] = (programme) => ({ risk: programme.sum([form(programme), programme.cost()]) });
        return { ...smoothProblem(forecast, constraints, at, { ...traits, form: charged }), kind: "black-box" };
      }
      // Half the squared error is w' C w / 2 - b' C w, and a constant.
      const squared = quadraticProblem(forecast, constraints, {
        ...traits,
        goal: { kind: "utility", riskAversion: 1 },
        risk: () => momentsOf(forecast).covariance,
        factors: forecast.factors?.bind(forecast),
        reward: () => covarianceTimes(forecast, benchmark.weights),
      });
      return { ...squared, loss: (weights) => at(weights) };
    },
  }),
});
