// The two measures that every result reports, and so that the engine itself must know.
import type { Vector } from "@tailfolio/core-linalg";
import { discrete } from "@tailfolio/core-stats";
import type { RiskMeasure } from "../contract/risk-measure.js";

/** The standard deviation. */
export const VOLATILITY: RiskMeasure = {
  of: (portfolio) => Math.sqrt(portfolio.variance),
  isVolatility: true,
  convex: true,
  smooth: true,
};

/** The mean loss in the worst fraction `alpha` of outcomes, with Rockafellar and Uryasev's (2000) linear form. */
export function shortfallMeasure(alpha: number): Required<Pick<RiskMeasure, "of" | "slopes" | "form">> & RiskMeasure {
  return {
    tailProbability: alpha,
    convex: true,
    of: (portfolio) => -portfolio.tailMean("lower", alpha),
    // Outcomes that tie on the boundary share what is left of the tail.
    slopes(outcomes: Vector, probabilities: Vector, out: Vector) {
      const edge = discrete(outcomes, probabilities).quantile(alpha);
      let [below, on] = [0, 0];
      outcomes.forEach((outcome, t) => {
        if (outcome < edge) below += probabilities[t];
        else if (outcome === edge) on += probabilities[t];
      });
      const part = on > 0 ? (alpha - below) / on : 0;
      outcomes.forEach(
        (outcome, t) => (out[t] = (-probabilities[t] * (outcome < edge ? 1 : outcome === edge ? part : 0)) / alpha),
      );
    },
    form(programme, outcomes, probabilities) {
      const [threshold, zero] = [programme.free(outcomes), programme.constant(0)];
      const misses = outcomes.map((outcome) => programme.largest([zero, programme.sum([threshold, outcome], [1, -1])]));
      return programme.sum([threshold, programme.sum(misses, probabilities)], [-1, 1 / alpha]);
    },
  };
}
