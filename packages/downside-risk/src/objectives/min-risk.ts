import {
  type Objective,
  type RiskMeasure,
  defineObjective,
  leastRiskProblem,
  minMeanOf,
  minReturnOption,
} from "@tailfolio/core-plugin";
import { measureOption } from "../risk-measures/all.js";

export const minRisk = defineObjective({
  name: "min-risk",
  description: "The least of any risk measure",
  options: { measure: measureOption, minReturn: minReturnOption },
  create: ({ measure, minReturn }) => leastRisk(measure, minReturn),
});

/** What `min-risk` does. `min-es` and its kin are names for it. */
export function leastRisk(measure: RiskMeasure, minReturn?: number): Objective {
  return {
    measure,
    pose: (forecast, constraints, context) =>
      leastRiskProblem(measure, forecast, constraints, context, { minMean: minMeanOf(minReturn, forecast, context) }),
  };
}
