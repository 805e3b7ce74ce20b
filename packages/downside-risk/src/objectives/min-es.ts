import {
  type QuadraticTerms,
  defineObjective,
  minMeanOf,
  minReturnOption,
  quadraticProblem,
} from "@tailfolio/core-plugin";
import { standardNormal } from "@tailfolio/core-stats";
import { measureProblem } from "./measure-problem.js";
import { tailOption } from "./options.js";
import { lossesBelow } from "./scenario-losses.js";

/** Over scenarios, Rockafellar and Uryasev's (2000) linear programme. */
export const minEs = defineObjective({
  name: "min-es",
  description: "The least expected shortfall (CVaR)",
  options: { alpha: tailOption(), minReturn: minReturnOption },
  create: ({ alpha, minReturn }) => ({
    pose(forecast, constraints, context) {
      const traits = { minMean: minMeanOf(minReturn, forecast, context), tailProbability: alpha, convex: true };
      const multiple = -(forecast.standardised?.() ?? standardNormal).tailMean("lower", alpha);
      const near: QuadraticTerms = { goal: { kind: "volatility", multiple }, reward: 0 };
      if (forecast.standardised) return quadraticProblem(forecast, constraints, { ...traits, ...near });
      const problem = measureProblem(forecast, constraints, (portfolio) => -portfolio.tailMean("lower", alpha), {
        ...traits,
        near,
      });
      const scenarios = forecast.scenarios?.bind(forecast);
      return scenarios
        ? { ...problem, kind: "linear", tail: alpha, losses: () => lossesBelow(scenarios(), 0) }
        : problem;
    },
  }),
});
