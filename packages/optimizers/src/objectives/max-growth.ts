import {
  type Curve,
  type RiskMeasure,
  defineObjective,
  leastRiskProblem,
  minMeanOf,
  minReturnOption,
} from "@tailfolio/core-plugin";
import { measuredBy } from "./least-measure.js";

const SHRINKAGE: Curve = {
  value: (x) => (x > -1 ? -Math.log1p(x) : Infinity),
  slope: (x) => -1 / (1 + x),
  curvature: (x) => 1 / (1 + x) ** 2,
};

/** Minus the expected log of wealth. Under a law it is taken to second order, since a normal or t return can pass -100%. */
const LOST_GROWTH: RiskMeasure = {
  smooth: true,
  of: ({ mean, variance }) => SHRINKAGE.value(mean) + (variance * SHRINKAGE.curvature(mean)) / 2,
  over: (outcomes, probabilities) =>
    outcomes.reduce(
      (total, outcome, t) => (probabilities[t] > 0 ? total + probabilities[t] * SHRINKAGE.value(outcome) : total),
      0,
    ),
  slopes: (outcomes, probabilities, out) =>
    outcomes.forEach((outcome, t) => (out[t] = probabilities[t] * SHRINKAGE.slope(outcome))),
  form: (programme, outcomes, probabilities) => programme.curved(SHRINKAGE, outcomes, probabilities),
};

/** Kelly (1956) and Latané (1959). */
export const maxGrowth = defineObjective({
  name: "max-growth",
  description: "The highest expected growth rate of wealth (Kelly's criterion)",
  options: { minReturn: minReturnOption },
  create: ({ minReturn }) => ({
    ...measuredBy(undefined),
    pose(forecast, constraints, context) {
      if (context.returnKind === "log" && forecast.horizon === 1)
        context.note(
          "max-growth takes the log of the returns itself, so log returns count their risk twice. Use simple returns.",
          { code: "log-returns", values: { returns: "simple" } },
        );
      return leastRiskProblem(LOST_GROWTH, forecast, constraints, context, {
        minMean: minMeanOf(minReturn, forecast, context),
      });
    },
  }),
});
