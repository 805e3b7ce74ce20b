import { dot } from "@tailfolio/core-linalg";
import { defineObjective, lazy, minMeanOf, minReturnOption, mustBeat, z } from "@tailfolio/core-plugin";
import { checkRatio } from "@tailfolio/core-plugin/engine";
import { minLpm } from "./min-lpm.js";
import { partialMomentRoot } from "./partial-moment.js";
import { excessRatioLoss, ratioProblem } from "./ratio.js";
import { excessMeans } from "./scenario-losses.js";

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
  create: (options) => ({
    frontier: {
      pose: (forecast, constraints, context) =>
        minLpm({ target: options.target ?? context.riskFree }).pose(forecast, constraints, context),
    },
    pose(forecast, constraints, context) {
      checkRatio(forecast, constraints, context);
      const target = options.target ?? context.riskFree;
      const problem = ratioProblem(
        forecast,
        constraints,
        target,
        (portfolio) => excessRatioLoss(portfolio.mean - target, Math.sqrt(portfolio.lowerPartialMoment(2, target))),
        {
          minMean: minMeanOf(options.minReturn, forecast, context),
          convex: true,
          verify: mustBeat(
            target,
            forecast,
            constraints,
            options.target === undefined ? undefined : `the target of ${target} a period`,
          ),
        },
      );
      const scenarios = forecast.scenarios?.bind(forecast);
      if (!scenarios || problem.kind === "quadratic") return problem;
      const parts = lazy(() => ({
        means: excessMeans(scenarios(), 0),
        semideviation: partialMomentRoot(scenarios(), 2),
      }));
      return {
        ...problem,
        kind: "smooth",
        evaluate(weights, gradient, cost) {
          const { means, semideviation } = parts();
          const [excess, risk] = [dot(means, weights) - target - cost, semideviation(weights, target + cost, gradient)];
          for (let i = 0; gradient && i < means.length; i++)
            gradient[i] =
              excess > 0 ? (excess * gradient[i] - risk * means[i]) / (excess * excess + risk * risk) : -means[i];
          return excessRatioLoss(excess, risk);
        },
      };
    },
  }),
});
