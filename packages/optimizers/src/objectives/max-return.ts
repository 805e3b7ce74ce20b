import { defineObjective, quadraticProblem } from "@tailfolio/core-plugin";
import { meanIn } from "../convex/mean.js";
import { solvers } from "../solvers/defaults.js";

export const maxReturn = defineObjective({
  name: "max-return",
  description: "The highest expected return within the limits, such as a cap on risk or on tracking error",
  create: () => ({
    solvers,
    frontier: { pose: (forecast, constraints) => quadraticProblem(forecast, constraints) },
    pose: (forecast, constraints) =>
      quadraticProblem(forecast, constraints, {
        goal: { kind: "volatility", multiple: 0 },
        reward: 0,
        form:
          forecast.moments &&
          ((programme) => ({ risk: programme.sum([programme.cost(), meanIn(programme, forecast)], [1, -1]) })),
      }),
  }),
});
