import {
  checkRatio,
  defineObjective,
  interestOn,
  meansOf,
  minMeanOf,
  minReturnOption,
  rangeOf,
  z,
} from "@tailfolio/core-plugin";
import { type Measure, measureProblem } from "./measure-problem.js";
import { minEs } from "./min-es.js";
import { tailOption } from "./options.js";
import { angleLoss, ratioProblem, tangency } from "./ratio.js";

/** Iaquinta, Ortobelli and Angelelli, section IV. A ratio of two convex measures, so it has local maxima. */
export const rachev = defineObjective({
  name: "rachev",
  description: "The highest Rachev ratio: the mean gain in the best tail over the mean loss in the worst",
  options: {
    alpha: z
      .number()
      .positive()
      .max(1)
      .default(0.05)
      .meta({ unit: "tail-probability", description: "The probability of the best tail" }),
    beta: tailOption(),
    benchmark: z.number().optional().meta({
      unit: "period-return",
      description: "Gains and losses count from this return over the forecast's horizon. Default: the risk-free rate",
    }),
    minReturn: minReturnOption,
  },
  create: ({ alpha, beta, benchmark, minReturn }) => ({
    frontier: minEs({ alpha: beta }),
    pose(forecast, constraints, context) {
      checkRatio(forecast, constraints, context);
      const hurdle = (benchmark ?? context.riskFree) - interestOn(constraints, context);
      const measure: Measure = (portfolio) =>
        angleLoss(portfolio.tailMean("upper", alpha) - hurdle, hurdle - portfolio.tailMean("lower", beta));
      const traits = { minMean: minMeanOf(minReturn, forecast, context), tailProbability: beta };
      // The ratio has a maximum even if no portfolio beats the benchmark on average, but it is then no tangency.
      const beatable =
        forecast.standardised && !constraints.cost && rangeOf(constraints, meansOf(forecast))[1] > hurdle;
      return beatable
        ? ratioProblem(forecast, constraints, hurdle, measure, traits)
        : measureProblem(forecast, constraints, measure, { ...traits, near: tangency(hurdle) });
    },
  }),
});
