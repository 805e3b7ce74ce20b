import { type QuadraticProblem, constraintsWithMinMean, defineSolver } from "@tailfolio/core-plugin";
import { solveQuadratic } from "../programming/frontier-walk.js";

export const quadratic = defineSolver({
  name: "quadratic",
  description: "Exact for variance-based problems: quadprog on a working set, with the optimality conditions checked",
  create: () => ({
    exact: true,
    accepts: (problem) => problem.kind === "quadratic",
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
