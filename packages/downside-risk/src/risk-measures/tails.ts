// Measures of the worst outcomes.
import type { Vector } from "@tailfolio/core-linalg";
import { type RiskMeasure, defineRiskMeasure, shortfallMeasure } from "@tailfolio/core-plugin";
import { tailOption } from "../objectives/options.js";
import { lossesBelow } from "../objectives/scenario-losses.js";

export const es = defineRiskMeasure({
  name: "es",
  description: "Expected shortfall (CVaR): the mean loss in the worst tail",
  options: { alpha: tailOption() },
  create: ({ alpha }): RiskMeasure => ({
    ...shortfallMeasure(alpha),
    linear: (scenarios, level) => ({ tail: alpha, losses: () => lossesBelow(scenarios, level) }),
  }),
});

/** The first of the lowest outcomes that can happen. */
export function worstOf(outcomes: Vector, probabilities: Vector): number {
  let worst = -1;
  for (let t = 0; t < outcomes.length; t++)
    if (probabilities[t] > 0 && (worst < 0 || outcomes[t] < outcomes[worst])) worst = t;
  return worst;
}

export const worstLoss = defineRiskMeasure({
  name: "worst-loss",
  description: "The largest loss in any scenario",
  create: () => ({
    over: (outcomes, probabilities) => -outcomes[worstOf(outcomes, probabilities)],
    slopes: (outcomes, probabilities, out) => void (out.fill(0)[worstOf(outcomes, probabilities)] = -1),
    form: (programme, outcomes, probabilities) =>
      programme.largest(outcomes.flatMap((outcome, t) => (probabilities[t] > 0 ? programme.sum([outcome], [-1]) : []))),
  }),
});
