import {
  checkRatio,
  defineObjective,
  minMeanOf,
  minReturnOption,
  mustBeat,
  quadraticProblem,
} from "@tailfolio/core-plugin";
import { solvers } from "../solvers/defaults.js";
import { minVariance } from "./min-variance.js";

export const maxSharpe = defineObjective({
  name: "max-sharpe",
  description: "The tangency portfolio: the most expected return above the risk-free rate for each unit of volatility",
  options: { minReturn: minReturnOption },
  create: ({ minReturn }) => ({
    frontier: minVariance(),
    solvers,
    pose(forecast, constraints, context) {
      checkRatio(forecast, constraints, context);
      return quadraticProblem(forecast, constraints, {
        goal: { kind: "ratio" },
        risk: forecast.riskMatrix?.bind(forecast),
        reward: context.riskFree,
        minMean: minMeanOf(minReturn, forecast, context),
        verify: mustBeat(context.riskFree, forecast, constraints),
      });
    },
  }),
});
