import { defineObjective, minMeanOf, minReturnOption, mustBeat } from "@tailfolio/core-plugin";
import { checkRatio } from "@tailfolio/core-plugin/engine";
import { minEs } from "./min-es.js";
import { tailOption } from "./options.js";
import { excessRatioLoss, ratioProblem } from "./ratio.js";
import { excessMeans, lossesBelow } from "./scenario-losses.js";

/** Martin, Rachev and Siboulet's (2003) stable tail-adjusted return ratio. */
export const maxStarr = defineObjective({
  name: "max-starr",
  description: "The highest ratio of expected return to expected shortfall, both in excess of the risk-free rate",
  options: { alpha: tailOption(), minReturn: minReturnOption },
  create: ({ alpha, minReturn }) => ({
    frontier: minEs({ alpha }),
    pose(forecast, constraints, context) {
      checkRatio(forecast, constraints, context);
      const { riskFree } = context;
      const problem = ratioProblem(
        forecast,
        constraints,
        riskFree,
        (portfolio) => excessRatioLoss(portfolio.mean - riskFree, riskFree - portfolio.tailMean("lower", alpha)),
        {
          minMean: minMeanOf(minReturn, forecast, context),
          tailProbability: alpha,
          convex: true,
          verify: mustBeat(riskFree, forecast, constraints),
        },
      );
      const scenarios = forecast.scenarios?.bind(forecast);
      if (!scenarios || problem.kind === "quadratic") return problem;
      return {
        ...problem,
        kind: "linear",
        tail: alpha,
        losses: () => lossesBelow(scenarios(), riskFree),
        reward: () => excessMeans(scenarios(), riskFree),
      };
    },
  }),
});
