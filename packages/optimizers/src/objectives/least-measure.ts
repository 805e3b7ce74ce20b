import { type Objective, type RiskMeasure, leastRiskProblem } from "@tailfolio/core-plugin";
import { solvers } from "../solvers/defaults.js";
import { minVariance } from "./min-variance.js";

/** What a rule that takes an optional measure adds to its objective: that measure, its frontier, and the solvers. */
export function measuredBy(
  measure: RiskMeasure | undefined,
): Required<Pick<Objective, "frontier" | "solvers">> & Pick<Objective, "measure"> {
  if (!measure) return { frontier: minVariance(), solvers };
  return { measure, frontier: { solvers, pose: (...given) => leastRiskProblem(measure, ...given) }, solvers };
}
