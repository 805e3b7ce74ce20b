import { type Vector, allFinite, sum, unitVector } from "@tailfolio/core-linalg";
import {
  comomentsOf,
  defineObjective,
  lazy,
  quadraticProblem,
  smoothProblem,
  tradingCostOf,
} from "@tailfolio/core-plugin";
import { solvers } from "@tailfolio/optimizers";
import { ORDERS, momentOptions, momentWeights, usableWeights, vectorsByMoment } from "./moment-weights.js";

/** The best single assets are starts too: a reward for skewness draws the optimum toward the corners. */
const CORNER_STARTS = 2;

/** Nakagawa and Uchiyama's (31). The moments are not standardised, so their weights depend on the unit of the returns. */
export const minMoments = defineObjective({
  name: "min-moments",
  description:
    "The least weighted variance less third moment plus fourth. Weights of 1, 100, 10000 are 1, 1, 1 in per cent",
  options: momentOptions,
  create(options) {
    const given = momentWeights("min-moments", options);
    return {
      solvers,
      pose(forecast, constraints, context) {
        const minVariance = quadraticProblem(forecast, constraints);
        if (given.third === 0 && given.fourth === 0) return minVariance;
        const n = forecast.assets.length;
        const comoments = lazy(() => comomentsOf(forecast));
        const signed = lazy(() => {
          const usable = usableWeights(given, comoments(), n, context);
          return { ...usable, third: -usable.third };
        });
        const gradients = vectorsByMoment(n);
        const value = (weights: Vector, gradient?: Vector): number => {
          const lambdas = signed();
          const moments = comoments().at(weights, gradient && gradients);
          let total = 0;
          gradient?.fill(0);
          for (const order of ORDERS) {
            if (lambdas[order] === 0) continue;
            total += lambdas[order] * moments[order];
            if (gradient && allFinite(gradients[order]))
              for (let i = 0; i < n; i++) gradient[i] += lambdas[order] * gradients[order][i];
          }
          return Number.isFinite(total) ? total : Infinity;
        };
        const corners = (): Vector[] =>
          forecast.assets
            .map((_, i) => ({ i, loss: value(unitVector(n, i)) }))
            .filter(({ loss }) => loss < Infinity)
            .sort((a, b) => a.loss - b.loss)
            .slice(0, CORNER_STARTS)
            .map(({ i }) => unitVector(n, i));
        const problem = smoothProblem(forecast, constraints, value, { starts: () => [minVariance, ...corners()] });
        if (forecast.comoments || forecast.moments || forecast.scenarios) return problem;
        return {
          ...problem,
          lossOf({ variance, skewness, kurtosis }, weights) {
            const moments = { second: variance, third: skewness * variance ** 1.5, fourth: kurtosis * variance ** 2 };
            const total = sum(ORDERS.map((order) => signed()[order] && signed()[order] * moments[order]));
            return Number.isFinite(total) ? total + tradingCostOf(constraints, weights) : Infinity;
          },
        };
      },
    };
  },
});
