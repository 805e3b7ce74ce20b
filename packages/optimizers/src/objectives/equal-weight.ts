import { defineObjective } from "@tailfolio/core-plugin";
import { solvers } from "../solvers/defaults.js";
import { equalWeights } from "../solvers/starts.js";
import { minVariance } from "./min-variance.js";
import { nearestTo } from "./rule.js";

export const equalWeight = defineObjective({
  name: "equal-weight",
  description: "1/N, or the nearest portfolio that meets the limits",
  create: () => ({
    frontier: minVariance(),
    solvers,
    pose: (forecast, constraints) => nearestTo(() => equalWeights(forecast.assets.length), forecast, constraints),
  }),
});
