import { type Vector, leafOrder } from "@tailfolio/core-linalg";
import { defineObjective } from "@tailfolio/core-plugin";
import {
  clustersOption,
  cutTree,
  hierarchyOf,
  leftShare,
  linkageOption,
  measureOption,
  naiveParity,
} from "./hierarchy.js";
import { measuredBy } from "./least-measure.js";
import { nearestTo } from "./rule.js";

/** Raffinot (2018): each fork of the tree shares its budget against the summed risks of the clusters on its two sides. */
export const herc = defineObjective({
  name: "herc",
  description:
    "Hierarchical equal risk contribution: parity down the tree to whole clusters, and inverse risk within them",
  options: {
    linkage: linkageOption("ward"),
    clusters: clustersOption,
    measure: measureOption("The risk of a cluster. Default: its variance"),
  },
  create: ({ linkage, clusters, measure }) => ({
    ...measuredBy(measure),
    pose(forecast, constraints, context) {
      const rule = (): Vector => {
        const hierarchy = hierarchyOf("herc", forecast, constraints, linkage);
        const { tree, assets } = hierarchy;
        const [whole, parity] = [cutTree(hierarchy, clusters), naiveParity(hierarchy, measure, forecast, context)];
        const weights = new Float64Array(forecast.assets.length);
        /** Fills in the weights under a node so that they sum to 1, and gives the summed risk of its clusters. */
        const fill = (node: number): number => {
          if (whole.includes(node)) {
            const members = leafOrder(tree, node);
            const cluster = parity(members);
            members.forEach((leaf, k) => (weights[assets[leaf]] = cluster.weights[k]));
            return cluster.risk;
          }
          const { left, right } = tree[node - assets.length];
          const risks = [fill(left), fill(right)];
          [left, right].forEach((side, k) => {
            for (const leaf of leafOrder(tree, side)) weights[assets[leaf]] *= leftShare(risks[k], risks[1 - k]);
          });
          return risks[0] + risks[1];
        };
        fill(2 * tree.length);
        return weights;
      };
      return nearestTo(rule, forecast, constraints);
    },
  }),
});
