import { type Vector, dot, filled, sum } from "@tailfolio/core-linalg";
import {
  type Context,
  type DecisionContext,
  type Forecast,
  InfeasibleError,
  InputError,
  type RiskMeasure,
  VOLATILITY,
  byName,
  context as usualContext,
  covarianceTimes,
  defineObjective,
  hasExactMoments,
  isTailfolioError,
  lazy,
  measureName,
  momentsOf,
  portfolioRisk,
  riskMatrixOf,
  smoothProblem,
  variancesOf,
  z,
} from "@tailfolio/core-plugin";
import { noteCuttingPlanes } from "../convex/fallback.js";
import { solvePortfolio } from "../convex/portfolio-programme.js";
import { absentAssets } from "../means/by-asset.js";
import { budgetedByForm } from "./budgeted-form.js";
import { type Risk, budgetedByGradient } from "./budgeted-risk.js";
import { type CovarianceOperator, budgetedWeights, operatorOf } from "./budgeted-volatility.js";
import { measureOption } from "./hierarchy.js";
import { measuredBy } from "./least-measure.js";
import { eligibleAssets, nearestTo, refuseNoBudget, refuseRiskless, restrict, spread } from "./rule.js";

/** Shares of risk that miss their budgets by more than this, in root mean square and as a share of 1/N, get a note. */
const ROUGH = 0.1;
/** With more assets, limits that bind give the nearest weights, since a search for the nearest shares costs their square. */
const MOST_SEARCHED = 1000;

export const riskParity = defineObjective({
  name: "risk-parity",
  description: "Equal or budgeted contributions to risk, or the closest to that within the limits",
  options: {
    budgets: byName(z.number().positive())
      .optional()
      .describe(
        "Shares of risk by asset, as in budgets.AAPL=0.2. Assets left out share the rest; if none is, they are rescaled to sum to 1",
      ),
    measure: measureOption("The risk that is shared out. Default: the volatility"),
  },
  create: ({ budgets = {}, measure: given }) => ({
    ...measuredBy(given),
    pose(forecast, constraints, context: DecisionContext = usualContext()) {
      const measure = given ?? VOLATILITY;
      refuseNoBudget(constraints);
      const eligible = eligibleAssets(constraints);
      const all = sharesOf(budgets, forecast.assets, context);
      const total = sum(eligible.map((i) => all[i]));
      const own = Float64Array.from(eligible, (i) => all[i] / total);
      const laidOut = (values: Vector): Vector => spread(values, eligible, all.length);
      if (!measure.isVolatility || !(forecast.riskMatrix || hasExactMoments(forecast)))
        return nearestTo(
          () => laidOut(budgetedUnder(measure, forecast, eligible, own, context)),
          forecast,
          constraints,
        );
      const shares = laidOut(own);
      const risk = lazy((): CovarianceOperator => {
        if (forecast.riskMatrix || !forecast.factors) return operatorOf(riskMatrixOf(forecast));
        return { variances: variancesOf(forecast), times: (weights) => covarianceTimes(forecast, weights) };
      });
      const among = (values: Vector): Vector => Float64Array.from(eligible, (i) => values[i]);
      const unconstrained = lazy(() => {
        refuseRiskless("risk-parity", forecast, eligible);
        return laidOut(
          budgetedWeights(
            eligible.length === all.length
              ? risk()
              : { variances: among(risk().variances), times: (weights) => among(risk().times(laidOut(weights))) },
            own,
          ),
        ).map((share) => share * (constraints.budget ?? 1));
      });
      if (all.length > MOST_SEARCHED)
        return nearestTo(
          () => unconstrained().map((weight) => weight / (constraints.budget ?? 1)),
          forecast,
          constraints,
        );
      return smoothProblem(
        forecast,
        constraints,
        (weights, gradient) => budgetError(risk(), shares, weights, gradient),
        {
          unconstrained,
        },
      );
    },
  }),
});

function sharesOf(budgets: Readonly<Record<string, number>>, assets: readonly string[], context: Context): Vector {
  const given = new Map(Object.entries(budgets));
  for (const absent of absentAssets(budgets, assets, "risk budgets", context)) given.delete(absent);
  const [rest, others] = [1 - sum([...given.values()]), assets.length - given.size];
  if (others > 0 && rest < 1e-12)
    throw new InputError(
      `The risk budgets leave nothing for ${assets.find((asset) => !given.has(asset))}. Name every asset, or let the budgets sum to less than 1: 0.2 is 20%.`,
      { code: "bad-option", options: ["objective"] },
    );
  return Float64Array.from(assets, (asset) => given.get(asset) ?? rest / others);
}

/** The weights of the `eligible` assets, on the forecast itself. Its covariance, derived or not, only shows the way. */
function budgetedUnder(
  measure: RiskMeasure,
  forecast: Forecast,
  eligible: readonly number[],
  budgets: Vector,
  context: DecisionContext,
): Vector {
  refuseRiskless("risk-parity", forecast, eligible);
  const covariance = restrict(momentsOf(forecast).covariance, eligible);
  const start = budgetedWeights(operatorOf(covariance), budgets);
  const whole = portfolioRisk(measure, forecast, context);
  const slopes = new Float64Array(forecast.assets.length);
  const risk: Risk = (weights, gradient) => {
    const value = whole.at(spread(weights, eligible, slopes.length), gradient && slopes);
    gradient?.set(eligible.map((i) => slopes[i]));
    return value;
  };
  const noRisk = (): InfeasibleError =>
    new InfeasibleError(
      `Risk parity has no solution, since some long portfolio has no ${measureName(measure)} to share out. Use another measure, or a longer window.`,
      { code: "riskless-asset", options: ["objective", "window"] },
    );
  const { form, at, scenarios } = whole;
  if (scenarios && measure.form && form) {
    const laidOut = (values: Vector): Vector => spread(values, eligible, slopes.length);
    const solve = (by: typeof form): Vector => {
      const found = budgetedByForm(by, at, laidOut(budgets), laidOut(start));
      return Float64Array.from(eligible, (i) => found[i]);
    };
    if (!(risk(start) > 0)) throw noRisk();
    try {
      return solve(form);
    } catch (error) {
      if (!isTailfolioError(error) || error.kind !== "not-converged") throw error;
    }
    // The programme is unbounded exactly where a long portfolio has no risk.
    const planes: typeof form = (programme) => programme.convex(programme.weights, at);
    const bounds = { lower: laidOut(filled(eligible.length, 0)), upper: laidOut(filled(eligible.length, 1)) };
    if (at(solvePortfolio(bounds, (programme) => ({ risk: planes(programme) }))) < 1e-6 * risk(start)) throw noRisk();
    noteCuttingPlanes(context);
    return solve(planes);
  }
  const { weights, error } = budgetedByGradient(risk, budgets, covariance, start);
  if (error === Infinity) throw noRisk();
  if (error * budgets.length > ROUGH ** 2)
    context.note(
      `The shares of ${measureName(measure)} jump as the weights move, so they only come near their budgets.`,
      { code: "rough-shares" },
    );
  return weights;
}

/** The sum of squared gaps between each asset's share of the variance and its budget. */
function budgetError(risk: CovarianceOperator, budgets: Vector, weights: Vector, gradient?: Vector): number {
  const marginal = risk.times(weights);
  const variance = dot(weights, marginal);
  if (!(variance > 0)) return Infinity;
  const gaps = weights.map((weight, i) => (weight * marginal[i]) / variance - budgets[i]);
  if (gradient) {
    const weighted = gaps.map((gap, i) => gap * weights[i]);
    const common = (2 * dot(weighted, marginal)) / variance;
    gradient.set(risk.times(weighted));
    for (let i = 0; i < gradient.length; i++)
      gradient[i] = (2 * (gradient[i] + (gaps[i] - common) * marginal[i])) / variance;
  }
  return dot(gaps, gaps);
}
