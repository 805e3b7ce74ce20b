import { type Vector, filled, leafOrder } from "@tailfolio/core-linalg";
import { type DecisionContext, defineObjective, context as usualContext } from "@tailfolio/core-plugin";
import { type NaiveParity, hierarchyOf, leftShare, linkageOption, measureOption, naiveParity } from "./hierarchy.js";
import { measuredBy } from "./least-measure.js";
import { nearestTo, spread } from "./rule.js";

/** López de Prado (2016), clustering on the correlation distance itself. */
export const hrp = defineObjective({
  name: "hrp",
  description: "Hierarchical risk parity, or the nearest portfolio that meets the limits",
  options: { linkage: linkageOption("single"), measure: measureOption("The risk of a cluster. Default: its variance") },
  create: ({ linkage, measure }) => ({
    ...measuredBy(measure),
    pose(forecast, constraints, context: DecisionContext = usualContext()) {
      const rule = (): Vector => {
        const hierarchy = hierarchyOf("hrp", forecast, constraints, linkage);
        const weights = bisect(leafOrder(hierarchy.tree), naiveParity(hierarchy, measure, forecast, context));
        return spread(weights, hierarchy.assets, forecast.assets.length);
      };
      return nearestTo(rule, forecast, constraints);
    },
  }),
});

/** Halves the ordered assets again and again, and shares each budget in inverse proportion to the halves' risks. */
function bisect(order: readonly number[], parity: NaiveParity): Vector {
  const weights = filled(order.length, 1);
  const split = (members: readonly number[]): void => {
    if (members.length < 2) return;
    const halves = [members.slice(0, members.length >> 1), members.slice(members.length >> 1)];
    const risks = halves.map((half) => parity(half).risk);
    halves.forEach((half, k) => {
      for (const i of half) weights[i] *= leftShare(risks[k], risks[1 - k]);
      split(half);
    });
  };
  split(order);
  return weights;
}
