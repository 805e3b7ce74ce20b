import type { Vector } from "@tailfolio/core-linalg";
import {
  InfeasibleError,
  defineObjective,
  lazy,
  minMeanOf,
  minReturnOption,
  tradingCostOf,
  z,
} from "@tailfolio/core-plugin";
import { measureProblem } from "./measure-problem.js";
import { partialMomentRoot } from "./partial-moment.js";
import { lossesBelow } from "./scenario-losses.js";

export const minLpm = defineObjective({
  name: "min-lpm",
  description: "The least lower partial moment of the portfolio itself, for any real degree of 1 or more",
  options: {
    degree: z
      .number()
      .min(1)
      .default(2)
      .describe("1 is the mean shortfall, 2 the semivariance; higher degrees weigh large losses more"),
    target: z
      .number()
      .default(0)
      .meta({ unit: "period-return", description: "Returns below this, over the forecast's horizon, fall short" }),
    minReturn: minReturnOption,
  },
  create: ({ degree, target, minReturn }) => ({
    pose(forecast, constraints, context) {
      const problem = measureProblem(
        forecast,
        constraints,
        (portfolio) => portfolio.lowerPartialMoment(degree, target) ** (1 / degree),
        {
          minMean: minMeanOf(minReturn, forecast, context),
          convex: true,
          verify(weights) {
            const { tailIndex = Infinity } = forecast.portfolio(weights);
            if (degree < tailIndex) return;
            throw new InfeasibleError(
              `The forecast's tails are too heavy for a partial moment of degree ${degree}: it is infinite from degree ${tailIndex.toPrecision(3)}. Lower the degree, or use another estimator.`,
            );
          },
        },
      );
      const scenarios = forecast.scenarios?.bind(forecast);
      if (!scenarios) return problem;
      if (degree === 1) return { ...problem, kind: "linear", losses: () => lossesBelow(scenarios(), target) };
      const root = lazy(() => partialMomentRoot(scenarios(), degree));
      const evaluate = (weights: Vector, gradient: Vector | undefined, cost: number): number =>
        root()(weights, target + cost, gradient);
      return {
        ...problem,
        kind: "smooth",
        evaluate,
        loss: (weights) => evaluate(weights, undefined, tradingCostOf(constraints, weights)),
      };
    },
  }),
});
