import {
  type Objective,
  type Problem,
  type ProblemTraits,
  defineObjective,
  leastRiskProblem,
  minMeanOf,
  minReturnOption,
} from "@tailfolio/core-plugin";
import { measureOption } from "../risk-measures/all.js";
import { type LinearMeasure, linearPart } from "./scenario-losses.js";

export const minRisk = defineObjective({
  name: "min-risk",
  description: "The least of any risk measure",
  options: { measure: measureOption, minReturn: minReturnOption },
  create: ({ measure, minReturn }) => leastRisk(measure, minReturn),
});

/** What `min-risk` does. `min-es` and its kin are names for it. */
export function leastRisk(measure: LinearMeasure, minReturn?: number): Objective {
  return {
    measure,
    pose(forecast, constraints, context): Problem {
      const traits: ProblemTraits = { minMean: minMeanOf(minReturn, forecast, context) };
      const problem = leastRiskProblem(measure, forecast, constraints, context, traits);
      const linear = problem.kind === "black-box" && linearPart(measure, forecast, 0);
      return linear ? { ...problem, ...linear, kind: "linear" } : problem;
    },
  };
}
