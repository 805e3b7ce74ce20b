import type { Vector } from "@tailfolio/core-linalg";
import {
  type DecisionContext,
  defineObjective,
  lazy,
  minMeanOf,
  minReturnOption,
  tradingCostOf,
} from "@tailfolio/core-plugin";
import { type Distribution, deriveSeed, discrete, seededRandom } from "@tailfolio/core-stats";
import { drawdowns, meanOfWorst } from "../drawdowns.js";
import { type Measure, measureProblem } from "./measure-problem.js";
import { tailOption } from "./options.js";
import { drawdownLosses } from "./scenario-losses.js";

/** Chekhlov, Uryasev and Zabarankin (2005). Trading costs are paid once, so they add to the drawdown, not to each period's loss. */
export const minCdar = defineObjective({
  name: "min-cdar",
  description: "The least conditional drawdown: the mean of the worst drawdowns of the summed returns",
  options: { alpha: tailOption("The share of the worst drawdowns"), minReturn: minReturnOption },
  create: ({ alpha, minReturn }) => ({
    pose(forecast, constraints, context) {
      const traits = { minMean: minMeanOf(minReturn, forecast, context), tailProbability: alpha, convex: true };
      const scenarios = forecast.scenarios?.();
      if (scenarios?.chronological) {
        const losses = lazy(() => drawdownLosses(scenarios));
        const loss = (weights: Vector): number =>
          discrete(losses().at(weights), scenarios.probabilities).tailMean("upper", alpha) +
          tradingCostOf(constraints, weights);
        return { ...traits, kind: "linear", forecast, constraints, tail: alpha, losses, loss };
      }
      context.note(
        "This estimator gives no path of returns, so min-cdar measures drawdowns on simulated years of independent periods.",
      );
      const measure = simulatedDrawdown(alpha, forecast.horizon, context);
      const free = measureProblem(forecast, { ...constraints, cost: undefined }, measure, traits);
      const lossOf = (portfolio: Distribution, weights: Vector): number =>
        measure(portfolio) + tradingCostOf(constraints, weights);
      const charged = { constraints, lossOf, loss: (weights: Vector) => lossOf(forecast.portfolio(weights), weights) };
      if (free.kind !== "smooth") return { ...free, ...charged };
      return { ...free, ...charged, evaluate: (weights, gradient, cost) => free.evaluate(weights, gradient, 0) + cost };
    },
  }),
});

/** The probabilities at which a return's law is cut into bands. Each band is drawn as its mean, which keeps the overall mean. */
const EDGES = [0.01, 0.04, 0.12, 0.28, 0.5, 0.72, 0.88, 0.96, 1];
const DRAWS = 4000;

/** Every portfolio meets the same sequence of bands, so the measure is a deterministic, convex function of their means. */
function simulatedDrawdown(alpha: number, horizon: number, { seed, periodsPerYear }: DecisionContext): Measure {
  const year = Math.max(Math.round(periodsPerYear / horizon), 1);
  const random = seededRandom(deriveSeed(seed, "min-cdar"));
  const bands = new Uint8Array(year * Math.ceil(DRAWS / year));
  for (let k = 0; k < bands.length; k++) {
    const other = random.integer(k + 1);
    bands[k] = bands[other];
    bands[other] = EDGES.findIndex((edge) => edge * bands.length > k + 0.5);
  }
  const path = new Float64Array(bands.length);
  return (portfolio) => {
    const partial = EDGES.map((edge) => (edge === 1 ? portfolio.mean : edge * portfolio.tailMean("lower", edge)));
    const means = EDGES.map((edge, b) =>
      b === 0 ? partial[0] / edge : (partial[b] - partial[b - 1]) / (edge - EDGES[b - 1]),
    );
    for (let k = 0; k < path.length; k++) path[k] = means[bands[k]];
    for (let from = 0; from < path.length; from += year) {
      const one = path.subarray(from, from + year);
      drawdowns(one, one);
    }
    return meanOfWorst(path, alpha);
  };
}
