import { type Vector, allFinite, dot, sum } from "@tailfolio/core-linalg";
import {
  type ByMoment,
  type Comoments,
  comomentsOf,
  defineObjective,
  ellipticalForecast,
  lazy,
  momentsOf,
  smoothProblem,
  viewsOf,
} from "@tailfolio/core-plugin";
import { riskParity, solvers } from "@tailfolio/optimizers";
import { ORDERS, momentOptions, momentWeights, usableWeights, vectorsByMoment } from "./moment-weights.js";

/** Shares of the third moment divide by it, so below this skewness they are mostly noise. */
const SLIGHT_SKEWNESS = 0.05;
const DIFFERENCE_STEP = 1e-5;

/** Nakagawa and Uchiyama's (41), on each asset's share of each moment (38 to 40). */
export const momentParity = defineObjective({
  name: "moment-parity",
  description: "Contributions to the second, third and fourth moments that are as equal as they can be together",
  options: momentOptions,
  create(options) {
    const given = momentWeights("moment-parity", options);
    return {
      solvers,
      pose(forecast, constraints, context) {
        const covarianceAlone = ellipticalForecast(forecast.assets, () => momentsOf(forecast));
        if (given.third === 0 && given.fourth === 0)
          return riskParity().pose({ ...viewsOf(forecast), riskMatrix: undefined }, constraints, context);
        const equalVariance = riskParity().pose(covarianceAlone, constraints, context);
        const { lower, upper } = constraints;
        const eligible = lower.map((least, i) => Number(least !== 0 || upper[i] !== 0));
        const comoments = lazy(() => comomentsOf(forecast));
        const lambdas = lazy(() => usableWeights(given, comoments(), lower.length, context, { needsSkewness: true }));
        const error = lazy(() => parityError(comoments(), lambdas(), eligible));
        return smoothProblem(forecast, constraints, (weights, gradient) => error()(weights, gradient), {
          starts: () => [equalVariance],
          verify(weights) {
            const { second, third } = comoments().at(weights);
            if (lambdas().third > 0 && Math.abs(third) < SLIGHT_SKEWNESS * second ** 1.5)
              context.note(
                "The portfolio has almost no skewness, so the shares of it are unstable. Consider skewness=0.",
                { code: "rough-shares" },
              );
          },
        });
      },
    };
  },
});

/** The weighted sum of squared gaps between the shares of each moment and equal shares: (41) over twice the assets. */
function parityError(
  comoments: Comoments,
  lambdas: ByMoment<number>,
  eligible: Vector,
): (weights: Vector, gradient?: Vector) => number {
  const n = eligible.length;
  const equalShare = 1 / sum(eligible);
  const orders = ORDERS.filter((order) => lambdas[order] > 0);
  const [slopes, directions] = [vectorsByMoment(n), vectorsByMoment(n)];
  const [gaps, direct] = [new Float64Array(n), new Float64Array(n)];
  const curvature = comoments.curvature?.bind(comoments) ?? differencedCurvature(comoments, n);
  return (weights, gradient) => {
    comoments.at(weights, slopes);
    direct.fill(0);
    let error = 0;
    for (const order of orders) {
      const slope = slopes[order];
      // By Euler's theorem this is the moment times its order.
      const total = dot(weights, slope);
      let common = 0;
      for (let i = 0; i < n; i++) {
        const share = (weights[i] * slope[i]) / total;
        gaps[i] = share - eligible[i] * equalShare;
        common += gaps[i] * share;
      }
      error += lambdas[order] * dot(gaps, gaps);
      for (let i = 0; gradient && i < n; i++) {
        const pull = (2 * lambdas[order] * (gaps[i] - common)) / total;
        direct[i] += pull * slope[i];
        directions[order][i] = pull * weights[i];
      }
    }
    if (!Number.isFinite(error)) {
      gradient?.fill(0);
      return Infinity;
    }
    if (gradient) {
      curvature(weights, directions, gradient);
      if (!allFinite(gradient)) gradient.fill(0);
      for (let i = 0; i < n; i++) gradient[i] += direct[i];
    }
    return error;
  };
}

function differencedCurvature(comoments: Comoments, n: number): NonNullable<Comoments["curvature"]> {
  const slopes = vectorsByMoment(n);
  return (weights, directions, out) => {
    out.fill(0);
    for (const order of ORDERS) {
      const direction = directions[order];
      const step = DIFFERENCE_STEP / Math.sqrt(dot(direction, direction));
      if (!Number.isFinite(step)) continue;
      for (const signed of [step, -step]) {
        comoments.at(
          weights.map((weight, i) => weight + signed * direction[i]),
          slopes,
        );
        for (let i = 0; i < n; i++) out[i] += slopes[order][i] / (2 * signed);
      }
    }
  };
}
