import {
  LINKAGES,
  clusterTree,
  leafOrder,
  type Matrix,
  type Vector,
  diagonal,
  filled,
  matrix,
  quadraticForm,
  sum,
} from "@tailfolio/core-linalg";
import { defineObjective, z } from "@tailfolio/core-plugin";
import { riskMatrixOf } from "@tailfolio/core-plugin/engine";
import { correlationOf } from "@tailfolio/core-stats";
import { solvers } from "../solvers/defaults.js";
import { minVariance } from "./min-variance.js";
import { eligibleAssets, nearestTo, refuseRiskless, restrict, spread } from "./rule.js";

/** López de Prado (2016), clustering on the correlation distance itself. */
export const hrp = defineObjective({
  name: "hrp",
  description: "Hierarchical risk parity, or the nearest portfolio that meets the limits",
  options: {
    linkage: z
      .enum(["single", "complete", "average", "ward"])
      .default("single")
      .describe("The distance between two clusters"),
  },
  create: ({ linkage }) => ({
    frontier: minVariance(),
    solvers,
    pose(forecast, constraints) {
      const { assets } = forecast;
      const rule = (): Vector => {
        // The tree leaves the order of a pair open, and the halving depends on it. Names settle it, not columns.
        const named = eligibleAssets(constraints).sort((a, b) => (assets[a] < assets[b] ? -1 : 1));
        refuseRiskless("hrp", forecast, named);
        const risk = restrict(riskMatrixOf(forecast), named);
        const distances = correlationOf(risk).data.map((correlation) => Math.sqrt(Math.max(1 - correlation, 0) / 2));
        return spread(
          bisect(risk, leafOrder(clusterTree(matrix(risk.rows, risk.rows, distances), LINKAGES[linkage]))),
          named,
          assets.length,
        );
      };
      return nearestTo(rule, forecast, constraints);
    },
  }),
});

/** Halves the ordered assets again and again, and shares each budget in inverse proportion to the halves' variances. */
function bisect(risk: Matrix, order: readonly number[]): Vector {
  const weights = filled(order.length, 1);
  const split = (members: readonly number[]): void => {
    if (members.length < 2) return;
    const halves = [members.slice(0, members.length >> 1), members.slice(members.length >> 1)];
    const variances = halves.map((half) => clusterVariance(restrict(risk, half)));
    const total = sum(variances);
    halves.forEach((half, k) => {
      for (const i of half) weights[i] *= total > 0 ? variances[1 - k] / total : 0.5;
      split(half);
    });
  };
  split(order);
  return weights;
}

/** Of the cluster held in inverse proportion to its assets' variances. */
function clusterVariance(risk: Matrix): number {
  const precisions = diagonal(risk).map((variance) => 1 / variance);
  return Math.max(quadraticForm(risk, precisions), 0) / sum(precisions) ** 2;
}
