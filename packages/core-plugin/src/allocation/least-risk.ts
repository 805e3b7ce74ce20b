import type { Vector } from "@tailfolio/core-linalg";
import { type Distribution, standardNormal } from "@tailfolio/core-stats";
import type { Constraints } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import type { Problem, ProblemTraits } from "../contract/problem.js";
import type { RiskMeasure } from "../contract/risk-measure.js";
import { portfolioRisk } from "../views/portfolio-risk.js";
import { interestOn, tradingCostOf } from "./feasibility.js";
import { type QuadraticTerms, quadraticProblem } from "./posing.js";

/** With more assets, their pairs would cost more than the search that they are to start. */
const MOST_PAIRED = 100;

/** `starts` for a search: the answer to a variance-based problem that is like the one at hand. */
export function startsNear(forecast: Forecast, constraints: Constraints, near?: QuadraticTerms): () => Problem[] {
  return () =>
    forecast.moments || forecast.assets.length <= MOST_PAIRED ? [quadraticProblem(forecast, constraints, near)] : [];
}

/** The problem of minimising a measure, in the most structured kind that it and the forecast allow. */
export function leastRiskProblem(
  measure: RiskMeasure,
  forecast: Forecast,
  constraints: Constraints,
  context: DecisionContext,
  given: ProblemTraits = {},
): Problem {
  const { at, of, form, scaled, scenarios } = portfolioRisk(
    measure,
    forecast,
    context,
    interestOn(constraints, context),
  );
  const { tailProbability } = measure;
  const traits: ProblemTraits = {
    ...given,
    tailProbability,
    convex: form !== undefined,
    form: form && ((programme) => ({ risk: form(programme, constraints.cost && programme.cost()), riskAt: at })),
  };
  if (scaled) {
    const goal = { kind: "volatility", multiple: scaled.multiple } as const;
    return quadraticProblem(forecast, constraints, { ...traits, goal, reward: scaled.lessMean ? 0 : undefined });
  }
  const near: QuadraticTerms | undefined =
    tailProbability === undefined || measure.path
      ? undefined
      : { goal: { kind: "volatility", multiple: -standardNormal.tailMean("lower", tailProbability) }, reward: 0 };
  const problem = {
    ...traits,
    starts: startsNear(forecast, constraints, near),
    forecast,
    constraints,
    loss: (weights: Vector) => at(weights, undefined, tradingCostOf(constraints, weights)),
    lossOf: of && ((portfolio: Distribution, weights: Vector) => of(portfolio, tradingCostOf(constraints, weights))),
  };
  // A joint law with a density smooths any measure. A forecast that fits each portfolio is too rough for gradients.
  const isSmooth = scenarios ? measure.smooth && measure.slopes : forecast.moments;
  if (isSmooth) return { ...problem, kind: "smooth", evaluate: at };
  const linear = scenarios && measure.linear?.(scenarios(), 0);
  return linear ? { ...problem, ...linear, kind: "linear" } : { ...problem, kind: "black-box" };
}
