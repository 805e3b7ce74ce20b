import { type Vector, dot, filled, multiplyVector } from "@tailfolio/core-linalg";
import { discrete, normal, seededRandom } from "@tailfolio/core-stats";
import { allocate } from "../allocation/allocate.js";
import { leastRiskProblem } from "../allocation/least-risk.js";
import { context } from "../contract/context.js";
import type { Objective } from "../contract/problem.js";
import type { RiskMeasure } from "../contract/risk-measure.js";
import type { About } from "../findings.js";
import { riskOfLaw } from "../views/law-risk.js";
import { scenarioForecast } from "../views/scenario-forecast.js";
import { type Check, type Setting, demand, demandClose, demandSame, listChecks } from "./check.js";
import { sampleReturns } from "./sample-returns.js";

const TRIALS = 12;

/** The contract's rules for a risk measure. With solvers, its `form` is also held to its value. */
export function riskMeasureChecks(measure: RiskMeasure, { returns = sampleReturns(), solvers }: Setting = {}): Check[] {
  const { assets, values } = returns;
  const chances = filled(values.rows, 1 / values.rows);
  const weightsOf = (seed: number): Vector => {
    const random = seededRandom(seed);
    return Float64Array.from(assets, () => (1 + 2 * random.normal()) / assets.length);
  };
  const outcomesOf = (seed: number): Vector => multiplyVector(values, weightsOf(seed));
  const riskOf = (outcomes: Vector, probabilities = chances): number => {
    const risk = measure.over?.(outcomes, probabilities) ?? measure.of?.(discrete(outcomes, probabilities));
    demand(Number.isFinite(risk), `Its risk is ${risk}. It needs "of" or "over", and a finite value.`);
    return risk as number;
  };
  const outcomes = multiplyVector(values, filled(assets.length, 1 / assets.length));
  const eachPair = (check: (a: Vector, b: Vector) => void): void => {
    for (let trial = 0; trial < TRIALS; trial++) check(outcomesOf(2 * trial), outcomesOf(2 * trial + 1));
  };
  return listChecks({
    "is deterministic, and leaves its inputs alone"() {
      demand(measure.over || !measure.path, 'A measure of a path needs "over".');
      const [copy, probabilities] = [outcomes.slice(), chances.slice()];
      const risk = riskOf(copy, probabilities);
      measure.slopes?.(copy, probabilities, new Float64Array(copy.length));
      demandSame(
        "It wrote to the outcomes or the probabilities.",
        [...copy, ...probabilities],
        [...outcomes, ...chances],
      );
      demandSame("The same outcomes gave another risk.", [riskOf(outcomes)], [risk]);
    },
    "is a return, with losses positive"() {
      const [once, twice] = [riskOf(outcomes), riskOf(outcomes.map((outcome) => 2 * outcome))];
      demand(
        once > 0 && twice > once,
        `Its risk is ${once}, and ${twice} for twice the position. Losses must be positive.`,
      );
      demand(
        riskOf(outcomes.map((outcome) => outcome - 0.005)) >= once * (1 - 1e-9),
        "A sure loss lowers it. It may be looking at gains.",
      );
      const [least, most] = [Math.min(...outcomes), Math.max(...outcomes)];
      const ceiling = measure.path ? outcomes.reduce((lost, outcome) => lost + Math.max(-outcome, 0), 0) : most - least;
      demand(
        once <= ceiling,
        `Its risk is ${once}, where no loss can pass ${ceiling}. Give a decimal for one period, not per cent or a year.`,
      );
    },
    "follows the probabilities, and not the order"() {
      if (measure.path) return;
      demandClose("The risk of the reversed outcomes", riskOf(outcomes.slice().reverse()), riskOf(outcomes), 1e-9);
      const padded = Float64Array.of(...outcomes, ...outcomes.map((outcome) => 5 * outcome));
      const unlikely = Float64Array.of(...chances, ...chances.map(() => 0));
      demandClose("The risk beside outcomes of probability 0", riskOf(padded, unlikely), riskOf(outcomes), 1e-7);
    },
    "gives one value for a law and for its outcomes"() {
      const law = normal(0.001, 0.01);
      const risk = riskOfLaw(measure, 1, context())(law);
      demand(Number.isFinite(risk), `Its risk under a normal law is ${risk}.`);
      if (measure.isVolatility) demandClose("The volatility", risk, 0.01, 1e-9);
      if (!measure.over || measure.path || measure.of?.(law) === undefined) return;
      const quantiles = new Float64Array(20_000).map((_, k) => law.quantile((k + 0.5) / 20_000));
      demandClose('"of" under a normal law', risk, riskOf(quantiles, filled(20_000, 1 / 20_000)), 0.03);
    },
    "has the slopes of its value"() {
      if (!measure.slopes) return;
      eachPair((here, direction) => {
        const slopes = new Float64Array(here.length);
        measure.slopes?.(here, chances, slopes);
        const along = (step: number): number => riskOf(here.map((outcome, t) => outcome + step * direction[t]));
        demandClose("Its slope", dot(slopes, direction), (along(1e-7) - along(-1e-7)) / 2e-7, 1e-3, riskOf(direction));
      });
    },
    "is convex if it says so"() {
      if (!measure.convex && !measure.form) return;
      eachPair((a, b) => {
        const line = Array.from({ length: 21 }, (_, k) =>
          riskOf(a.map((outcome, t) => outcome + (k / 20) * (b[t] - outcome))),
        );
        const bulges = line.some((risk, k) => risk > (line[k - 1] + line[k + 1]) / 2 + 1e-9 * Math.abs(risk));
        demand(!bulges, "A mix of two portfolios has more risk than their average, so it is not convex.");
      });
    },
    "has the linear losses of its value"() {
      const [weights, level] = [filled(assets.length, 1 / assets.length), measure.path ? 0 : 0.001];
      const linear = measure.linear?.({ returns: values, chronological: true }, level);
      if (!linear) return;
      const given = linear.losses();
      const { probabilities } = given;
      const [losses, periods] = [given.at(weights), Array.from(probabilities.keys())];
      const risk = linear.tail
        ? discrete(losses, probabilities).tailMean("upper", linear.tail)
        : dot(
            losses.map((loss) => Math.max(loss, 0)),
            probabilities,
          );
      const own = riskOf(multiplyVector(values, weights).map((outcome) => outcome - level));
      demandClose("The risk of its linear losses", risk, own, 1e-8);
      given
        .slopes(weights, periods)
        .forEach((slopes, t) => demandClose("A loss by its slopes", dot(slopes, weights), losses[t], 1e-8, own));
    },
    async "has a form with the optimum of its value"() {
      if (!measure.form || !solvers?.some((solver) => solver.takesCaps)) return;
      const objective: Objective = { pose: (...given) => leastRiskProblem(measure, ...given) };
      // A solver mends the answer of a wrong form, at a cost in time, and says so.
      const note = (message: string, about?: About): void =>
        demand(!["solver-changed", "not-proved"].includes(about?.code ?? ""), `Its form is not its value. ${message}`);
      const able = solvers.filter((solver) => solver.takesCaps);
      const request = {
        forecast: scenarioForecast(assets, values),
        objective,
        solvers: able,
        context: context({ note }),
      };
      const least = riskOf(multiplyVector(values, (await allocate(request)).weights));
      // A form that overstates the risk stops short of a cap, and one that understates it breaks the cap.
      const max =
        least +
        0.5 *
          (Math.max(...assets.map((_, i) => riskOf(values.data.filter((_, k) => k % assets.length === i)))) - least);
      for (const sign of [1, -1]) {
        const reward = Float64Array.from(assets, (_, i) => sign * i);
        const bold: Objective = {
          pose: (forecast, constraints) => ({
            ...{ kind: "black-box", forecast, constraints, convex: true },
            loss: (weights) => -dot(reward, weights),
            form: (programme) => ({
              risk: programme.sum(
                programme.weights,
                reward.map((value) => -value),
              ),
            }),
          }),
        };
        const limits = { minWeight: -5, maxWeight: 5, maxRisk: [{ measure, max }] };
        const { weights } = await allocate({ ...request, objective: bold, limits }).catch((error: Error) => {
          throw new Error(`Its form does not keep its value under a cap. ${error.message}`);
        });
        demandClose("Its value where its form meets a cap", riskOf(multiplyVector(values, weights)), max, 1e-4);
      }
    },
  });
}
