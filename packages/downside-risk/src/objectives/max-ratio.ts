import { type Vector, dot, matrix } from "@tailfolio/core-linalg";
import {
  type ConvexGoal,
  type Forecast,
  type Objective,
  type PortfolioRisk,
  type Problem,
  type ProblemTraits,
  type RiskMeasure,
  checkRatio,
  defineObjective,
  interestOn,
  meansOf,
  minMeanOf,
  minReturnOption,
  momentsOf,
  mustBeat,
  portfolioRisk,
  quadraticProblem,
  startsNear,
  tradingCostOf,
} from "@tailfolio/core-plugin";
import { type Distribution, locationScale } from "@tailfolio/core-stats";
import { measureOption } from "../risk-measures/all.js";
import { leastRisk } from "./min-risk.js";
import { excessRatioLoss, tangency } from "./ratio.js";

export const maxRatio = defineObjective({
  name: "max-ratio",
  description: "The highest ratio of expected return to any risk measure, both in excess of the risk-free rate",
  options: { measure: measureOption, minReturn: minReturnOption },
  create: ({ measure, minReturn }) => ({ ...bestRatio(measure, minReturn), measure, frontier: leastRisk(measure) }),
});

/**
 * What `max-ratio` does, with `target` in place of the risk-free rate if given. A drawdown is that of the returns
 * themselves, as in the Calmar and Martin ratios.
 */
export function bestRatio(measure: RiskMeasure, minReturn?: number, target?: number): Objective {
  return {
    pose(forecast, constraints, context): Problem {
      checkRatio(forecast, constraints, context);
      const { budget = 1 } = constraints;
      const interest = interestOn(constraints, context);
      /** What the weights themselves must earn. */
      const level = (target ?? context.riskFree) - interest;
      const risk = portfolioRisk(measure, forecast, context, measure.path ? interest : -level);
      const { at, of, form } = risk;
      const hurdleName = target === undefined ? undefined : `the target of ${target} a period`;
      const reward: ConvexGoal["reward"] = (programme) => {
        const [mean] = programme.times(matrix(1, forecast.assets.length, meansOf(forecast)));
        return programme.sum([mean, programme.constant(level), programme.cost()], [1, -1, -1]);
      };
      const traits: ProblemTraits = {
        minMean: minMeanOf(minReturn, forecast, context),
        tailProbability: measure.tailProbability,
        convex: form !== undefined,
        verify: mustBeat(level, forecast, { ...constraints, budget: 1 }, hurdleName),
        form:
          form &&
          ((programme) => ({ risk: form(programme, constraints.cost && programme.cost()), riskAt: at, reward })),
      };
      const near = tangency(budget === 0 ? 0 : level / budget);
      if (!measure.path && (budget !== 0 || level === 0) && risesWithSharpe(risk, forecast, level))
        return quadraticProblem(forecast, constraints, {
          ...traits,
          ...near,
          convex: true,
          form: form && ((programme) => ({ risk: programme.volatility(momentsOf(forecast).covariance), reward })),
        });

      const lossOf =
        of &&
        ((portfolio: Distribution, weights: Vector): number => {
          const cost = tradingCostOf(constraints, weights);
          return excessRatioLoss(portfolio.mean - level - cost, of(portfolio, cost));
        });
      const evaluate = (weights: Vector, gradient: Vector | undefined, cost: number): number => {
        const means = meansOf(forecast);
        const [excess, value] = [dot(means, weights) - level - cost, at(weights, gradient, cost)];
        for (let i = 0; gradient && i < means.length; i++)
          gradient[i] = excess > 0 ? (excess * gradient[i] - value * means[i]) / (excess ** 2 + value ** 2) : -means[i];
        return excessRatioLoss(excess, value);
      };
      const loss = (weights: Vector): number =>
        lossOf && !forecast.moments
          ? lossOf(forecast.portfolio(weights), weights)
          : evaluate(weights, undefined, tradingCostOf(constraints, weights));
      const problem = {
        ...traits,
        starts: startsNear(forecast, constraints, near),
        forecast,
        constraints,
        loss,
        lossOf,
      };
      if (risk.scenarios ? measure.smooth && measure.slopes : forecast.moments)
        return { ...problem, kind: "smooth", evaluate };
      const linear = !measure.path && risk.scenarios && measure.linear?.(risk.scenarios(), level);
      if (!linear) return { ...problem, kind: "black-box" };
      return { ...problem, ...linear, kind: "linear", reward: () => meansOf(forecast).map((mean) => mean - level) };
    },
  };
}

/** Where all portfolios have one shape, a risk that doubles with the excess return makes the tangency portfolio best. */
function risesWithSharpe({ of, scaled }: PortfolioRisk, forecast: Forecast, level: number): boolean {
  const shape = forecast.standardised?.();
  if (!shape || !of) return scaled !== undefined;
  const [once, twice] = [1, 2].map((size) => of(locationScale(shape, level + 0.002 * size, 0.01 * size)));
  return Math.abs(twice - 2 * once) <= 1e-8 * Math.abs(twice);
}
