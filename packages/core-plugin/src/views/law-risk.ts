// A risk measure on a law, for the forecasts that have no scenarios or no path to put it on.
import { type Vector, filled } from "@tailfolio/core-linalg";
import { type Distribution, deriveSeed, seededRandom } from "@tailfolio/core-stats";
import type { DecisionContext } from "../contract/context.js";
import type { RiskMeasure } from "../contract/risk-measure.js";
import { identify } from "../definitions/blame.js";
import { isDefined } from "../definitions/definition.js";
import { formatSpec } from "../definitions/spec.js";
import { PluginError } from "../errors.js";
import { lazy } from "../lazy.js";

/** "es:alpha=0.01", for messages and results. */
export const measureName = (measure: RiskMeasure): string =>
  isDefined(measure) ? formatSpec(measure.origin.spec) : measure.isVolatility ? "volatility" : "the risk measure";

/** The probabilities at which a law is cut into bands. Each band counts as its mean, which keeps the overall mean. */
const LOWER_EDGES = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4];
const EDGES = [...LOWER_EDGES, 0.5, ...LOWER_EDGES.map((edge) => 1 - edge).reverse(), 1];
const PATH_EDGES = [0.01, 0.04, 0.12, 0.28, 0.5, 0.72, 0.88, 0.96, 1];
const DRAWS = 4000;

const widths = (edges: readonly number[]): Vector => Float64Array.from(edges, (edge, b) => edge - (edges[b - 1] ?? 0));

function bandMeans(portfolio: Distribution, edges: readonly number[]): Vector {
  const partial = edges.map((edge) => (edge === 1 ? portfolio.mean : edge * portfolio.tailMean("lower", edge)));
  return widths(edges).map((width, b) => (partial[b] - (partial[b - 1] ?? 0)) / width);
}

/** The measure as a function of one portfolio's law. Where it needs a stand-in for the law, a note says which. */
export function riskOfLaw(
  measure: RiskMeasure,
  horizon: number,
  context: DecisionContext,
): (portfolio: Distribution) => number {
  const over = (outcomes: Vector, probabilities: Vector): number => {
    if (measure.over) return measure.over(outcomes, probabilities);
    throw new PluginError(`Failure in ${identify(measure)}: it must give a number from "of", or have "over".`, {
      code: "plugin-fault",
    });
  };
  if (measure.path) {
    context.note(
      `This estimator gives no path of returns, so ${measureName(measure)} is its mean over simulated years of independent periods.`,
      { code: "simulated", level: "info" },
    );
    return overSimulatedYears(over, horizon, context);
  }
  const probabilities = widths(EDGES);
  const say = lazy(() =>
    context.note(
      `The forecast is a law with no finite ${measureName(measure)} of its own, so that is measured on bands of it. The worst band is the mean of the worst 0.1% of outcomes.`,
      { code: "simulated", level: "info" },
    ),
  );
  return (portfolio) => {
    const exact = measure.of?.(portfolio);
    if (exact !== undefined) return exact;
    const risk = over(bandMeans(portfolio, EDGES), probabilities);
    say();
    return risk;
  };
}

/** Every portfolio meets the same sequence of bands, so the result is a deterministic function of their means. */
function overSimulatedYears(
  over: (outcomes: Vector, probabilities: Vector) => number,
  horizon: number,
  { seed, periodsPerYear }: DecisionContext,
): (portfolio: Distribution) => number {
  const year = Math.max(Math.round(periodsPerYear / horizon), 1);
  const random = seededRandom(deriveSeed(seed, "min-cdar"));
  const bands = new Uint8Array(year * Math.ceil(DRAWS / year));
  for (let k = 0; k < bands.length; k++) {
    const other = random.integer(k + 1);
    bands[k] = bands[other];
    bands[other] = PATH_EDGES.findIndex((edge) => edge * bands.length > k + 0.5);
  }
  const [path, probabilities] = [new Float64Array(year), filled(year, 1 / year)];
  return (portfolio) => {
    const means = bandMeans(portfolio, PATH_EDGES);
    let total = 0;
    for (let from = 0; from < bands.length; from += year) {
      for (let t = 0; t < year; t++) path[t] = means[bands[from + t]];
      total += over(path, probabilities);
    }
    return (total * year) / bands.length;
  };
}
