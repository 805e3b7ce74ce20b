import {
  type About,
  type DecisionContext,
  type Estimator,
  type Forecast,
  InputError,
  type Solver,
  defineSolver,
  fitEstimator,
  forecastAt,
  minMeanOf,
  minReturnOption,
  optionalDefinitionOption,
  z,
} from "@tailfolio/core-plugin";
import { SOLVERS, solvers } from "../solvers/defaults.js";
import { sampling } from "./sampling.js";

/**
 * Paolella's (2017, section 5) rule of when not to trade, in front of any solver: cash if too few random portfolios promise
 * a minimum return, and otherwise the optimum. Another estimator may make those promises.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { minEs } from "@tailfolio/downside-risk";
 * import { cashRule } from "@tailfolio/optimizers";
 * import { optimize } from "@tailfolio/portfolio";
 * import { mcdMixture, nctAparch } from "@tailfolio/volatility";
 *
 * const { status, weights } = await optimize(simulatedMarket(), {
 *   window: 250,
 *   estimator: mcdMixture(),
 *   objective: minEs({ minReturn: 0.05 }),
 *   solver: cashRule({ estimator: nctAparch() }),
 * });
 * console.log(status, weights);
 * ```
 */
export const cashRule = defineSolver({
  name: "cash-rule",
  description: "The optimum, or cash if too few random portfolios promise a minimum return (Paolella)",
  options: {
    estimator: optionalDefinitionOption(
      "estimators",
      "What forecasts the random portfolios; by default the strategy's",
    ),
    minReturn: minReturnOption.meta({
      unit: "yearly-return",
      description: "The yearly return that they must promise; by default the objective's minReturn, or else 0",
    }),
    samples: z.int().min(1).max(10_000_000).default(900).describe("Portfolios to draw"),
    cutoff: z.int().min(1).default(8).describe("Hold cash if fewer of them meet the minimum return"),
    solver: optionalDefinitionOption("solvers", "What finds the optimum; by default the best for the problem", SOLVERS),
  },
  create({ estimator, minReturn, samples, cutoff, solver }): Solver {
    const rule = sampling({ samples, cutoff });
    return {
      accepts: () => true,
      async solve(problem, context) {
        const { constraints, kind } = problem;
        const able = (solver ? [solver] : solvers()).find((each) => each.accepts(problem));
        if (!able)
          throw new InputError(`The solver within cash-rule cannot take this ${kind} problem. Leave that option out.`, {
            code: "no-solver",
            options: ["solver"],
          });
        const minMean = minMeanOf(minReturn, problem.forecast, context) ?? problem.minMean ?? 0;
        const forecast = estimator ? secondOpinion(estimator, problem.forecast, context) : problem.forecast;
        const verdict = await rule.solve({ kind: "black-box", forecast, constraints, minMean, loss: () => 0 }, context);
        if (verdict.status === "no-trade") return verdict;
        const solution = await able.solve(problem, context);
        return { ...solution, exact: solution.exact ?? able.exact };
      },
    };
  },
});

/** The estimator's forecast from the same window, over the same horizon. */
function secondOpinion(estimator: Estimator, { horizon }: Forecast, given: DecisionContext): Forecast {
  // Its notes would otherwise seem to be about the forecast that the result shows.
  const context = {
    ...given,
    note: (message: string, about?: About) => given.note(`From the estimator of cash-rule: ${message}`, about),
  };
  const window = given.window?.();
  if (!window)
    throw new InputError(
      "The estimator of cash-rule needs the returns behind the forecast. Give the context a window, or leave the estimator out.",
      { code: "bad-argument" },
    );
  return forecastAt({ estimator, fit: fitEstimator(estimator, window, context), window, horizon, context });
}
