import { type Objective, defineObjective, minReturnOption, z } from "@tailfolio/core-plugin";
import { lpm } from "../risk-measures/partial-moments.js";
import { bestRatio } from "./max-ratio.js";
import { minLpm } from "./min-lpm.js";

export const maxSortino = defineObjective({
  name: "max-sortino",
  description: "The highest ratio of expected return above a target to the semideviation below it",
  options: {
    target: z.number().optional().meta({
      unit: "period-return",
      description: "A return over the forecast's horizon. Default: the risk-free rate",
    }),
    minReturn: minReturnOption,
  },
  create: ({ target, minReturn }): Objective => ({
    ...bestRatio(lpm(), minReturn, target),
    frontier: {
      pose: (forecast, constraints, context) =>
        minLpm({ target: target ?? context.riskFree }).pose(forecast, constraints, context),
    },
  }),
});
