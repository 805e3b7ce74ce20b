import { type QuadraticProblem, constraintsWithMinMean, defineSolver } from "@tailfolio/core-plugin";
import { solveQuadratic } from "../programming/frontier-walk.js";

export const quadratic = defineSolver({
  name: "quadratic",
  description: "Exact for variance-based problems: quadprog on a working set, with the optimality conditions checked",
  create: () => ({
    exact: true,
    takesCaps: true,
    accepts: (problem): problem is QuadraticProblem =>
      problem.kind === "quadratic" && (!problem.constraints.caps?.length || isTrackingFactors(problem)),
    solve(problem, context) {
      if (problem.minMean !== undefined && !problem.forecast.moments)
        context.note(
          "The minimum return applies to the weighted means of the assets, which this estimator's own mean for the portfolio need not equal.",
          { code: "approximate-view" },
        );
      return {
        weights: solveQuadratic(problem as QuadraticProblem, constraintsWithMinMean(problem, context), context),
      };
    },
  }),
});

/** Whether the one cap is on tracking error under the problem's own factors, which `convex` would lay out in full. */
function isTrackingFactors({ constraints: { caps = [] }, factors, forecast }: QuadraticProblem): boolean {
  const specific = factors?.().specific;
  return caps.length === 1 && Boolean(caps[0].tracks && specific) && specific === forecast.factors?.().specific;
}
