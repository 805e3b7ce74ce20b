// Measures of the drawdowns of the summed returns (Chekhlov, Uryasev and Zabarankin 2005). The start counts as a peak.
import type { Vector } from "@tailfolio/core-linalg";
import {
  type Expression,
  type Programme,
  type RiskMeasure,
  defineRiskMeasure,
  shortfallMeasure,
} from "@tailfolio/core-plugin";
import { discrete } from "@tailfolio/core-stats";
import { drawdowns } from "../drawdowns.js";
import { tailOption } from "../objectives/options.js";
import { drawdownLosses } from "../objectives/scenario-losses.js";
import { partialMoment, powerMean } from "./partial-moments.js";
import { worstLoss } from "./tails.js";

type FormOfDepths = (programme: Programme, depths: readonly Expression[], probabilities: Vector) => Expression;

/** `inner`, which is convex and falls as outcomes rise, applied to each period's drawdown as if that were a loss. */
function ofDrawdowns(inner: RiskMeasure, form: FormOfDepths): RiskMeasure {
  const underWater = (returns: Vector): Vector => {
    const depths = drawdowns(returns);
    for (let t = 0; t < depths.length; t++) depths[t] = -depths[t];
    return depths;
  };
  return {
    path: true,
    tailProbability: inner.tailProbability,
    over(returns, probabilities) {
      const levels = underWater(returns);
      const even = probabilities.every((chance) => chance === probabilities[0]);
      return (
        inner.over?.(levels, probabilities) ??
        (inner.of?.(discrete(levels, even ? undefined : probabilities)) as number)
      );
    },
    // A return moves every later drawdown until the next peak.
    slopes(returns, probabilities, out) {
      const levels = underWater(returns);
      inner.slopes?.(levels, probabilities, out);
      for (let t = out.length - 1, later = 0; t >= 0; t--) out[t] = later = levels[t] < 0 ? out[t] + later : 0;
    },
    form(programme, returns, probabilities) {
      const zero = programme.constant(0);
      let depth = zero;
      const depths = returns.map((gain) => (depth = programme.largest([zero, programme.sum([depth, gain], [1, -1])])));
      return form(programme, depths, probabilities);
    },
  };
}

export const cdar = defineRiskMeasure({
  name: "cdar",
  description: "Conditional drawdown: the mean of the worst drawdowns",
  options: { alpha: tailOption("The share of the worst drawdowns") },
  create({ alpha }): RiskMeasure {
    const shortfall = shortfallMeasure(alpha);
    return {
      ...ofDrawdowns(shortfall, (programme, depths, probabilities) =>
        shortfall.form(
          programme,
          depths.map((depth) => programme.sum([depth], [-1])),
          probabilities,
        ),
      ),
      linear: (scenarios) => ({ tail: alpha, losses: () => drawdownLosses(scenarios) }),
    };
  },
});

export const maxDrawdown = defineRiskMeasure({
  name: "max-drawdown",
  description: "The deepest drawdown",
  create: () =>
    ofDrawdowns(worstLoss(), (programme, depths, probabilities) =>
      programme.largest(depths.filter((_, t) => probabilities[t] > 0)),
    ),
});

export const averageDrawdown = defineRiskMeasure({
  name: "average-drawdown",
  description: "The mean drawdown over all periods",
  create: () =>
    ofDrawdowns(partialMoment(1, 0), (programme, depths, probabilities) => programme.sum(depths, probabilities)),
});

/** Martin and McCann (1989). */
export const ulcer = defineRiskMeasure({
  name: "ulcer",
  description: "The ulcer index: the root mean square of the drawdowns",
  create: () =>
    ofDrawdowns(partialMoment(2, 0), (programme, depths, probabilities) =>
      powerMean(programme, depths, probabilities, 2),
    ),
});
