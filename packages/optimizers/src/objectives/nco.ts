import { type Matrix, type Vector, dot, filled, fromRows, leafOrder, multiplyVector } from "@tailfolio/core-linalg";
import {
  type DecisionContext,
  InfeasibleError,
  checkRatio,
  defineObjective,
  ellipticalForecast,
  meansOf,
  noteDerivedCovariance,
  quadraticProblem,
  z,
} from "@tailfolio/core-plugin";
import { solveQuadratic } from "../programming/frontier-walk.js";
import { clustersOption, cutTree, hierarchyOf, linkageOption } from "./hierarchy.js";
import { measuredBy } from "./least-measure.js";
import { nearestTo, restrict, spread } from "./rule.js";

/** Where short positions are allowed, each step may go this far either way. */
const WIDE = 10;

/** López de Prado's (2019) nested clustered optimisation, which keeps the errors of one cluster from the others. */
export const nco = defineObjective({
  name: "nco",
  description: "Nested clustered optimisation: the best portfolio of each cluster, then the best mix of those",
  options: {
    goal: z.enum(["min-variance", "max-sharpe"]).default("min-variance").describe("What is best, at both steps"),
    linkage: linkageOption("ward"),
    clusters: clustersOption,
  },
  create: ({ goal, linkage, clusters }) => ({
    ...measuredBy(undefined),
    pose(forecast, constraints, context) {
      if (goal === "max-sharpe") checkRatio(forecast, constraints, context);
      const rule = (): Vector => {
        noteDerivedCovariance("nco", forecast, context);
        const hierarchy = hierarchyOf("nco", forecast, constraints, linkage);
        const { tree, assets, risk } = hierarchy;
        const excess = Float64Array.from(assets, (i) =>
          goal === "max-sharpe" ? meansOf(forecast)[i] - context.riskFree : 0,
        );
        const shorts = constraints.lower.some((least) => least < 0);
        const inner = cutTree(hierarchy, clusters).map((node) => {
          const members = leafOrder(tree, node);
          const own = Float64Array.from(members, (leaf) => excess[leaf]);
          return spread(best(restrict(risk, members), own, shorts, context), members, assets.length);
        });
        const pulls = inner.map((weights) => multiplyVector(risk, weights));
        const rewards = Float64Array.from(inner, (weights) => dot(weights, excess));
        if (goal === "max-sharpe" && !rewards.some((reward) => reward > 0))
          throw new InfeasibleError(
            "No cluster has an expected return above the risk-free rate, so the ratio has no useful maximum. Use nco's goal min-variance, or other expected returns.",
            { code: "no-excess-return", options: ["objective", "expectedReturns"] },
          );
        const outer = best(
          fromRows(inner.map((weights) => pulls.map((pull) => dot(weights, pull)))),
          rewards,
          shorts,
          context,
        );
        const mixed = inner.reduce(
          (all, weights, k) => all.map((total, i) => total + outer[k] * weights[i]),
          filled(assets.length, 0),
        );
        return spread(mixed, assets, forecast.assets.length);
      };
      return nearestTo(rule, forecast, constraints);
    },
  }),
});

/** The tangency portfolio if some excess return is positive, and otherwise the least variance. */
function best(covariance: Matrix, excess: Vector, shorts: boolean, context: DecisionContext): Vector {
  const n = excess.length;
  const forecast = ellipticalForecast(Array.from(excess, String), () => ({ mean: excess, covariance }));
  const bounds = { lower: filled(n, shorts ? -WIDE : 0), upper: filled(n, shorts ? WIDE : 1) };
  const terms = excess.some((mean) => mean > 0) ? ({ goal: { kind: "ratio" }, reward: 0 } as const) : {};
  return solveQuadratic(quadraticProblem(forecast, bounds, terms), bounds, { ...context, start: undefined });
}
